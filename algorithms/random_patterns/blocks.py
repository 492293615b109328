"""The first stage: the map is cut into blocks, which are shuffled and then swapped."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Mask
from ..grid import filled_from_nearest
from ..rolling import roll_each
from .lattice import Bytes, Lattice, Target

FAILURES_TO_STOP = 100


class Blocks:
    """The rows and columns that do not fill a block are left to the cell swaps."""

    def __init__(self, present: Mask, valid: Mask, per_side: int) -> None:
        self._counts = [min(per_side, cells) for cells in valid.shape]
        self._size = [cells // count for cells, count in zip(valid.shape, self._counts)]
        self._holes = not valid.all()
        # A block that holds NoData must bring something to the valid cells it lands on.
        self._source = filled_from_nearest(present, valid).astype(np.uint8)

    def shuffled(self, count: int, generator: np.random.Generator) -> Bytes:
        """(patterns, rows, columns), with each block turned or mirrored, and moved.

        The cuts fall at a random place on the torus. Otherwise a patch within one block could
        only land on a lattice of places, and the left-over rows would stay as observed.
        """
        (down, across), (height, width), shape = self._counts, self._size, self._source.shape
        north, east = (generator.integers(cells, size=count) for cells in shape)
        maps = roll_each(np.broadcast_to(self._source, (count, *shape)), north, east)
        area = maps[:, : down * height, : across * width]
        blocks = area.reshape(count, down, height, across, width).swapaxes(2, 3)
        blocks = blocks.reshape(count, down * across, height, width).copy()
        for axis in (1, 2):
            chosen = generator.random(blocks.shape[:2]) < 0.5
            blocks[chosen] = np.flip(blocks[chosen], axis)
        if height == width:
            chosen = generator.random(blocks.shape[:2]) < 0.5
            blocks[chosen] = blocks[chosen].swapaxes(1, 2)
        blocks = blocks[np.arange(count)[:, None], np.argsort(generator.random(blocks.shape[:2]))]
        area[...] = (
            blocks.reshape(count, down, across, height, width).swapaxes(2, 3).reshape(area.shape)
        )
        return maps

    def swapped(
        self,
        flat: Bytes,
        lattice: Lattice,
        target: Target,
        tolerance: float,
        generator: np.random.Generator,
        stop_if_cancelled: Callable[[], object],
    ) -> Bytes:
        """Keep each swap that lowers φ, until φ < tolerance or 100 in a row fail.

        All patterns try the same two places at once. Their blocks lie in different orders, so for
        each the choice is still a random one.
        """
        mask = lattice.valid[:, None]

        def phi_of(maps: Bytes) -> np.ndarray:
            return target.phi(lattice.statistics(maps * mask if self._holes else maps))

        result, numbers = flat.copy(), np.arange(flat.shape[1])
        phi, failures = phi_of(flat), np.zeros(flat.shape[1], dtype=int)
        places = self._counts[0] * self._counts[1]
        while True:
            busy = (phi >= tolerance) & (failures < FAILURES_TO_STOP) & (places > 1)
            if busy.sum() <= 0.7 * len(busy):
                result[:, numbers] = flat
                if not busy.any():
                    return result * mask
                flat, numbers, phi, failures = (
                    flat.compress(busy, axis=1),
                    numbers[busy],
                    phi[busy],
                    failures[busy],
                )
                continue
            stop_if_cancelled()
            first, step = generator.integers((places, places - 1))
            one, other = (
                self._block(lattice.picture(flat), n % places) for n in (first, first + 1 + step)
            )
            difference = one ^ other
            one ^= difference
            other ^= difference
            tried = phi_of(flat)
            kept = busy & (tried < phi)
            difference *= (~kept).view(np.uint8)
            one ^= difference
            other ^= difference
            phi, failures = np.where(kept, tried, phi), np.where(kept, 0, failures + 1)

    def _block(self, picture: Bytes, number: int) -> Bytes:
        (row, column), (height, width) = divmod(number, self._counts[1]), self._size
        return picture[row * height : (row + 1) * height, column * width : (column + 1) * width]
