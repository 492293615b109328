from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import SUBCOMMUNITIES, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class SpeciesDensity(Algorithm):
    """Maps each species' relative density, smoothed as much as its own pattern calls for.

    The diffusion estimator of Botev et al. (2010) chooses a bandwidth for each species and axis.
    Each band has a mean of 1, so 2 means twice the species' average density.
    """

    ID = "speciesdensity"
    TITLE = "Species density"
    GROUP = SUBCOMMUNITIES
    TAGS = ("kernel density", "kde", "heatmap", "intensity", "diffusion", "botev")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.stems(),
            groups.species("They give the order of the bands. Default: all, sorted by name."),
            *groups.plot(),
            declare.raster_output("OUTPUT", "Relative density", "A band for each species."),
            declare.table_output("TABLE", "Bandwidths", "A row for each species."),
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.subcommunities.density import densities_in_plot
        from ..ui.styles import amount_style

        stems = inputs.stems()
        species = inputs.species_list(stems)
        result = densities_in_plot(
            stems, species, inputs.plot(stems), inputs.notes, inputs.stop_if_cancelled
        )
        outputs.raster(
            "OUTPUT", result.surfaces, amount_style(result.surfaces[0].values), "Relative density"
        )
        outputs.table("TABLE", result.table)
