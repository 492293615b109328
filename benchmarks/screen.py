"""All pairs of the Harvard Forest species with 50 stems or more, beside testing them one by one.

The one-by-one cost is taken from a sample of the pairs, whose p-values must equal the screen's.
"""

from __future__ import annotations

import time

import numpy as np
from harness import census, machine, require_agreement

from copattern.algorithms.codispersion.lags import LagOptions
from copattern.algorithms.codispersion.null_test import null_model_test
from copattern.algorithms.codispersion.screen import screen_pairs
from copattern.algorithms.measures import Measure
from copattern.algorithms.montecarlo import Runner
from copattern.algorithms.notes import Notes
from copattern.algorithms.plot_layout import lay_out_plot
from copattern.algorithms.rasterize import grid_candidates

SAMPLED_PAIRS = 20


def main() -> None:
    stems, notes, runner = census(), Notes(), Runner(seed=1)
    plot = lay_out_plot(stems, cell_size=20, notes=notes)
    lags = LagOptions(max_lag=120).resolve(plot.window.bounds, plot.grid.cell, notes)
    species = grid_candidates(stems, plot, Measure(), min_count=50, notes=notes)
    start = time.perf_counter()
    screen = screen_pairs(species, [], lags, runner=runner, notes=notes)
    together = time.perf_counter() - start

    gridded, alone = {each.name: each.gridded for each in species}, []
    for index in np.linspace(0, len(screen.pairs) - 1, SAMPLED_PAIRS).astype(int):
        pair, start = screen.pairs[index], time.perf_counter()
        test = null_model_test(
            gridded[pair.a],
            gridded[pair.b].surface,
            lags,
            models=screen.models,
            chance=screen.chance,
            runner=runner,
            notes=notes,
        )
        alone.append(time.perf_counter() - start)
        require_agreement(*(list(each.p_by_model.values()) for each in (pair, test)), "a p-value")

    each = together / len(screen.pairs)
    print(
        f"Screen of {len(species)} species, {len(screen.pairs)} pairs, "
        f"{screen.chance.simulations:,} simulations. {machine()}"
    )
    print(f"  one by one: {np.mean(alone):.3g} s a pair ({min(alone):.3g} to {max(alone):.3g})")
    print(f"  screen:     {each:.3g} s a pair, {together:.0f} s in all")
    print(f"  ratio:      {np.mean(alone) / each:.1f}; target 5")


if __name__ == "__main__":
    main()
