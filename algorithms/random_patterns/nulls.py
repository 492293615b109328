"""The four null models for presence maps."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..notes import Notes
from ..rolling import roll_each
from .generator import PatternFit, PatternGenerator
from .quadrats import Quadrats


class PresenceNull(IntEnum):
    RANDOM_PATTERNS = 0
    RANDOM_ASSIGNMENT = 1
    RANDOM_SHIFTS = 2
    ROTATION_AND_REFLECTION = 3

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")

    def check(self, plot: Quadrats, fit: PatternFit, notes: Notes) -> None:
        if self is PresenceNull.RANDOM_PATTERNS:
            fit.check(plot.name, plot.valid.max(axis=0), notes)
        elif self is not PresenceNull.RANDOM_ASSIGNMENT and not plot.valid.all():
            raise InputError(
                f"The plot '{plot.name}' has NoData cells, and {self.label} would lose the "
                "presences that land on them. Choose random patterns as NULL_MODEL, or clip to a "
                "full rectangle."
            )

    def draw(
        self,
        present: Mask,
        valid: Mask,
        fit: PatternFit,
        count: int,
        generator: np.random.Generator,
        stop_if_cancelled: Callable[[], object],
    ) -> tuple[Mask, Floats]:
        """Maps of one species, and the φ of each; 0 where there is nothing to fit."""
        maps, fitted = np.broadcast_to(present, (count, *present.shape)), np.zeros(count)
        if present.sum() == valid.sum():
            return maps, fitted
        if self is PresenceNull.RANDOM_PATTERNS:
            drawn = PatternGenerator(present, valid, fit, stop_if_cancelled)(
                generator, range(count)
            )
            return drawn.maps, drawn.phi
        if self is PresenceNull.RANDOM_SHIFTS:
            north, east = (generator.integers(cells, size=count) for cells in present.shape)
            return roll_each(maps, north, east), fitted
        if self is PresenceNull.RANDOM_ASSIGNMENT:
            shuffled = maps.copy()
            shuffled[:, valid] = generator.permuted(maps[:, valid], axis=1)
            return shuffled, fitted
        views = [present, present[::-1], present[:, ::-1], present[::-1, ::-1]]
        if present.shape[0] == present.shape[1]:
            views += [view.T for view in views]
        return np.array(views)[generator.integers(len(views), size=count)], fitted
