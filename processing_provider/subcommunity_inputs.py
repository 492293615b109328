"""The parameters of the subcommunity algorithms, read and put through their steps."""

from __future__ import annotations

from typing import NamedTuple

from ..algorithms.arrays import Floats
from ..algorithms.plot_layout import lay_out_plot
from ..algorithms.rectangle import Rectangle, window_around
from ..algorithms.stems import Stems
from ..algorithms.subcommunities.clustering import ClusterOptions, cluster_species
from ..algorithms.subcommunities.coassociation import coassociation
from ..algorithms.subcommunities.density import species_densities
from ..algorithms.subcommunities.forest import Forest, common_species, forest_of
from ..algorithms.subcommunities.maps import Subcommunities, Weighting
from ..algorithms.window import Window
from ..layers.traits import join_traits
from .inputs import Inputs

PAPERS_RADIUS = 10  # metres


class Census(NamedTuple):
    stems: Stems  # of the common species, in the plot
    window: Window
    forest: Forest


def read_census(inputs: Inputs, fewest_species: int) -> Census:
    stems, notes = inputs.stems(), inputs.notes
    window = inputs.window() or window_around(stems, notes)
    plot = Rectangle.of(window, notes)
    radius = inputs.optional_number("RADIUS")
    if radius is None:
        radius = PAPERS_RADIUS / inputs.crs.metres
        notes.inform(
            f"No RADIUS was given, so it is {radius:g} {inputs.crs.unit}, the paper's 10 m."
        )
    stems = common_species(
        plot.inside(stems, notes), inputs.integer("MIN_COUNT"), fewest_species, notes
    )
    return Census(stems, window, forest_of(stems, plot, radius, notes))


def find_subcommunities(inputs: Inputs) -> Subcommunities:
    """Everything that can be refused is read before the long steps."""
    notes = inputs.notes
    options = ClusterOptions(
        clusters=inputs.optional_integer("CLUSTERS"),
        max_clusters=inputs.integer("MAX_CLUSTERS"),
        restarts=inputs.integer("RESTARTS"),
        forests=inputs.integer("SIMULATIONS"),
        alpha=inputs.number("ALPHA"),
    )
    weighting = Weighting(inputs.choice("WEIGHTING"))
    if weighting is not Weighting.BASAL_AREA:
        inputs.warn_if_unused("MARK_FIELD", "WEIGHTING is not by basal area")
    stems, window, forest = read_census(inputs, fewest_species=3)
    options.largest_k(len(stems.names), notes)
    plot = lay_out_plot(
        stems, window=window, cell_size=inputs.optional_number("CELL_SIZE"), notes=notes
    )
    weights, traits, runner = (
        weighting.of_species(stems, notes),
        _traits(inputs, stems),
        inputs.runner(),
    )

    densities = species_densities(
        stems, range(len(stems.names)), plot, notes, inputs.stop_if_cancelled
    )
    association = coassociation(
        forest, shifts=inputs.integer("SHIFTS"), runner=runner.between(0, 0.1), notes=notes
    )
    clustering = cluster_species(association, options, runner.between(0.1, 0.95), notes)
    return Subcommunities(clustering, densities.surfaces, weights, traits, runner.between(0.95, 1))


def _traits(inputs: Inputs, stems: Stems) -> dict[str, Floats]:
    if "TRAITS" not in inputs.vectors:
        for name in ("TRAIT_SPECIES_FIELD", "TRAIT_FIELDS"):
            inputs.warn_if_unused(name, "no TRAITS were given")
        return {}
    key, fields = inputs.text("TRAIT_SPECIES_FIELD") or None, inputs.fields("TRAIT_FIELDS")
    table = inputs.vectors["TRAITS"].columns(also=[*filter(None, [key]), *fields])
    return join_traits(table, stems.names, key=key, fields=fields, notes=inputs.notes)
