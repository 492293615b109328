"""The estimator on a grid of any size, in bounded memory.

Along each axis, tiles overlap by the longest offset, so every pair lies in a tile, and those in two
lie in the overlap. Adding the tiles' sums and taking off the overlaps' counts each pair once.
"""

from __future__ import annotations

import numpy as np
from scipy import fft

from .. import tiles
from ..grid import Raster
from ..memory import reuse_freed_blocks
from ..montecarlo import available_cores
from .correlator import Correlator
from .estimator import Estimate, Estimator, normalised
from .lags import Lags


def estimate_on_grid(a: Raster, b: Raster, lags: Lags, progress: tiles.Progress = bool) -> Estimate:
    grid, widths = a.grid, lags.bandwidths
    reuse_freed_blocks()
    if not tiles.is_large(grid):
        first = a.cut(grid.box)
        return Estimator(b.cut(grid.box), first.valid, lags)(first.values)

    rows, columns = map(_signed_spans, grid.shape, Correlator(grid, lags).reach)
    pieces = [((row, column), up * across) for row, up in rows for column, across in columns]
    tiles.require_room_for((box for box, _ in pieces), grid, "Lower MAX_LAG or BANDWIDTH.")
    pairs, sums = np.zeros((2, 3, len(lags)))
    for done, (box, sign) in enumerate(pieces):
        progress(done / len(pieces))
        first, second = a.cut(box), b.cut(box)
        if not (first.valid & second.valid).any():
            continue
        with fft.set_workers(available_cores()):
            estimator = Estimator(second, first.valid, lags)
            gammas = estimator(first.values)[1:4]
        for index, (width, gamma) in enumerate(zip(widths, gammas)):
            weight = sign * estimator.pairs[width]
            pairs[index] += weight
            sums[index] += np.where(weight, weight * gamma, 0)
    gamma_a, gamma_b, cross = sums / np.where(pairs > 0, pairs, np.nan)
    return Estimate(pairs[2], gamma_a, gamma_b, cross, normalised(cross, gamma_a, gamma_b, widths))


def _signed_spans(cells: int, reach: int) -> list[tuple[slice, int]]:
    step = max(tiles.SIDE, reach)
    starts = range(0, max(cells - reach, 1), step)
    whole = [(slice(start, min(start + step + reach, cells)), 1) for start in starts]
    return whole + [(slice(start, start + reach), -1) for start in starts[1:] if reach]
