from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import SUBCOMMUNITIES, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class Coassociation(Algorithm):
    """Measures how often each species has each other as a near neighbour, against chance.

    σ is the number of neighbours within the radius, over the number expected if the two were
    unrelated. z is σ − 1 in standard deviations over toroidal shifts, which allows for each
    species' abundance and clumping. The plot must be a rectangle, which may be turned.
    """

    ID = "coassociation"
    TITLE = "Co-association matrix"
    GROUP = SUBCOMMUNITIES
    TAGS = ("ripley", "kcross", "neighbours", "community", "matrix", "flugge")
    NEEDS = ("scipy.cluster.hierarchy",)

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.stems(),
            *groups.window(),
            *groups.neighbourhoods(),
            groups.seed(),
            *groups.compute(),
            declare.table_output(
                "TABLE", "Co-associations", "A row for each ordered pair.", main=True
            ),
            groups.chart(),
        )
        self.declare_results(groups.seed_used())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.subcommunities.coassociation import coassociation
        from ..ui.subcommunity_charts import coassociation_rows
        from .subcommunity_inputs import community

        result = coassociation(
            community(inputs, fewest_species=2).forest,
            shifts=inputs.integer("SHIFTS"),
            runner=inputs.runner(),
            notes=inputs.notes,
        )
        outputs.table("TABLE", result.table)
        outputs.chart(lambda: coassociation_rows(result, inputs.crs.unit))
        outputs.numbers(SEED_USED=inputs.seed)
