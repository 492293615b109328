"""Moran spectral randomisation (Wagner and Dray 2015): random signs on a spatial basis."""

from __future__ import annotations

import numpy as np
from scipy import fft

from ..arrays import Floats, Mask

# The dense eigenproblem takes a few seconds at this size, and grows with its cube.
MAX_EIGEN_SITES = 3000


def _random_signs(generator: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    return generator.integers(0, 2, shape, dtype=np.int8) * 2.0 - 1.0


class CosineSurrogates:
    """On a full grid the eigenvectors of the Laplacian are the DCT-II's basis.

    Holes are filled from the nearest valid cell for the transform, and are holes again after it.
    """

    def __init__(self, values: Floats) -> None:
        self._holes = np.isnan(values)
        if self._holes.any():
            from scipy.ndimage import distance_transform_edt

            nearest = distance_transform_edt(
                self._holes, return_distances=False, return_indices=True
            )
            values = values[tuple(nearest)]
        self._level = values.mean()
        self._coefficients = fft.dctn(values - self._level, norm="ortho")

    def __call__(self, generator: np.random.Generator, batch: range) -> Floats:
        signed = _random_signs(generator, (len(batch), *self._holes.shape)) * self._coefficients
        maps = fft.idctn(signed, axes=(1, 2), norm="ortho", overwrite_x=True) + self._level
        maps[:, self._holes] = np.nan
        return maps


class GraphSurrogates:
    """On the eigenvectors of the Laplacian of the valid cells, linked across their edges."""

    def __init__(self, values: Floats) -> None:
        self._valid = np.isfinite(values)
        self._level = values[self._valid].mean()
        _, basis = np.linalg.eigh(grid_laplacian(self._valid))
        self._components = np.ascontiguousarray(
            (basis * ((values[self._valid] - self._level) @ basis)).T
        )

    def __call__(self, generator: np.random.Generator, batch: range) -> Floats:
        maps = np.full((len(batch), *self._valid.shape), np.nan)
        signs = _random_signs(generator, (len(batch), len(self._components)))
        maps[:, self._valid] = signs @ self._components + self._level
        return maps


def grid_laplacian(valid: Mask) -> Floats:
    count = int(valid.sum())
    number = np.full(valid.shape, -1)
    number[valid] = np.arange(count)
    laplacian = np.zeros((count, count))
    for first, second in ((number[:-1], number[1:]), (number[:, :-1], number[:, 1:])):
        linked = (first >= 0) & (second >= 0)
        laplacian[first[linked], second[linked]] = laplacian[second[linked], first[linked]] = -1
    np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
    return laplacian
