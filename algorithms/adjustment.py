"""P-values adjusted for many tests, and the simulations that this takes."""

from __future__ import annotations

import math
from enum import IntEnum

import numpy as np

from .arrays import Floats
from .notes import Notes, counted
from .significance import Chance, simulations_to_reach

MOST_BY_DEFAULT = 49_999


class Adjustment(IntEnum):
    HOLM = 0
    BONFERRONI = 1
    BENJAMINI_HOCHBERG = 2

    @property
    def label(self) -> str:
        return ("Holm", "Bonferroni", "Benjamini–Hochberg")[self]


def adjusted(p_values: Floats, method: Adjustment) -> Floats:
    """NaN marks a test that was not made, and does not count.

    >>> adjusted(np.array([0.01, np.nan, 0.04]), Adjustment.HOLM).tolist()
    [0.02, nan, 0.04]
    """
    count = int(np.isfinite(p_values).sum())
    order = np.argsort(p_values)[:count]
    rising, rank = p_values[order], np.arange(1, count + 1)
    if method is Adjustment.HOLM:
        values = np.maximum.accumulate(rising * (count + 1 - rank))
    elif method is Adjustment.BENJAMINI_HOCHBERG:
        values = np.minimum.accumulate((rising * count / rank)[::-1])[::-1]
    else:
        values = rising * count
    result = np.full(len(p_values), np.nan)
    result[order] = np.minimum(values, 1)
    return result


def plan_simulations(
    asked: int | None, alpha: float, tests: int, *, tails: int, notes: Notes
) -> Chance:
    """By default, enough for one test alone to stay significant after adjustment."""
    chance = Chance(999 if asked is None else asked, alpha)
    if asked is None:
        needed = simulations_to_reach(alpha / tests, tails=tails)
        chance = Chance(min(math.ceil((needed + 1) / 1000) * 1000 - 1, MOST_BY_DEFAULT), alpha)
        notes.inform(
            f"No SIMULATIONS were given, so {chance.simulations:,} were chosen for "
            f"{counted(tests, 'test')} (the default stops at {MOST_BY_DEFAULT:,})."
        )
    remedy = "Raise SIMULATIONS, or test fewer pairs."
    warn_if_unreachable(chance.simulations, alpha, tests, tails=tails, remedy=remedy, notes=notes)
    return chance


def warn_if_unreachable(
    simulations: int, alpha: float, tests: int, *, tails: int, remedy: str, notes: Notes
) -> None:
    if simulations < (needed := simulations_to_reach(alpha / tests, tails=tails)):
        notes.warn(
            f"With {simulations:,} simulations no pair alone can reach α = {alpha:g} once adjusted "
            f"for {counted(tests, 'test')}; that takes {needed:,}. {remedy}"
        )
