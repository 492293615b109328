"""Wraps maps around the torus."""

from __future__ import annotations

import numpy as np

from .arrays import Integers


def roll_each(maps: np.ndarray, north: Integers, east: Integers) -> np.ndarray:
    """Shift each map of an (n, rows, columns) stack by its own whole cells."""
    count, rows, columns = maps.shape
    # Every shift is a window on the doubled map, so whole rows are copied at once.
    doubled = np.tile(maps, (1, 2, 2))
    windows = np.lib.stride_tricks.sliding_window_view(doubled, (rows, columns), axis=(1, 2))
    return windows[np.arange(count), -north % rows, -east % columns]
