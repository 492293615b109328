"""Semivariances of many small maps by matrix products, which there beat the inverse FFTs.

While the sites stay the same, γ_ab is linear in A, and γ_aa is linear in A² and in A's power
spectrum. So a map costs one transform and its share of three products, whatever the partners.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import EPSILON, VALUE_ROUNDING, Floats
from ..matmul import matmul
from .correlator import Correlator, real_product
from .estimator import Sites
from .lags import Lags

# The operations in a product that take as long, for each cell, as one partner does by FFT.
FFT_COST = 800
MAX_VALUES = 20_000_000
ROUNDING = 256  # a bound on the error in the products' sums, in EPSILONs


def suits_matrices(correlator: Correlator, lags: Lags, partners: int) -> bool:
    width = max(len(lags) * partners, correlator.apart.size)
    quicker = len(lags) * (3 + 2 * partners) <= FFT_COST * partners
    return quicker and correlator.size * width <= MAX_VALUES


class LagMatrices:
    def __init__(
        self, partners: Sequence[Floats], sites: Sites, correlator: Correlator, lags: Lags
    ) -> None:
        """The partners' values are zero off the sites."""
        self._correlator, self._mask, widths = correlator, sites.mask, lags.bandwidths
        self._noise_gain = ROUNDING * EPSILON * sites.noise_gain[widths.a]

        def around(values: Floats) -> Floats:
            """By (cell, offset north, offset east), the mean of each site's two neighbours."""
            there, opposite = correlator.neighbours(values / 2)
            return ((there + opposite) * sites.mask[..., None, None]).reshape(-1, *there.shape[2:])

        neighbours = around(sites.mask.astype(float))
        self._of_squares = sites.mean_at_lags(neighbours * sites.contrasts, widths.a)
        self._of_power = sites.mean_at_lags(correlator.waves() * sites.contrasts, widths.a)
        self._of_values = np.hstack(
            [
                sites.mean_at_lags(neighbours * b.reshape(-1, 1, 1) - around(b), widths.ab)
                for b in partners
            ]
        )

    def __call__(self, maps: Floats) -> tuple[Floats, Floats]:
        """γ_aa by (map, lag) and γ_ab by (partner, map, lag), of the maps in some one unit."""
        count, holes = len(maps), not self._mask.all()
        values = np.where(self._mask, maps, 0.0) if holes else maps
        level = values.sum(axis=(1, 2), keepdims=True) / self._mask.sum()
        values = values - level
        if holes:
            values *= self._mask
        scale = max(values.max(), -values.min()) or 1.0
        values /= scale
        spectrum = self._correlator.transform(values)
        values = values.reshape(count, -1)
        cross = matmul(values, self._of_values)
        squares = np.square(values, out=values)
        gamma = matmul(squares, self._of_squares)
        gamma -= matmul(real_product(spectrum, spectrum).reshape(count, -1), self._of_power)

        in_sums = squares.sum(axis=1, keepdims=True) * self._noise_gain
        in_values = (VALUE_ROUNDING * EPSILON * (np.abs(level[:, 0]) / scale + 1)) ** 2
        gamma[gamma <= in_sums + in_values] = 0.0
        return gamma, cross.reshape(count, -1, gamma.shape[1]).swapaxes(0, 1)
