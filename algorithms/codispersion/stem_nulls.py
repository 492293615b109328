"""Null models that scatter or relabel stems and rasterise them again.

Each returns maps of the plot's box: the smallest block that holds all its whole cells.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..rasterize import GriddedStems

# From about this many stems to a cell, drawing the counts is quicker than placing each stem.
DENSE = 8


class _InWholeCells:
    """Numbers the whole cells, so that a simulation cannot put a stem anywhere else."""

    def __init__(self, species: GriddedStems) -> None:
        plot = species.plot
        self._whole = plot.whole[plot.box]
        self._size = int(self._whole.sum())
        self._cells = (np.cumsum(plot.whole.ravel()) - 1)[species.cells]
        self._measure = species.measure
        self._weights = species.measure.weights(species.stems)

    def _maps(self, totals: Floats) -> Floats:
        values = self._measure.finish(totals)
        if self._size == self._whole.size:
            return values.reshape(-1, *self._whole.shape)
        maps = np.full((len(values), *self._whole.shape), np.nan)
        maps[:, self._whole] = values
        return maps


class RandomPlaces(_InWholeCells):
    """The same stems and marks at uniform places, which is to say in uniformly drawn cells."""

    def __call__(self, generator: np.random.Generator, batch: range) -> Floats:
        count, size = len(self._cells), self._size
        if self._weights is None and count >= DENSE * size:
            counts = generator.multinomial(count, np.full(size, 1 / size), len(batch))
            return self._maps(counts[None].astype(float))
        draws = (generator.integers(0, size, count) for _ in batch)
        totals = [self._measure.totals(cells, self._weights, size) for cells in draws]
        return self._maps(np.stack(totals, axis=1))


class RandomLabels(_InWholeCells):
    """The marks permuted among fixed stems."""

    def __call__(self, generator: np.random.Generator, batch: range) -> Floats:
        draws = (generator.permutation(self._cells) for _ in batch)
        totals = [self._measure.totals(cells, self._weights, self._size) for cells in draws]
        return self._maps(np.stack(totals, axis=1))
