from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import groups
from .base import CODISPERSION, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class Codispersion(Algorithm):
    """Shows at which distances and in which directions two rasters vary together.

    Codispersion is the correlation between the changes in two variables over a lag. It runs from
    −1 (one rises as the other falls) to 1 (both rise together).

    A cell of the result is a lag, not a place. Lag zero lies on the plot's centre, so distances
    and directions can be read against the map.
    """

    ID = "codispersion"
    TITLE = "Codispersion of two rasters"
    GROUP = CODISPERSION
    TAGS = ("codispersion", "covariation", "cross-variogram", "anisotropy", "correlation", "lag")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.rasters(),
            *groups.lags("RASTER_A"),
            groups.detrend(),
            *groups.map_outputs(),
        )
        self.declare_results(*groups.map_summary(), groups.finding())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion.maps import codispersion
        from ..ui.codispersion_report import codispersion_report

        (a, b), trend = inputs.raster_pair_of_any_size(), inputs.trend()
        lags = inputs.lag_options().resolve(a.grid.bounds, a.grid.cell, inputs.notes)
        result = codispersion(a, b, lags, trend=trend, progress=inputs.progress, notes=inputs.notes)
        outputs.lag_raster(result, result.bands())
        outputs.table("TABLE", result.table)
        outputs.report(codispersion_report(result, trend.quantities, inputs.crs.unit))
