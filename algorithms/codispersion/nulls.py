"""The four null models, and which simulator serves each for the data at hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..notes import Notes
from ..rasterize import GriddedStems
from .cell_nulls import CellShifts
from .spectral import MAX_EIGEN_SITES, CosineSurrogates, GraphSurrogates
from .stem_nulls import RandomLabels, RandomPlaces
from .stem_shifts import StemShifts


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


@dataclass(frozen=True)
class Simulator:
    draw: Callable[[np.random.Generator, range], Floats]  # a stack of maps for a batch
    simulations: int
    moves_nodata: bool = False  # so that the maps rest on unequal numbers of pairs


def applicable_models(
    a: GriddedStems, asked: Sequence[NullModel] | None, notes: Notes
) -> list[NullModel]:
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
    model: NullModel,
    a: GriddedStems,
    simulations: int,
    generator: np.random.Generator,
    notes: Notes,
) -> Simulator:
    """`generator` makes the draws that must be made once for all batches."""
    values = a.surface.values[a.plot.box]
    sites = int(np.isfinite(values).sum())
    complete = sites == values.size
    if model is NullModel.CSR:
        return Simulator(RandomPlaces(a), simulations)
    if model is NullModel.LABELLING:
        return Simulator(RandomLabels(a), simulations)
    if model is NullModel.TOROIDAL:
        if complete:
            return Simulator(StemShifts(a), simulations, a.measure.statistic.is_mean)
        notes.inform(
            f"The map of {a.name} has NoData, so the toroidal shift moves whole cells and weighs "
            "each shifted map by its number of pairs."
        )
        shifts = CellShifts(values, simulations, generator)
        if len(shifts) < simulations:
            notes.inform(f"The grid allows {len(shifts):,} toroidal shifts, and all were used.")
        return Simulator(shifts, len(shifts), moves_nodata=True)
    if complete:
        return Simulator(CosineSurrogates(values), simulations)
    if sites <= MAX_EIGEN_SITES:
        return Simulator(GraphSurrogates(values), simulations)
    notes.inform(
        f"The map of {a.name} has NoData and over {MAX_EIGEN_SITES:,} valid cells, so spectral "
        "randomisation fills the holes from the nearest cell while it randomises."
    )
    return Simulator(CosineSurrogates(values), simulations)
