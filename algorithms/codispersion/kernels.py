"""The kernels that weigh pairs of sites by how near their separation is to a lag."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ..arrays import Floats

# Keeps rounding from deciding whether a pair at exactly one bandwidth has weight.
EDGE = 1e-9


class Kernel(IntEnum):
    EPANECHNIKOV = 0
    BIWEIGHT = 1
    TRIANGULAR = 2
    UNIFORM = 3
    GAUSSIAN = 4

    @property
    def label(self) -> str:
        return ("Epanechnikov", "biweight", "triangular", "uniform", "Gaussian")[self]

    @property
    def support(self) -> float:
        """In bandwidths. The Gaussian is cut where it has fallen to 1e-14."""
        return (8.0 if self is Kernel.GAUSSIAN else 1.0) + EDGE

    def weights(self, u: Floats) -> Floats:
        """K(u), scaled so that K(0) = 1.

        >>> Kernel.EPANECHNIKOV.weights(np.array([0, 0.5, 1, 2])).tolist()
        [1.0, 0.75, 0.0, 0.0]
        """
        u = np.abs(u)
        if self is Kernel.GAUSSIAN:
            return np.where(u <= self.support, np.exp(-(u**2) / 2), 0.0)
        if self is Kernel.UNIFORM:
            return (u <= self.support).astype(float)
        u = np.where(u < 1 - EDGE, u, 1.0)
        if self is Kernel.TRIANGULAR:
            return 1 - u
        return (1 - u**2) ** (2 if self is Kernel.BIWEIGHT else 1)
