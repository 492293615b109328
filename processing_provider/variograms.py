from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import CODISPERSION, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class Variograms(Algorithm):
    """Gives the variograms of two variables and their cross-variogram, in classes of distance.

    Give two rasters, or a point layer with two fields. A variogram that keeps rising shows a trend
    or patches larger than the maximum lag.
    """

    ID = "variograms"
    TITLE = "Variograms"
    GROUP = CODISPERSION
    TAGS = ("variogram", "semivariogram", "cross-variogram", "autocorrelation", "range", "sill")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.rasters(optional=True),
            *groups.samples(optional=True),
            declare.number(
                "MAX_LAG",
                "Maximum distance (map units)",
                "Default: half the shorter side.",
                within=(0, 1e12),
            ),
            declare.whole_number(
                "CLASSES",
                "Classes of distance",
                "Default: 15, or for rasters one for each ring of cells if that gives at most 30.",
            ),
            groups.direction(),
            declare.number(
                "ANGLE_TOLERANCE",
                "Angle tolerance (degrees)",
                "To either side of the direction.",
                default=22.5,
                within=(0, 90),
            ),
            declare.switch("STANDARDIZE", "Standardise", "Scales both variables to an SD of 1."),
            declare.table_output(
                "TABLE", "Variograms", "A row for each variogram and class.", main=True
            ),
            groups.chart(),
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion import variograms
        from ..ui.variogram_charts import direction_key, variogram_rows

        options = variograms.VariogramOptions(
            max_lag=inputs.optional_number("MAX_LAG"),
            classes=inputs.optional_integer("CLASSES"),
            direction=inputs.optional_number("DIRECTION"),
            tolerance=inputs.number("ANGLE_TOLERANCE"),
            standardize=inputs.switch("STANDARDIZE"),
        )
        if options.direction is None:
            inputs.warn_if_unused("ANGLE_TOLERANCE", "DIRECTION is empty")
        if inputs.one_of("RASTER_A", "INPUT") == "RASTER_A":
            inputs.require("RASTER_B", because="RASTER_A")
            a, b = inputs.raster_pair()
            turned = replace(options, turn=inputs.crs.frame.turn)
            result = variograms.grid_variograms(a, b, turned, inputs.notes)
        else:
            inputs.require("FIELD_A", "FIELD_B", because="INPUT")
            inputs.warn_if_unused("RASTER_B", "INPUT is given")
            result = variograms.site_variograms(
                *inputs.samples(), options, inputs.notes, inputs.stop_if_cancelled
            )
        outputs.table("TABLE", result.table)
        outputs.chart(
            lambda: variogram_rows(
                result.names, lambda: result, inputs.crs.unit, direction_key(result)
            )
        )
