"""The codispersion map of two variables, and how it is made on a grid."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from ..arrays import EPSILON, Floats, Mask, varies
from ..errors import InputError
from ..grid import Surface
from ..notes import Notes, counted
from ..sample import Sample
from .detrend import Trend, residuals
from .estimator import Estimate, Estimator
from .lags import Lags

Data = TypeVar("Data", Surface, Sample)


@dataclass(frozen=True)
class CodispersionMap(Generic[Data]):
    a: Data
    b: Data
    lags: Lags
    estimate: Estimate

    @property
    def values(self) -> Floats:
        return self.estimate.codispersion

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.values))

    @property
    def sd(self) -> float:
        """The sample standard deviation over the lags."""
        defined = self.values[np.isfinite(self.values)]
        return float(defined.std(ddof=1)) if len(defined) > 1 else 0.0

    @property
    def minimum(self) -> float:
        return float(np.nanmin(self.values))

    @property
    def maximum(self) -> float:
        return float(np.nanmax(self.values))

    def table(self) -> dict[str, Floats]:
        lags, (east, north) = self.lags, self.lags.on_compass
        position = {"lag_x": east, "lag_y": north, "distance": lags.distance}
        return {**position, "azimuth": lags.azimuth, **self.estimate._asdict()}

    def bands(self) -> list[Surface]:
        return [self.lags.on_map("codispersion", self.values)]


def codispersion(
    a: Surface, b: Surface, lags: Lags, *, trend: Trend = Trend.NONE, notes: Notes
) -> CodispersionMap[Surface]:
    """ρ at each lag, from the cells where both variables have a value."""
    sites = shared_cells(a, b, notes)
    for surface in (a, b):
        require_variation(surface.name, surface.values[sites], "in every cell used")
    if trend is not Trend.NONE:
        a, b = (_detrended(surface, sites, trend) for surface in (a, b))
    result = CodispersionMap(a, b, lags, Estimator(b, a.valid, lags)(a.values))
    check_estimate(result.values, notes)
    return result


def shared_cells(a: Surface, b: Surface, notes: Notes) -> Mask:
    if a.grid != b.grid:
        raise InputError(f"{a.name} and {b.name} are on different grids. Resample one first.")
    sites = a.valid & b.valid
    both = int(sites.sum())
    if both < 2:
        raise InputError(
            f"{a.name} and {b.name} have values together in {counted(both, 'cell')}. "
            "Check that their data overlap, and their NoData settings."
        )
    if lone := int((a.valid ^ b.valid).sum()):
        notes.warn(
            f"Left out {counted(lone, 'cell')} ({lone / (lone + both):.1%}) where only one of "
            f"{a.name} and {b.name} has a value."
        )
    return sites


def check_estimate(values: Floats, notes: Notes) -> None:
    undefined = int(np.isnan(values).sum())
    if undefined == len(values):
        raise InputError(
            "Codispersion is undefined at every lag: no pair of sites is that far apart, or a "
            "variable does not vary between them. Widen BANDWIDTH, or change the lags."
        )
    if undefined:
        notes.warn(
            f"Codispersion is NoData at {undefined:,} of {len(values):,} lags, where no pair of "
            "sites has weight or a variable does not vary."
        )
    if beyond := int((np.abs(values) > 1 + 1e-9).sum()):
        notes.warn(
            f"Codispersion lies outside −1…1 at {counted(beyond, 'lag')}, because the three "
            "bandwidths differ. The values are not clipped; equal bandwidths keep them in range."
        )


def require_variation(name: str, values: Floats, where: str) -> None:
    if not varies(values):
        raise InputError(
            f"{name} is constant: it is {values[0]:g} {where}, so it cannot covary with anything. "
            "Choose a variable, statistic or cell size that varies over the plot."
        )


def without_trend(sample: Sample, trend: Trend) -> Floats:
    left = residuals(sample.x, sample.y, sample.values, trend)
    if np.abs(left).max() <= max(sample.precision, 64 * EPSILON) * np.abs(sample.values).max():
        raise InputError(
            f"{sample.name} is a {trend.label} to within rounding, so it is constant once "
            "detrended. Choose a lower DETREND."
        )
    return left


def _detrended(surface: Surface, sites: Mask, trend: Trend) -> Surface:
    row, column = np.array(np.nonzero(sites), dtype=float)
    values = np.full(sites.shape, np.nan)
    sample = Sample(surface.name, surface.values[sites], column, row, surface.precision)
    values[sites] = without_trend(sample, trend)
    return replace(surface, values=values)
