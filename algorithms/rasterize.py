"""Stems to values in cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Integers
from .errors import InputError
from .grid import Surface
from .measures import Measure
from .notes import Notes, counted
from .plot import Plot
from .stems import UNNAMED, Stems

MAX_VALUES = 400_000_000


@dataclass(frozen=True)
class GriddedStems:
    """Stems in the whole cells of a plot, and what to measure on them."""

    name: str
    stems: Stems
    cells: Integers
    plot: Plot
    measure: Measure

    @cached_property
    def surface(self) -> Surface:
        grid = self.plot.grid
        values = self.measure.of_stems(self.stems, self.cells, grid.size).reshape(grid.shape)
        return Surface(self.name, np.where(self.plot.whole, values, np.nan), grid)


def grid_species(
    stems: Stems, name: str, plot: Plot, measure: Measure, notes: Notes
) -> GriddedStems:
    """One species, ready to be mapped or randomised."""
    if measure.statistic.is_diversity:
        raise InputError(
            f"The {measure.statistic.label} describes a community, not one species. "
            "Choose a count, presence, basal area or mark STATISTIC."
        )
    name = stems.names[stems.code_of(name)]
    label = f" of {name}"
    placed, cells = plot.place(measure.usable(stems.of(name), label, notes), label, notes)
    if not len(placed):
        raise InputError(
            f"No stem of {name} lies in the plot's whole cells. Choose another species, or check "
            "EXTENT and BOUNDARY."
        )
    return GriddedStems(name, placed, cells, plot, measure)


def grid_pair(
    stems: Stems, names: Sequence[str], plot: Plot, measure: Measure, notes: Notes
) -> list[GriddedStems]:
    warn_of_unnamed(stems, notes)
    return [grid_species(stems, name, plot, measure, notes) for name in names]


def rasterize(
    stems: Stems, plot: Plot, measure: Measure, *, species: Sequence[str] = (), notes: Notes
) -> list[Surface]:
    """A surface for each species, or a single one for diversity or for stems without species."""
    if not stems.names and (species or measure.statistic.is_diversity):
        need = "SPECIES" if species else f"The {measure.statistic.label}"
        raise InputError(f"{need} needs the field that names the species. Give SPECIES_FIELD.")
    codes = [stems.code_of(name) for name in species] or list(range(len(stems.names)))
    pooled = not stems.names or measure.statistic.is_diversity
    if not pooled and len(codes) * plot.grid.size > MAX_VALUES:
        raise InputError(
            f"{len(codes):,} species on {plot.grid.size:,} cells pass the limit of {MAX_VALUES:,} "
            "values. Increase CELL_SIZE, or list fewer SPECIES."
        )
    if stems.names:
        warn_of_unnamed(stems, notes)
        stems = stems.where(np.isin(stems.species, codes))
    stems, cells = plot.place(measure.usable(stems, "", notes), "", notes)
    if pooled:
        return [GriddedStems(measure.statistic.name.lower(), stems, cells, plot, measure).surface]
    members = (np.flatnonzero(stems.species == code) for code in codes)
    return [
        GriddedStems(stems.names[code], stems.where(own), cells[own], plot, measure).surface
        for code, own in zip(codes, members)
    ]


def warn_of_unnamed(stems: Stems, notes: Notes) -> None:
    if unnamed := int((stems.species == UNNAMED).sum()):
        notes.warn(f"Left out {counted(unnamed, 'stem')} with no species name.")
