from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups, simulation_groups
from .base import SIMULATE, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class SimulateRasters(Algorithm):
    """Makes two rasters with known patterns, to see what the methods make of them.

    Each pattern has a mean of 0 and an SD of 1 before noise is added. Random patterns are drawn
    independently of each other.
    """

    ID = "simulaterasters"
    TITLE = "Simulate rasters"
    GROUP = SIMULATE
    TAGS = ("simulation", "gradient", "random field", "noise", "teaching", "example")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *simulation_groups.area(),
            *simulation_groups.raster_patterns(),
            groups.seed(),
            declare.raster_output("OUTPUT", "Simulated rasters", "A GeoTIFF with bands A and B."),
        )
        self.declare_results(groups.seed_used())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..ui.styles import amount_style
        from .simulation_inputs import pattern_pair

        bands = pattern_pair(inputs)(inputs.runner().generator(()))
        outputs.raster("OUTPUT", bands, amount_style(bands[0].values), "Simulated rasters")
        outputs.numbers(SEED_USED=inputs.seed)
