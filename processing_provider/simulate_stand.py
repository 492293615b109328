from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups, simulation_groups
from .base import SIMULATE, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class SimulateStand(Algorithm):
    """Makes a stem map with known structure: random or clumped, with diameters and habitat groups.

    Abundances are skewed, and the first species is the commonest. With several groups, the plot is
    a mosaic of as many habitats, and each species is denser in its group's.
    """

    ID = "simulatestand"
    TITLE = "Simulate a stand"
    GROUP = SIMULATE
    TAGS = ("simulation", "thomas", "poisson", "point process", "forest", "teaching", "example")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *simulation_groups.area(),
            *simulation_groups.stand(),
            groups.seed(),
            declare.point_output(
                "OUTPUT", "Simulated stand", "Stems with species, dbh_cm and group."
            ),
            declare.raster_output(
                "ENVIRONMENT",
                "Simulated environment",
                "Band 1 is the pattern that the diameters follow, and band 2 the group whose "
                "habitat a cell is.",
                main=False,
            ),
        )
        self.declare_results(groups.seed_used())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.simulate.stands import simulate_stand
        from ..ui.styles import amount_style
        from .simulation_inputs import simulated_window, stand_options

        bounds, generator = simulated_window(inputs).bounds, inputs.runner().generator(())
        stand = simulate_stand(bounds, stand_options(inputs), generator, inputs.notes)
        outputs.points("OUTPUT", stand.stems.x, stand.stems.y, stand.table())
        style = amount_style(stand.environment[0].values)
        outputs.raster("ENVIRONMENT", stand.environment, style, "Simulated environment")
        outputs.numbers(SEED_USED=inputs.seed)
