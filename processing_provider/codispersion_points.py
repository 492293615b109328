from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import groups
from .base import CODISPERSION, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class CodispersionPoints(Algorithm):
    """Shows at which distances and in which directions two fields of sample points vary together.

    The sites may lie anywhere. With no bandwidth given, one is chosen by cross-validation.

    With simulations, the map is tested against the spectral null model, which keeps the
    autocorrelation of field A.
    """

    ID = "codispersionpoints"
    TITLE = "Codispersion of irregular samples"
    GROUP = CODISPERSION
    TAGS = ("codispersion", "soil", "samples", "sites", "kernel", "cross-validation", "anisotropy")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.samples(),
            *groups.lags("INPUT", step="about half the bandwidth", width="by cross-validation"),
            groups.detrend(),
            *groups.chance(
                simulations=0, help_text="For the test; 0 makes none, and 999 is usual."
            ),
            *groups.compute(),
            *groups.map_outputs(),
        )
        self.declare_results(*groups.test_results())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion.sites import codispersion_at_sites, spectral_test_at_sites
        from ..ui.codispersion_report import codispersion_report
        from ..ui.null_test_report import VARIABLES, null_test_report

        options, trend, notes = inputs.lag_options(), inputs.trend(), inputs.notes
        chance = inputs.chance() if inputs.integer("SIMULATIONS") else None
        observed = codispersion_at_sites(
            *inputs.samples(),
            options,
            trend=trend,
            stop_if_cancelled=inputs.stop_if_cancelled,
            notes=notes,
        )
        wording, unit = VARIABLES._replace(quantities=trend.quantities), inputs.crs.unit
        if chance is None:
            for name in ("SEED", "WORKERS", "SCHEDULER"):
                inputs.warn_if_unused(name, "SIMULATIONS is 0")
            outputs.lag_raster(observed, observed.bands())
            outputs.table("TABLE", observed.table)
            outputs.report(codispersion_report(observed, trend.quantities, unit))
            return
        result = spectral_test_at_sites(observed, trend, chance, inputs.runner(), notes)
        outputs.test(result)
        outputs.table("TABLE", lambda: {**observed.table(), **result.table()})
        outputs.report(null_test_report(result, unit, wording))
