"""What is measured in a cell: counts, basal area, marks or diversity."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from .arrays import Floats, Integers
from .errors import InputError
from .notes import Notes, counted
from .stems import Stems


class Statistic(IntEnum):
    COUNT = 0
    PRESENCE = 1
    TOTAL_BASAL_AREA = 2
    MEAN_BASAL_AREA = 3
    SUM_OF_MARKS = 4
    MEAN_OF_MARKS = 5
    RICHNESS = 6
    SHANNON = 7
    INVERSE_SIMPSON = 8

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def is_abundance(self) -> bool:
        return self in (Statistic.COUNT, Statistic.PRESENCE, Statistic.TOTAL_BASAL_AREA)

    @property
    def is_basal_area(self) -> bool:
        return self in (Statistic.TOTAL_BASAL_AREA, Statistic.MEAN_BASAL_AREA)

    @property
    def is_mean(self) -> bool:
        return self in (Statistic.MEAN_BASAL_AREA, Statistic.MEAN_OF_MARKS)

    @property
    def uses_marks(self) -> bool:
        return self.is_basal_area or self in (Statistic.SUM_OF_MARKS, Statistic.MEAN_OF_MARKS)

    @property
    def is_diversity(self) -> bool:
        return self in (Statistic.RICHNESS, Statistic.SHANNON, Statistic.INVERSE_SIMPSON)


_LABELS = (
    "count",
    "presence",
    "total basal area (m²)",
    "mean basal area (m²)",
    "sum of marks",
    "mean of marks",
    "species richness",
    "Shannon diversity",
    "inverse Simpson diversity",
)


class DiameterUnit(IntEnum):
    CM = 0
    MM = 1
    M = 2
    INCH = 3

    @property
    def label(self) -> str:
        return self.name.lower()

    @property
    def metres(self) -> float:
        return (0.01, 0.001, 1.0, 0.0254)[self]


@dataclass(frozen=True)
class Measure:
    statistic: Statistic = Statistic.COUNT
    unit: DiameterUnit = DiameterUnit.CM
    empty_as_zero: bool = False

    def quantity(self, mark_field: str) -> str:
        """What the cells hold, for a chart."""
        return self.statistic.label.replace("marks", mark_field)

    def warn_of_unused(self, *, has_marks: bool, notes: Notes) -> None:
        statistic = self.statistic
        unused = {
            "MARK_FIELD": has_marks and not statistic.uses_marks,
            "DBH_UNIT": self.unit is not DiameterUnit.CM and not statistic.is_basal_area,
            "EMPTY_AS_ZERO": self.empty_as_zero
            and not (statistic.is_mean or statistic is Statistic.INVERSE_SIMPSON),
        }
        for name in filter(unused.get, unused):
            notes.warn(f"{name} has no effect, since STATISTIC is the {statistic.label}.")

    def usable(self, stems: Stems, label: str, notes: Notes) -> Stems:
        """The stems that have what the statistic needs. The rest are counted in a warning."""
        if not self.statistic.uses_marks:
            return stems
        if stems.marks is None:
            raise InputError(
                f"The {self.statistic.label} needs a diameter or other mark. Give MARK_FIELD."
            )
        usable, lack = np.isfinite(stems.marks), "no mark"
        if self.statistic.is_basal_area:
            usable, lack = usable & (stems.marks >= 0), "a missing or negative diameter"
        if len(stems) and not usable.any():
            raise InputError(f"Every stem{label} has {lack}. Check MARK_FIELD.")
        if lost := int((~usable).sum()):
            notes.warn(f"Left out {counted(lost, 'stem')}{label} with {lack}.")
        return stems.where(usable)

    def weights(self, stems: Stems) -> Floats | None:
        """What each stem adds to its cell, if not 1."""
        if stems.marks is None or not self.statistic.uses_marks:
            return None
        if self.statistic.is_basal_area:
            return np.pi * (stems.marks * self.unit.metres / 2) ** 2
        return stems.marks

    def totals(self, cells: Integers, weights: Floats | None, size: int) -> Floats:
        """The additive part of the statistic, as (1, size), or (2, size) with counts for a mean."""
        terms = [weights, None] if self.statistic.is_mean else [weights]
        return np.array([np.bincount(cells, term, size) for term in terms], dtype=float)

    def finish(self, totals: Floats) -> Floats:
        """The statistic from `totals`, whose terms lie along the first axis."""
        if self.statistic is Statistic.PRESENCE:
            return (totals[0] > 0).astype(float)
        if self.statistic.is_mean:
            return self._ratio(totals[0], totals[1])
        return totals[0]

    def of_stems(self, stems: Stems, cells: Integers, size: int) -> Floats:
        """The statistic in each of `size` cells or plots, given the one that each stem is in."""
        if not self.statistic.is_diversity:
            return self.finish(self.totals(cells, self.weights(stems), size))
        kinds = len(stems.names)
        groups, counts = np.unique(cells * kinds + stems.species, return_counts=True)
        cell = groups // kinds
        richness = np.bincount(cell, minlength=size).astype(float)
        share = counts / np.bincount(cells, minlength=size)[cell]
        if self.statistic is Statistic.SHANNON:
            return np.bincount(cell, share * np.log(1 / share), size).astype(float)
        if self.statistic is Statistic.INVERSE_SIMPSON:
            return self._ratio(np.ones(size), np.bincount(cell, share**2, size).astype(float))
        return richness

    def _ratio(self, top: Floats, bottom: Floats) -> Floats:
        empty = np.full(top.shape, 0.0 if self.empty_as_zero else np.nan)
        return np.divide(top, bottom, out=empty, where=bottom > 0)
