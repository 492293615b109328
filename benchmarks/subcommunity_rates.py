"""The subcommunity figures in docs/error-rates.md. Usage: scripts/bench subcommunity_rates [STANDS]

The stands are small, and have 99 random forests and 20 restarts, so that hundreds can be run.
"""

from __future__ import annotations

import sys
from collections import Counter
from functools import partial

import numpy as np
from sklearn.metrics import adjusted_rand_score
from subcommunities import stand

from copattern.algorithms.grid import Bounds
from copattern.algorithms.montecarlo import Runner
from copattern.algorithms.notes import Notes
from copattern.algorithms.rectangle import Rectangle
from copattern.algorithms.subcommunities.clustering import ClusterOptions, cluster_species
from copattern.algorithms.subcommunities.coassociation import coassociation
from copattern.algorithms.subcommunities.forest import common_species, forest_of
from copattern.algorithms.window import Window

WINDOW = Window(Bounds(0, 0, 500, 400))


def trial(groups: int, generator: np.random.Generator, batch: range) -> tuple[int | None, float]:
    """The significant number of groups, and the adjusted Rand index at the planted number."""
    planted, notes, runner = (
        stand(60, 10_000, groups, batch.start, WINDOW),
        Notes(),
        Runner(batch.start, 1),
    )
    stems = common_species(planted.stems, 10, 3, notes)
    association = coassociation(
        forest_of(stems, Rectangle.of(WINDOW, notes), 10, notes), runner=runner, notes=notes
    )
    options = ClusterOptions(max_clusters=2 * groups, restarts=20, forests=99)
    result = cluster_species(association, options, runner, notes)
    truth = planted.groups[np.isin(planted.stems.names, stems.names)]
    return result.significant, adjusted_rand_score(truth, result.partitions[groups - 1].labels)


def main() -> None:
    stands = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for groups, count in ((1, stands), (4, stands // 2)):
        found, scores = zip(*Runner().run(partial(trial, groups), count, batch_size=1))
        print(
            f"{groups} planted, {count} stands: significant groups {sorted(Counter(found).items())}"
        )
        if groups > 1:
            print(
                f"  adjusted Rand index: median {np.median(scores):.2f}, least {min(scores):.2f}, "
                f"{np.mean(np.array(scores) >= 0.9):.0%} at 0.9 or more"
            )


if __name__ == "__main__":
    main()
