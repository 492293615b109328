"""Hemlock against white pine at Harvard Forest: 199 toroidal shifts, beside spatstat and gstat.

Both sides start from stems in memory, and end with p-values. Ours adds the test over all lags.
"""

from __future__ import annotations

import numpy as np
from harness import (
    HARVARD,
    Timing,
    census,
    machine,
    peak_megabytes,
    require_agreement,
    run_r,
    timed,
)

from copattern.algorithms.codispersion.estimator import Estimator
from copattern.algorithms.codispersion.lags import LagOptions
from copattern.algorithms.codispersion.null_results import NullModelTest
from copattern.algorithms.codispersion.null_test import null_model_test
from copattern.algorithms.codispersion.nulls import NullModel
from copattern.algorithms.codispersion.stem_shifts import StemShifts
from copattern.algorithms.grid import Bounds
from copattern.algorithms.measures import Measure
from copattern.algorithms.montecarlo import Runner
from copattern.algorithms.notes import Notes
from copattern.algorithms.plot_layout import lay_out_plot
from copattern.algorithms.rasterize import GriddedStems, grid_named
from copattern.algorithms.significance import Chance
from copattern.algorithms.stems import Stems
from copattern.algorithms.window import Window

SIMULATIONS = 199
TARGET = 100


def gridded(stems: Stems) -> list[GriddedStems]:
    plot = lay_out_plot(stems, window=Window(Bounds(0, 0, 700, 500)), cell_size=20, notes=Notes())
    return grid_named(stems, ("tsugca", "pinust"), plot, Measure(), Notes())


def toroidal_test(stems: Stems, workers: int) -> NullModelTest:
    a, b = gridded(stems)
    return null_model_test(
        a,
        b.surface,
        LagOptions(max_lag=120).resolve(a.plot.window.bounds, a.plot.grid.cell, Notes()),
        models=[NullModel.TOROIDAL],
        chance=Chance(SIMULATIONS),
        runner=Runner(seed=1, workers=workers),
        notes=Notes(),
    )


def main() -> None:
    stems = census()
    peer = run_r("toroidal_test.R", HARVARD, SIMULATIONS, 3)
    observed = toroidal_test(stems, 1).observed
    require_agreement(observed.values, peer["observed"], "the observed map")
    moved = StemShifts(gridded(stems)[0]).shifted(np.array([[123.4567, 321.9876]]) / 20)
    shifted = Estimator(observed.b, observed.a.valid, observed.lags)(moved).codispersion[0]
    require_agreement(shifted, peer["shifted"], "a shifted map")

    theirs = Timing.of(peer["seconds"])
    print(f"Toroidal test, {SIMULATIONS} simulations. Target: {TARGET} times. {machine()}")
    print(f"  spatstat and gstat:     {theirs}")
    for workers in (1, 2):
        ours = timed(lambda workers=workers: toroidal_test(stems, workers), 21)
        peak = peak_megabytes(lambda workers=workers: toroidal_test(stems, workers))
        ratio = theirs.median / ours.median
        print(f"  CoPattern, {workers} thread(s): {ours}, {ratio:.0f} times, {peak:.0f} MB")


if __name__ == "__main__":
    main()
