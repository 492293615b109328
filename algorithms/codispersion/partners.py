"""Codispersion of simulated maps of A with many fixed variables at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Mask
from ..grid import Surface
from ..matmul import matmul
from .correlator import Correlator
from .estimator import Sites, Variable, normalised
from .lags import Lags

# Up to these sizes a matrix product beats an FFT for each partner.
MAX_LAGS_BY_MATRIX = 400
MAX_MATRIX_VALUES = 20_000_000


class Partners:
    """The partners must have values in the same cells, so that A's own sums serve them all.

    While the sites stay the same, γ_ab is linear in A: one matrix product gives it for all
    partners and lags.
    """

    def __init__(self, partners: Sequence[Surface], valid_a: Mask, lags: Lags) -> None:
        self._partners, self._lags = partners, lags
        self._valid = partners[0].valid
        self._correlator = Correlator(partners[0].grid, lags)
        self._sites = Sites(valid_a & self._valid, self._correlator, lags)
        self._fixed = [self._sites.variable(b.values, lags.bandwidths.b) for b in partners]
        self._gamma_b = np.array([b.gamma for b in self._fixed])[:, None]
        self._matrix = None
        width = max(len(lags) * len(partners), self._correlator.apart.size)
        if len(lags) <= MAX_LAGS_BY_MATRIX and valid_a.size * width <= MAX_MATRIX_VALUES:
            self._matrix = np.hstack(
                [self._sites.cross_matrix(b.values, lags.bandwidths.ab) for b in self._fixed]
            )

    @property
    def transform_size(self) -> int:
        return self._correlator.size

    def codispersions(self, maps: Floats) -> tuple[Floats, Floats]:
        """ρ by (partner, map, lag), and the pairs."""
        widths, mask = self._lags.bandwidths, np.isfinite(maps) & self._valid
        usual = bool((mask == self._sites.mask).all())
        sites = self._sites if usual else Sites(mask, self._correlator, self._lags)
        a = sites.variable(maps, widths.a)

        def with_partner(b: Variable) -> Floats:
            return normalised(sites.cross(a, b, widths.ab), a.gamma, b.gamma, widths)

        if not usual:
            values = np.array(
                [with_partner(sites.variable(b.values, widths.b)) for b in self._partners]
            )
        elif self._matrix is None:
            values = np.array([with_partner(b) for b in self._fixed])
        else:
            cross = matmul(a.values.reshape(len(maps), -1), self._matrix)
            cross = cross.reshape(len(maps), len(self._fixed), -1).swapaxes(0, 1)
            values = normalised(cross, a.gamma, self._gamma_b, widths)
        return values, sites.pairs[widths.ab]
