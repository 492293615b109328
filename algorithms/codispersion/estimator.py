"""The kernel estimator of semivariances and codispersion on a grid.

    γ_ab(h) = Σ w_ij(h) (a_i − a_j)(b_i − b_j) / (2 Σ w_ij(h))
    ρ(h)    = γ_ab(h) / √(γ_aa(h) γ_bb(h))

With m the mask of sites and ⋆ a symmetrised cross-correlation, half the sum over the pairs at
an offset is (ab ⋆ m) − (a ⋆ b).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import EPSILON, VALUE_ROUNDING, Complexes, Floats, Mask
from ..grid import Surface
from .correlator import Correlator, real_product
from .lags import Bandwidths, Lags, PerAxis

FFT_ROUNDING = 32  # a bound on the error in the FFT's sums, in EPSILONs


class Estimate(NamedTuple):
    """Arrays with a value for each lag, along the last axis."""

    pairs: Floats
    gamma_a: Floats
    gamma_b: Floats
    gamma_ab: Floats
    codispersion: Floats


class Variable(NamedTuple):
    """Centred and scaled values, zero off the sites, with what is known of them alone."""

    values: Floats
    spectrum: Complexes
    scale: Floats
    gamma: Floats  # of the scaled values; 0 where they do not vary


class Sites:
    """The cells that count, and the weight of their pairs at each lag."""

    def __init__(self, mask: Mask, correlator: Correlator, lags: Lags) -> None:
        self.mask, self._correlator = mask, correlator
        self._count = np.maximum(mask.sum(axis=(-2, -1), keepdims=True), 1)
        self._spectrum = correlator.transform(mask.astype(float))
        pairs = np.rint(correlator.at_offsets(real_product(self._spectrum, self._spectrum)))
        # Elsewhere the sums are exactly zero, and the FFT would give noise.
        self.contrasts = ((pairs > 0) & correlator.apart).astype(float)
        widths = set(lags.bandwidths)
        self.pairs = {width: correlator.at_lags(pairs, width) + 0.0 for width in widths}
        self._per_pair = {
            width: 1 / np.where(total > 0, total, np.nan) for width, total in self.pairs.items()
        }
        self.noise_gain = {width: self.mean_at_lags(self.contrasts, width) for width in widths}

    def mean_at_lags(self, sums: Floats, bandwidth: PerAxis) -> Floats:
        return self._correlator.at_lags(sums, bandwidth) * self._per_pair[bandwidth]

    def variable(self, raw: Floats, bandwidth: PerAxis) -> Variable:
        values = np.where(self.mask, raw, 0.0)
        level = values.sum(axis=(-2, -1), keepdims=True) / self._count
        values -= level
        values *= self.mask
        spread = np.abs(values).max(axis=(-2, -1), keepdims=True)
        scale = np.where(spread > 0, spread, 1.0)
        values /= scale
        spectrum, squares = self._correlator.transform(values), values * values
        gamma = self._semivariance(squares, spectrum, spectrum, bandwidth)

        norms = np.sqrt(
            np.einsum("...ij,...ij->...", squares, squares)[..., None] * self._count[..., 0]
        )
        in_sums = FFT_ROUNDING * EPSILON * norms * self.noise_gain[bandwidth]
        in_values = (VALUE_ROUNDING * EPSILON * (np.abs(level) / scale + 1)[..., 0]) ** 2
        gamma[gamma <= in_sums + in_values] = 0.0
        return Variable(values, spectrum, scale[..., 0], gamma)

    def cross(self, a: Variable, b: Variable, bandwidth: PerAxis) -> Floats:
        return self._semivariance(a.values * b.values, a.spectrum, b.spectrum, bandwidth)

    def _semivariance(
        self, product: Floats, first: Complexes, second: Complexes, bandwidth: PerAxis
    ) -> Floats:
        spectrum = real_product(self._correlator.transform(product), self._spectrum)
        spectrum -= real_product(first, second)
        return self.mean_at_lags(self._correlator.at_offsets(spectrum) * self.contrasts, bandwidth)


class Estimator:
    """Estimates against a fixed variable B, for one map of A or a stack of them.

    Whatever depends on B and the sites alone is computed once, for maps of A that have values
    where `valid_a` says. Other maps give the right answer too, more slowly.
    """

    def __init__(self, b: Surface, valid_a: Mask, lags: Lags) -> None:
        self._b, self._lags = b, lags
        self._correlator = Correlator(b.grid, lags)
        self._usual = self._fixed_side(valid_a & b.valid)

    @property
    def pairs(self) -> dict[PerAxis, Floats]:
        """Their weight at each lag, by bandwidth."""
        return self._usual[0].pairs

    def __call__(self, maps: Floats) -> Estimate:
        mask = np.isfinite(maps) & self._b.valid
        sites, b = self._usual if (mask == self._usual[0].mask).all() else self._fixed_side(mask)
        widths = self._lags.bandwidths
        a = sites.variable(maps, widths.a)
        cross = sites.cross(a, b, widths.ab)
        codispersion = normalised(cross, a.gamma, b.gamma, widths)
        if len(set(widths)) == 1:
            cross[a.gamma * b.gamma == 0] = 0.0
        return Estimate(
            sites.pairs[widths.ab],
            a.gamma * a.scale**2,
            b.gamma * b.scale**2,
            cross * a.scale * b.scale,
            codispersion,
        )

    def _fixed_side(self, mask: Mask) -> tuple[Sites, Variable]:
        sites = Sites(mask, self._correlator, self._lags)
        return sites, sites.variable(self._b.values, self._lags.bandwidths.b)


def normalised(cross: Floats, gamma_a: Floats, gamma_b: Floats, widths: Bandwidths) -> Floats:
    """ρ from the three γ; NaN where a variable does not vary."""
    first, second = (
        1 / np.sqrt(np.where(gamma > 0, gamma, np.nan)) for gamma in (gamma_a, gamma_b)
    )
    values = cross * first
    values *= second
    # With one bandwidth |γ_ab| ≤ √(γ_aa γ_bb) holds exactly, so any excess is rounding.
    return values.clip(-1, 1, out=values) if len(set(widths)) == 1 else values
