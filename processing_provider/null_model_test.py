from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import NULL_MODEL_TESTS, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class NullModelTest(Algorithm):
    """Tests whether a species is associated with another species, or with a raster such as soil.

    Species A is mapped in cells, and its codispersion with B is compared with that of maps in
    which A is randomised, at each lag and over all lags. Give either species B or raster B.

    The verdict, GLOBAL_P, is the larger p-value of the toroidal shift and the spectral model.
    Both keep the patchiness of A, and they fail on different data.
    """

    ID = "nullmodeltest"
    TITLE = "Null-model test for stems"
    GROUP = NULL_MODEL_TESTS
    TAGS = ("co-occurrence", "association", "habitat", "environment", "codispersion", "toroidal")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.stems(),
            declare.with_species_list(
                declare.text("SPECIES_A", "Species A", "The species that is randomised.")
            ),
            declare.with_species_list(
                declare.text(
                    "SPECIES_B", "Species B", "The species that stays in place.", optional=True
                )
            ),
            declare.raster(
                "RASTER_B",
                "Or raster B",
                "A variable such as elevation, on any grid. It is averaged over the plot's cells, "
                "and used where it has data.",
                optional=True,
            ),
            declare.band("BAND_B", "Band of B", "RASTER_B", optional=True),
            *groups.measure(),
            *groups.plot(),
            *groups.lags("INPUT"),
            groups.nulls(),
            *groups.chance(),
            *groups.compute(),
            *groups.test_outputs(),
        )
        self.declare_results(*groups.test_results())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..ui.null_test_report import null_test_report
        from .pair_inputs import stem_pair, tested

        pair = stem_pair(inputs, inputs.stems())
        result = tested(pair, inputs)
        outputs.test(result)
        outputs.report(null_test_report(result, inputs.crs.unit, pair.wording))
