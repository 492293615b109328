"""k-means with many restarts, all advanced by one matrix product on the Gram matrix."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..arrays import Floats, Integers, Mask
from ..matmul import matmul

MAX_STEPS = 100
CANDIDATES = 4
VALUES_AT_ONCE = 4_000_000


class Partition(NamedTuple):
    labels: Integers  # from 0
    distances: Floats  # of each row from its centroid

    @property
    def dispersion(self) -> float:
        """D(k), the sum of the unsquared distances."""
        return float(self.distances.sum())


def best_partitions(
    rows: Floats, ks: Sequence[int], restarts: int, generator: np.random.Generator
) -> list[Partition]:
    """For each k, the best by D(k) of Lloyd's iteration from `restarts` random starts."""
    centred = rows - rows.mean(axis=0)
    # Single precision only steers the search; D is computed anew from the labels.
    gram = matmul(centred, centred.T).astype(np.float32)
    squared = (gram.diagonal()[:, None] + gram.diagonal() - 2 * gram).clip(0)
    starts = _spread_out_starts(squared, max(ks), restarts, generator)
    best = []
    for k in ks:
        size = max(1, VALUES_AT_ONCE // (k * len(rows)))
        blocks = (starts[:k, first : first + size] for first in range(0, restarts, size))
        found = [_partition(centred, _lloyd(gram, squared[block]), k) for block in blocks]
        best.append(min(found, key=lambda each: each.dispersion))
    return best


def _spread_out_starts(
    squared: Floats, count: int, restarts: int, generator: np.random.Generator
) -> Integers:
    """(count, restarts) rows by greedy k-means++.

    A few rows are drawn, with odds of their squared distance from the starts so far, and the one
    that leaves all rows nearest to a start is kept.
    """
    starts, each = [generator.integers(len(squared), size=restarts)], np.arange(restarts)
    nearest = squared[starts[0]]
    for _ in range(1, count):
        odds = np.cumsum(nearest, axis=1)
        drawn = (odds <= generator.random((CANDIDATES, restarts, 1)) * odds[:, -1:]).sum(axis=2)
        drawn = np.minimum(drawn, len(squared) - 1)
        nearer = np.minimum(nearest, squared[drawn])
        best = nearer.sum(axis=2).argmin(axis=0)
        starts.append(drawn[best, each])
        nearest = nearer[best, each]
    return np.array(starts)


def _lloyd(gram: np.ndarray, first_distances: Floats) -> Integers:
    """The labels of the best restart. Arrays are by (cluster, restart, row)."""
    members: Mask = first_distances == first_distances.min(axis=0)
    best, least = members[:, 0], np.inf
    for step in range(MAX_STEPS):
        weights = members.astype(np.float32)
        sizes = np.einsum("kri->kr", weights)
        weights /= np.maximum(sizes, 1)[..., None]
        # A row's squared distance from a centroid is its own norm less twice this.
        closeness = matmul(weights, gram)
        half_norms = np.einsum("kri,kri->kr", closeness, weights) / 2
        half_norms[sizes == 0] = np.inf
        closeness -= half_norms[..., None]
        closest = closeness.max(axis=0)
        previous, members = members, closeness == closest
        moving = (members != previous).any(axis=0).any(axis=1) & (step < MAX_STEPS - 1)
        if not moving.all():
            sums = np.sqrt((gram.diagonal() - 2 * closest[~moving]).clip(0)).sum(axis=1)
            if sums.min() < least:
                best, least = members[:, np.flatnonzero(~moving)[sums.argmin()]], sums.min()
            if not moving.any():
                break
            members = members[:, moving]
    return best.argmax(axis=0)


def _partition(rows: Floats, labels: Integers, k: int) -> Partition:
    """An empty cluster takes the row that is farthest from its centroid and not alone."""
    while True:
        members = labels == np.arange(k)[:, None]
        sizes = members.sum(axis=1)
        centroids = matmul(members, rows) / np.maximum(sizes, 1)[:, None]
        distances = np.linalg.norm(rows - centroids[labels], axis=1)
        if sizes.all():
            return Partition(labels, distances)
        labels[np.where(sizes[labels] > 1, distances, -1).argmax()] = sizes.argmin()


def renumbered_like(labels: Integers, model: Integers) -> Integers:
    """The same groups, numbered to agree with the model's as far as possible."""
    count = int(max(labels.max(), model.max())) + 1
    shared = np.bincount(labels * count + model, minlength=count * count).reshape(count, count)
    return linear_sum_assignment(shared, maximize=True)[1][labels]
