from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import NULL_MODEL_TESTS, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class NullModelTest(Algorithm):
    """Tests whether two species occur together or apart, at what distance and in which direction.

    Both species are mapped in cells, and their codispersion is compared with that of maps in
    which species A is randomised, at each lag and over all lags.

    The verdict, GLOBAL_P, is the larger p-value of the toroidal shift and the spectral model.
    Both keep the patchiness of A, and they fail on different data.
    """

    ID = "nullmodeltest"
    TITLE = "Null-model test for stems"
    GROUP = NULL_MODEL_TESTS
    TAGS = ("co-occurrence", "association", "segregation", "codispersion", "toroidal", "envelope")
    NEEDS = ("scipy.ndimage",)

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.stems(),
            declare.text("SPECIES_A", "Species A", "The species that is randomised."),
            declare.text("SPECIES_B", "Species B", "The species that stays in place."),
            *groups.measure(),
            *groups.plot(),
            *groups.lags("INPUT"),
            groups.nulls(),
            *groups.chance(),
            *groups.compute(),
            declare.raster_output(
                "OUTPUT", groups.LAG_RASTER, "The observed map, then five bands for each model."
            ),
            declare.table_output("TABLE", "Tests by lag", "A row for each model and lag."),
            declare.table_output("SUMMARY", "Tests over all lags", "A row for each model."),
            groups.chart(),
            groups.report(),
        )
        self.declare_results(
            *groups.map_summary(), groups.global_p(), groups.seed_used(), groups.finding()
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion.null_test import null_model_test
        from ..algorithms.rasterize import grid_pair
        from ..ui.null_test_report import null_test_report

        options, chance, notes = inputs.lag_options(), inputs.chance(), inputs.notes
        stems = inputs.stems()
        names = stems.two_species(inputs.text("SPECIES_A"), inputs.text("SPECIES_B"))
        plot = inputs.plot(stems)
        lags = options.resolve(plot.window.bounds, plot.grid.cell, notes, for_test=True)
        a, b = grid_pair(stems, names, plot, inputs.measure, notes)
        result = null_model_test(
            a,
            b.surface,
            lags,
            models=inputs.null_models(),
            chance=chance,
            runner=inputs.runner(),
            notes=notes,
        )
        outputs.lag_raster(result.observed, result.bands())
        outputs.table("TABLE", result.table)
        outputs.table("SUMMARY", result.summary)
        outputs.numbers(GLOBAL_P=result.global_p, SEED_USED=result.seed)
        outputs.report(null_test_report(result, (inputs.quantity,) * 2, inputs.crs.unit))
