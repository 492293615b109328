from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import groups
from .base import NULL_MODEL_TESTS, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class NullModelTestRasters(Algorithm):
    """Tests whether two rasters are associated, at what distance and in which direction.

    Their codispersion is compared with that of maps in which raster A is randomised, at each lag
    and over all lags.

    The verdict, GLOBAL_P, is the larger p-value of the toroidal shift and the spectral model.
    """

    ID = "nullmodeltestrasters"
    TITLE = "Null-model test for rasters"
    GROUP = NULL_MODEL_TESTS
    TAGS = ("association", "correlation", "quadrat", "grid", "codispersion", "toroidal", "spectral")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.rasters(),
            *groups.lags("RASTER_A"),
            groups.nulls(with_labelling=False),
            *groups.chance(),
            *groups.compute(),
            *groups.test_outputs(),
        )
        self.declare_results(*groups.test_results())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..ui.null_test_report import null_test_report
        from .pair_inputs import raster_pair, tested

        pair = raster_pair(inputs)
        result = tested(pair, inputs)
        outputs.test(result)
        outputs.report(null_test_report(result, inputs.crs.unit, pair.wording))
