"""Where in the plot two variables covary: codispersion in a smooth moving window."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import EPSILON, VALUE_ROUNDING, Floats
from ..errors import InputError, require_positive
from ..grid import Grid, Surface
from ..notes import Notes, counted
from .maps import require_variation, shared_cells

SDS_PER_RADIUS = 2


def local_codispersion(
    a: Surface,
    b: Surface,
    *,
    lag: float | None = None,
    direction: float | None = None,
    window: float | None = None,
    turn: float = 0.0,
    stop_if_cancelled: Callable[[], object] = bool,
    notes: Notes,
) -> Surface:
    """Σ w Δa Δb / √(Σ w Δa² · Σ w Δb²) around each cell, over the pairs that are `lag` apart.

    A pair counts at both its ends. The weights are Gaussian, with an SD of half the `window`.
    `direction` is on the map, from whose axes the grid's are turned by `turn`.
    """
    grid, sites = a.grid, shared_cells(a, b, notes)
    for surface in (a, b):
        require_variation(surface.name, surface.values[sites], "in every cell used")
    lag, window = _distances(grid, lag, window, notes)
    first, second = (_scaled(surface.values, sites) for surface in (a, b))
    sums = np.zeros((4, *grid.shape))
    for east, north in _offsets(grid, lag, None if direction is None else direction + turn, notes):
        stop_if_cancelled()
        here, there = _overlap(grid, east, north), _overlap(grid, -east, -north)
        both = sites[here] & sites[there]
        da, db = (first[here] - first[there]) * both, (second[here] - second[there]) * both
        for total, term in zip(sums, (both * 1.0, da * da, db * db, da * db)):
            total[here] += term
            total[there] += term
    spread = [window / SDS_PER_RADIUS / size for size in grid.cell[::-1]]
    for total in sums:
        stop_if_cancelled()
        gaussian_filter(total, spread, output=total, mode="constant")
    pairs, squares_a, squares_b, cross = sums
    varies = sites & (np.minimum(squares_a, squares_b) > pairs * (VALUE_ROUNDING * EPSILON) ** 2)
    if not varies.any():
        raise InputError(
            "Both variables must vary between cells at this lag. Change LAG or DIRECTION."
        )
    if flat := int((sites & ~varies).sum()):
        notes.warn(f"Set {counted(flat, 'cell')} to NoData, where a variable does not vary nearby.")
    values = cross / np.sqrt(np.where(varies, squares_a * squares_b, np.nan))
    return Surface("local codispersion", values.clip(-1, 1), grid)


def _scaled(values: Floats, sites: np.ndarray) -> Floats:
    """To below 1 by a power of two, which keeps every digit."""
    return np.where(sites, np.ldexp(values, -np.frexp(np.abs(values[sites]).max())[1]), 0.0)


def _distances(
    grid: Grid, lag: float | None, window: float | None, notes: Notes
) -> tuple[float, float]:
    require_positive("LAG", lag)
    require_positive("WINDOW", window)
    bounds, cell = grid.bounds, max(grid.cell)
    if lag is None:
        lag = cell
        notes.inform(f"No LAG was given, so it is {lag:g}, the cell size.")
    if window is None:
        window = max(3 * lag, bounds.shorter_side / 10)
        notes.inform(f"No WINDOW was given, so its radius is {window:g}.")
    elif window > 10 * max(bounds.width, bounds.height):
        raise InputError(
            f"WINDOW ({window:g}) is far wider than the plot. Give a radius in map units."
        )
    elif window < 2 * cell:
        notes.warn(f"WINDOW ({window:g}) is under two cells, so each value rests on few pairs.")
    if lag >= max(bounds.width, bounds.height):
        raise InputError(
            f"LAG ({lag:g}) is longer than the plot ({bounds.width:g} × {bounds.height:g} map "
            "units). Give a shorter one."
        )
    return lag, window


def _offsets(
    grid: Grid, lag: float, direction: float | None, notes: Notes
) -> list[tuple[int, int]]:
    """The nearest whole-cell offset in one direction, or all within half a cell of the distance."""
    width, height = grid.cell
    if direction is None:
        half = max(grid.cell) / 2
        across, up = math.ceil((lag + half) / width), math.ceil((lag + half) / height)
        east, north = np.meshgrid(np.arange(-across, across + 1), np.arange(up + 1))
        miss = np.hypot(east * width, north * height) - lag
        ring = (miss > -half) & (miss <= half) & ((north > 0) | (east > 0))
        offsets = list(zip(east[ring].tolist(), north[ring].tolist()))
    else:
        angle = math.radians(direction)
        x, y = round(lag * math.sin(angle) / width), round(lag * math.cos(angle) / height)
        offsets = [(x, y)] if x or y else []
        notes.inform(
            f"The nearest lag in whole cells is {x * width:g} along x, {y * height:g} along y."
        )
    offsets = [(x, y) for x, y in offsets if abs(x) < grid.columns and abs(y) < grid.rows]
    if not offsets:
        raise InputError(
            f"No two cells are {lag:g} apart{'' if direction is None else ' in that direction'}. "
            f"Give a LAG between the cell size ({max(grid.cell):g}) and the plot's side."
        )
    return offsets


def _overlap(grid: Grid, east: int, north: int) -> tuple[slice, slice]:
    """The cells that are still on the grid after the offset."""
    return (
        slice(max(0, -north), grid.rows - max(0, north)),
        slice(max(0, -east), grid.columns - max(0, east)),
    )
