"""The two ways a run stops early, and checks that raise the first."""

from __future__ import annotations

import math


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the run."""


def require_positive(name: str, value: float | None) -> None:
    """Refuse zero, negative and infinite values. None means "choose for me" and passes."""
    if value is not None and not (math.isfinite(value) and value > 0):
        raise InputError(
            f"{name} must be greater than 0, but it is {value:g}. Give a positive value."
        )
