"""A simulated stand of the paper's size, beside R. R's time is scaled up from a few rounds.

R's whole job is 1,000 shifted forests for the spread, which also serve as its random forests, and
the clustering of each. Ours also makes the density maps.
"""

from __future__ import annotations

import resource
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Timing, machine, require_agreement, run_r, timed

from copattern.algorithms.grid import Bounds
from copattern.algorithms.montecarlo import Runner
from copattern.algorithms.notes import Notes
from copattern.algorithms.plot_layout import lay_out_plot
from copattern.algorithms.rectangle import Rectangle
from copattern.algorithms.simulate.stands import Process, Stand, StandOptions, simulate_stand
from copattern.algorithms.stems import Stems
from copattern.algorithms.subcommunities.clustering import (
    Clustering,
    ClusterOptions,
    cluster_species,
)
from copattern.algorithms.subcommunities.coassociation import Coassociation, coassociation
from copattern.algorithms.subcommunities.density import densities_in_plot
from copattern.algorithms.subcommunities.forest import forest_of
from copattern.algorithms.window import Window

WINDOW = Window(Bounds(0, 0, 1000, 500))
ROUNDS = 10


def stand(species: int, count: int) -> Stand:
    options = StandOptions(Process.THOMAS, count, species, groups=5, cluster_sd=15)
    return simulate_stand(WINDOW.bounds, options, np.random.default_rng(1), Notes())


def matrix(stems: Stems) -> Coassociation:
    forest = forest_of(stems, Rectangle.of(WINDOW, Notes()), 10, Notes())
    return coassociation(forest, runner=Runner(1), notes=Notes())


def whole_job(stems: Stems, forests: int) -> Clustering:
    densities_in_plot(stems, (), lay_out_plot(stems, window=WINDOW, notes=Notes()), Notes())
    return cluster_species(matrix(stems), ClusterOptions(forests=forests), Runner(1), Notes())


def main() -> None:
    stems = stand(141, 35_000).stems
    with tempfile.TemporaryDirectory() as folder:
        table, sigma = Path(folder) / "stand.csv", Path(folder) / "sigma.txt"
        names = np.array(stems.names)[stems.species]
        pd.DataFrame({"x": stems.x, "y": stems.y, "species": names}).to_csv(table)
        peer = run_r("subcommunities.R", table, ROUNDS, sigma)
        others = ~np.eye(141, dtype=bool)
        require_agreement(matrix(stems).sigma[others], np.loadtxt(sigma)[others], "σ")
    shifts = Timing.of([1000 * seconds for seconds in peer["shift"]])
    whole = Timing.of(list(1000 * np.add(peer["shift"], peer["cluster"])))
    print(f"Subcommunities of 141 species and 35,000 stems. {machine()}")
    for name, theirs, ours, target in (
        ("matrix", shifts, timed(lambda: matrix(stems), 5), 300),
        ("whole job", whole, timed(lambda: whole_job(stems, 999), 1), 15),
    ):
        print(
            f"  {name}: R {theirs}; CoPattern {ours}; {theirs.median / ours.median:.0f} times; "
            f"target {target}"
        )

    large = timed(lambda: whole_job(stand(1200, 350_000).stems, 2), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"  1,200 species and 350,000 stems, 2 random forests: {large.median:.0f} s, peak "
        f"{peak:.0f} MB; target 4,000"
    )


if __name__ == "__main__":
    main()
