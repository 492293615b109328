"""The four statistics of patchiness, for many maps of one plot at once.

E sums, over occupied cells, the occupied share of their edge neighbours, and C that of their corner
neighbours. O counts the empty cells whose neighbours are all empty, and S the occupied ones whose
neighbours are all occupied. A cell's neighbours are those on the map that are not NoData.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers, Mask

Bytes = NDArray[np.uint8]

NAMES = ("edge", "corner", "open", "solid")
# E and C are kept in twelfths, which makes every share of 1 to 4 neighbours a whole number.
UNITS = np.array([12, 12, 1, 1])
# The cell, its edge neighbours and its corner neighbours, as (row, column) steps.
STEPS = np.array([(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])
EDGE, CORNER = slice(1, 5), slice(5, 9)
NEVER = 255  # a count that no cell has


class Lattice:
    """Maps are (cells, patterns) arrays of 0 and 1, flattened with a rim of NoData around the plot.

    With the patterns along the last axis, every operation runs over long rows of bytes.
    """

    def __init__(self, valid: Mask) -> None:
        self.shape = valid.shape
        padded = np.pad(valid, 1)
        self._width = padded.shape[1]
        self.valid = padded.ravel().astype(np.uint8)
        self.cells = np.flatnonzero(self.valid)
        self.offsets: Integers = STEPS @ (self._width, 1)
        around = np.array([np.roll(self.valid, -offset) for offset in self.offsets])
        self.sites_around = around.sum(axis=0, dtype=np.uint8)  # the cell included
        self.shares = np.array(
            [12 // np.maximum(around[kind].sum(axis=0), 1) * self.valid for kind in (EDGE, CORNER)],
            dtype=np.uint8,
        )
        self._inner = slice(self._width + 1, -self._width - 1)
        self._when_open = np.where(self.valid, 0, NEVER).astype(np.uint8)[self._inner, None]
        self._when_solid = np.where(self.valid, self.sites_around, NEVER).astype(np.uint8)[
            self._inner, None
        ]

    def packed(self, maps: np.ndarray) -> Bytes:
        """From (patterns, rows, columns)."""
        flat = np.zeros((len(self.valid), len(maps)), dtype=np.uint8)
        self.picture(flat)[...] = np.moveaxis(maps, 0, -1)
        return flat

    def picture(self, flat: Bytes) -> Bytes:
        """A (rows, columns, patterns) view."""
        return flat.reshape(-1, self._width, flat.shape[1])[1:-1, 1:-1]

    def occupied_around(self, flat: Bytes) -> Bytes:
        """The occupied cells in each 3 × 3 block, the middle one included."""
        total = np.zeros_like(flat)
        total[self._inner] = sum(self._neighbours(flat), flat[self._inner])
        return total

    def statistics(self, flat: Bytes) -> Integers:
        """(4, patterns), in UNITS."""
        edge, corner = self._neighbours(flat)
        own = flat[self._inner]
        around = edge + corner
        around += own
        for counts, share in zip((edge, corner), self.shares):
            counts *= own
            counts *= share[self._inner, None]
        flags = (
            np.equal(around, when).view(np.uint8) for when in (self._when_open, self._when_solid)
        )
        return np.array([_column_sums(each) for each in (edge, corner, *flags)])

    def _neighbours(self, flat: Bytes) -> tuple[Bytes, Bytes]:
        width = self._width
        beside = flat[:-2] + flat[2:]
        edge = flat[1 : -2 * width - 1] + flat[2 * width + 1 : -1]
        edge += beside[width:-width]
        return edge, beside[: -2 * width] + beside[2 * width :]


class Target:
    """The observed statistics, and φ: the sum of the relative departures from them."""

    def __init__(self, statistics: Integers) -> None:
        self.statistics = statistics.reshape(4, 1)
        self.weights = 1 / np.where(self.statistics > 0, self.statistics, UNITS[:, None])

    def phi(self, statistics: Integers) -> Floats:
        return (np.abs(statistics - self.statistics) * self.weights).sum(axis=0)


def _column_sums(values: Bytes) -> Integers:
    """No value passes 12, so 16 rows can be added as bytes, which is much faster than widening."""
    whole = len(values) // 16 * 16
    folded = values[:whole].reshape(16, -1).sum(axis=0, dtype=np.uint8).reshape(-1, values.shape[1])
    return folded.sum(axis=0, dtype=np.intp) + values[whole:].sum(axis=0, dtype=np.intp)
