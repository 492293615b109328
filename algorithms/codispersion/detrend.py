"""Removes a polynomial trend from values at sites."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ..arrays import Floats

SITES_AT_ONCE = 250_000


class Trend(IntEnum):
    NONE = 0
    PLANE = 1
    QUADRATIC = 2

    @property
    def label(self) -> str:
        return ("none", "plane", "quadratic surface")[self]


def residuals(x: Floats, y: Floats, values: Floats, trend: Trend) -> Floats:
    """What is left after the least-squares fit of a polynomial whose degree is `trend`.

    `values` may have a column for each of several variables.
    """
    x, y = ((axis - axis.mean()) / (axis.std() or 1) for axis in (x, y))
    blocks = [slice(start, start + SITES_AT_ONCE) for start in range(0, len(x), SITES_AT_ONCE)]

    def terms(block: slice) -> Floats:
        powers = [(i, j) for i in range(trend + 1) for j in range(trend + 1 - i)]
        return np.array([x[block] ** i * y[block] ** j for i, j in powers])

    left = values - values.mean(axis=0)
    gram = sum(design @ design.T for design in map(terms, blocks))
    inverse = np.linalg.pinv(gram, 1e-12)
    # The normal equations need little memory, and a second pass wins back the digits they lose.
    for _ in range(2):
        fit = inverse @ sum(terms(block) @ left[block] for block in blocks)
        for block in blocks:
            left[block] -= terms(block).T @ fit
    return left
