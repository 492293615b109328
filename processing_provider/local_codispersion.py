from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import CODISPERSION, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class LocalCodispersion(Algorithm):
    """Maps where in the plot two rasters vary together, at one lag distance.

    Each cell holds the codispersion of the pairs in a smooth window around it, from −1 (one rises
    as the other falls) to 1 (both rise together). Here a cell is a place. The map describes the
    pattern and is not a test.
    """

    ID = "localcodispersion"
    TITLE = "Local codispersion"
    GROUP = CODISPERSION
    TAGS = ("codispersion", "moving window", "local", "where", "non-stationary", "correlation")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.rasters(),
            declare.distance(
                "LAG",
                "Lag",
                "The distance between compared cells. Default: the cell size.",
                "RASTER_A",
            ),
            groups.direction(),
            declare.distance(
                "WINDOW",
                "Window radius",
                "Twice the SD of the Gaussian weights. Default: three lags, or a tenth of the "
                "shorter side (up to 500 cells) if that is more.",
                "RASTER_A",
            ),
            declare.raster_output(
                "OUTPUT", "Local codispersion", "A GeoTIFF on the rasters' grid."
            ),
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion.local import local_codispersion
        from ..ui.styles import codispersion_style

        a, b = inputs.raster_pair_of_any_size()
        local = local_codispersion(
            a,
            b,
            lag=inputs.optional_number("LAG"),
            direction=inputs.optional_number("DIRECTION"),
            window=inputs.optional_number("WINDOW"),
            turn=inputs.crs.frame.turn,
            progress=inputs.progress,
            notes=inputs.notes,
        )
        outputs.raster(
            "OUTPUT", [local], codispersion_style(), f"{a.name} × {b.name}: {local.name}"
        )
