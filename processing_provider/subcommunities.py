from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups
from .base import SUBCOMMUNITIES, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class Subcommunities(Algorithm):
    """Finds groups of species that grow together, how many the data support, and where they lie.

    Species are clustered by their co-associations with all others (Flügge et al. 2014). Each
    further group is tested against random forests, in which every species is shifted on its own.

    To compare adults with juveniles, run it twice with a filter on the diameter and the same
    extent.
    """

    ID = "subcommunities"
    TITLE = "Find subcommunities"
    GROUP = SUBCOMMUNITIES
    TAGS = ("k-means", "cluster", "habitat", "assemblage", "community", "traits", "flugge")
    NEEDS = ("scipy.cluster.hierarchy",)

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *groups.stems(),
            *groups.plot(),
            *groups.neighbourhoods(),
            *self._clustering(),
            groups.seed(),
            *map(declare.advanced, self._weights_and_traits()),
            *groups.compute(),
            declare.raster_output(
                "OUTPUT",
                "Dominant subcommunity",
                "Band 1 is for the chosen k; the others for each other k from 2.",
            ),
            declare.raster_output(
                "DENSITY", "Subcommunity density", "A band for each group.", main=False
            ),
            declare.table_output("MEMBERS", "Members", "Each species' group and its stability."),
            declare.table_output(
                "STEPS", "Steps", "The gain from each k to the next, and its test."
            ),
            declare.table_output("SUMMARY", "Groups and traits", "A row for each group and trait."),
            groups.chart(),
            groups.report(),
        )
        self.declare_results(
            declare.number_result("SIGNIFICANT_CLUSTERS", "Significant number of groups"),
            declare.number_result("CLUSTERS_USED", "Number of groups mapped"),
            groups.seed_used(),
            groups.finding(),
        )

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.subcommunities.analysis import find_subcommunities
        from ..ui.styles import amount_style, category_style
        from ..ui.subcommunity_report import subcommunity_report
        from . import subcommunity_inputs as read

        options, community = read.cluster_options(inputs), read.community(inputs)
        result = find_subcommunities(
            community,
            options,
            cell_size=inputs.optional_number("CELL_SIZE"),
            shifts=inputs.integer("SHIFTS"),
            weighting=read.weighting(inputs),
            traits=read.traits(inputs, community.stems),
            runner=inputs.runner(),
            notes=inputs.notes,
        )
        clustering, density = result.clustering, result.density(result.clustering.k)
        style = category_style("Subcommunity", clustering.k)
        outputs.raster("OUTPUT", list(result.dominant.values()), style, "Dominant subcommunity")
        outputs.raster("DENSITY", density, amount_style(density[0].values), "Subcommunity density")
        outputs.table("MEMBERS", result.members)
        outputs.table("STEPS", clustering.steps)
        outputs.table("SUMMARY", result.summary)
        outputs.numbers(
            SIGNIFICANT_CLUSTERS=clustering.significant,
            CLUSTERS_USED=clustering.k,
            SEED_USED=inputs.seed,
        )
        outputs.report(subcommunity_report(result, inputs.crs.unit))

    def _clustering(self) -> list[declare.Parameter]:
        return [
            declare.whole_number(
                "CLUSTERS", "Groups to map", "Default: the most that are significant."
            ),
            declare.whole_number(
                "MAX_CLUSTERS",
                "Most groups to try",
                "Each k up to this is clustered.",
                default=12,
                least=2,
            ),
            declare.advanced(
                declare.whole_number(
                    "RESTARTS", "Restarts", "Of k-means, for each k and forest.", default=100
                )
            ),
            declare.whole_number(
                "SIMULATIONS",
                "Simulations",
                "Random forests, in which each species is shifted on its own. 0 skips the test.",
                default=999,
                least=0,
            ),
            groups.alpha(0.01),
        ]

    def _weights_and_traits(self) -> list[declare.Parameter]:
        return [
            declare.choice(
                "WEIGHTING",
                "Weight of a species",
                groups.WEIGHTINGS,
                "In its group's density. It does not affect the groups.",
            ),
            declare.field("MARK_FIELD", "Diameter", "For weights by basal area.", optional=True),
            declare.table("TRAITS", "Traits", "A table with a row for each species."),
            declare.field(
                "TRAIT_SPECIES_FIELD",
                "Species field of the traits",
                "Default: the field that names the most species.",
                parent="TRAITS",
                optional=True,
            ),
            declare.fields(
                "TRAIT_FIELDS", "Traits to test", "Default: all fields of numbers.", "TRAITS"
            ),
        ]
