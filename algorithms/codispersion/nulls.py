"""The four null models, and which simulator serves each for the data at hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Union

from ..errors import InputError
from ..grid import Box, Surface, box_around
from ..montecarlo import Runner
from ..notes import Notes
from ..rasterize import GriddedStems
from .cell_nulls import CellShifts, CellShuffles
from .spectral import Draw, surrogates_on_grid
from .stem_nulls import RandomLabels, RandomPlaces
from .stem_shifts import StemShifts

Subject = Union[GriddedStems, Surface]  # what is randomised


class NullModel(IntEnum):
    CSR = 0
    TOROIDAL = 1
    SPECTRAL = 2
    LABELLING = 3

    @property
    def key(self) -> str:
        """The name in tables and on bands."""
        return self.name.lower()

    @property
    def label(self) -> str:
        return (
            "complete spatial randomness",
            "toroidal shift",
            "spectral randomisation",
            "random labelling",
        )[self]


RASTER_MODELS = (NullModel.CSR, NullModel.TOROIDAL, NullModel.SPECTRAL)


@dataclass(frozen=True)
class Simulator:
    model: NullModel
    draw: Draw  # a stack of maps of the subject's box
    simulations: int
    moves_nodata: bool = False  # so that the maps rest on unequal numbers of pairs


def surface_of(a: Subject) -> Surface:
    return a if isinstance(a, Surface) else a.surface


def box_of(a: Subject) -> Box:
    """NoData around the edges is no part of the torus."""
    return box_around(a.valid) if isinstance(a, Surface) else a.plot.box


def applicable_models(
    a: Subject, asked: Sequence[NullModel] | None, notes: Notes
) -> list[NullModel]:
    if isinstance(a, Surface):
        if NullModel.LABELLING in (asked or ()):
            raise InputError("Random labelling needs stems. Choose NULL_MODELS from 0 to 2.")
        return sorted(set(asked or RASTER_MODELS))
    models = sorted(set(asked or NullModel))
    if NullModel.LABELLING in models and not a.measure.statistic.uses_marks:
        reason = f"it permutes marks, and the {a.measure.statistic.label} uses none"
        if len(models) == 1:
            raise InputError(
                f"Random labelling does not apply: {reason}. Choose other NULL_MODELS, or a "
                "STATISTIC of basal area or marks."
            )
        models.remove(NullModel.LABELLING)
        (notes.warn if asked else notes.inform)(f"Random labelling was skipped: {reason}.")
    return models


def simulator_for(
    model: NullModel, a: Subject, simulations: int, runner: Runner, notes: Notes
) -> Simulator:
    surface = surface_of(a).cut(box_of(a))
    complete = bool(surface.valid.all())
    if model is NullModel.SPECTRAL:
        return Simulator(model, surrogates_on_grid(surface, notes), simulations)
    if isinstance(a, GriddedStems):
        if model is not NullModel.TOROIDAL:
            kind = RandomPlaces if model is NullModel.CSR else RandomLabels
            return Simulator(model, kind(a), simulations)
        if complete:
            return Simulator(
                model, StemShifts(a, simulations), simulations, a.measure.statistic.is_mean
            )
    if model is NullModel.CSR:
        return Simulator(model, CellShuffles(surface.values), simulations)
    if not complete:
        notes.inform(
            "The randomised map has NoData, so the toroidal shift moves whole cells and weighs "
            "each shifted map by its number of pairs."
        )
    shifts = CellShifts(surface.values, simulations, runner.generator((model,)))
    if len(shifts) < simulations:
        notes.inform(f"The grid allows {len(shifts):,} toroidal shifts, and all were used.")
    return Simulator(model, shifts, len(shifts), moves_nodata=not complete)
