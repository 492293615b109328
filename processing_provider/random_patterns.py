from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import RANDOM_PATTERNS, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class RandomPatterns(Algorithm):
    """Draws new presence maps that are as patchy as an observed one (Roxburgh and Chesson 1998).

    A cell above 0 is a presence. Every pattern keeps the number of presences and the NoData cells.
    Look at the chart before you trust the random-patterns test on a species.
    """

    ID = "randompatterns"
    TITLE = "Random patterns"
    GROUP = RANDOM_PATTERNS
    TAGS = ("null map", "presence", "quadrat", "patchiness", "roxburgh", "simulation")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            declare.raster("INPUT", "Presence map", "Such as 'Rasterize stems' writes."),
            declare.band("BAND", "Band", "INPUT"),
            declare.whole_number("SIMULATIONS", "Patterns", "How many to draw.", default=19),
            *groups.pattern_fit(),
            groups.seed(),
            *groups.compute(),
            declare.raster_output("OUTPUT", "Random patterns", "A band for each pattern."),
            declare.table_output("TABLE", "Fits", "Each pattern's four statistics and φ."),
            groups.chart(),
            groups.report(),
        )
        self.declare_results(
            declare.number_result("CONVERGED", "Patterns within the tolerance"),
            groups.seed_used(),
            groups.finding(),
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.random_patterns.null_maps import null_maps
        from ..ui.pattern_report import pattern_report
        from ..ui.styles import presence_style

        fit, (surface,) = inputs.pattern_fit(), inputs.aligned([inputs.band("INPUT", "BAND")])
        result = null_maps(
            surface, inputs.integer("SIMULATIONS"), fit, inputs.runner(), inputs.notes
        )
        outputs.raster(
            "OUTPUT", result.bands(), presence_style(), f"Random patterns of {surface.name}"
        )
        outputs.table("TABLE", result.table)
        outputs.numbers(CONVERGED=int(result.converged.sum()), SEED_USED=result.seed)
        outputs.report(pattern_report(result, inputs.crs.unit))
