"""Time and peak memory of whole qgis_process runs on large inputs.

Usage: scripts/bench large_jobs [sites | quadrats | raster | stems]…
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd
from harness import HARVARD, machine
from random_patterns import patchy

from copattern.algorithms.grid import Grid, Surface
from copattern.layers.crs import Crs
from copattern.layers.rasters import write_surfaces

generator = np.random.default_rng(1)


def run(label: str, algorithm: str, arguments: str) -> None:
    command = [
        os.environ["QGIS_PROCESS"],
        "run",
        f"copattern:{algorithm}",
        "--",
        *arguments.split(),
    ]
    start = time.perf_counter()
    with open("log", "w+") as log:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=log, stderr=log).pid, 0)
        log.seek(0)
        if status:
            sys.exit(log.read())
    if label:
        print(
            f"| {label} | {time.perf_counter() - start:.0f} s | {usage.ru_maxrss / 1e6:.2f} GB |",
            flush=True,
        )


def save(path: str, bands: np.ndarray) -> None:
    grid = Grid(0, 0, 1, 1, *bands.shape[:0:-1])
    write_surfaces(
        path, [Surface(f"s{n}", band.astype(float), grid) for n, band in enumerate(bands)], Crs()
    )


def sites() -> None:
    x, y = generator.uniform(0, 1000, (2, 20_000))
    a = np.sin(x / 60) * np.cos(y / 45) + generator.normal(size=len(x))
    pd.DataFrame({"x": x, "y": y, "a": a, "b": a + generator.normal(size=len(x))}).to_csv(
        "sites.csv"
    )
    run("", "importcensus", "INPUT=sites.csv OUTPUT=sites.gpkg")
    run(
        "`codispersionpoints`, 20,000 sites",
        "codispersionpoints",
        "INPUT=sites.gpkg FIELD_A=a FIELD_B=b",
    )


def quadrats() -> None:
    for plot in range(72):
        save(
            f"{plot}.tif",
            np.array([patchy(28, cover, generator) for cover in np.geomspace(0.04, 0.65, 8)]),
        )
    plots = " ".join(f"INPUT={plot}.tif" for plot in range(72))
    label = "`randompatternstest`, 72 plots of 28 × 28 cells, 8 species, 999 patterns"
    run(label, "randompatternstest", f"{plots} SIMULATIONS=999 REPORT=report.html")
    commonest = ",".join(pd.read_csv(HARVARD)["sp"].value_counts().index[:10])
    run("", "importcensus", f"INPUT={HARVARD} OUTPUT=harvard.gpkg")
    run(
        "",
        "rasterizepoints",
        f"INPUT=harvard.gpkg SPECIES_FIELD=sp SPECIES={commonest} STATISTIC=1 CELL_SIZE=10 "
        "OUTPUT=ten.tif",
    )
    label = "`randompatternstest`, Harvard Forest's ten commonest species in 10 m cells"
    run(label, "randompatternstest", "INPUT=ten.tif REPORT=report.html")


def raster() -> None:
    save("large.tif", generator.integers(0, 100, (2, 4000, 4000)))
    rasters = "RASTER_A=large.tif RASTER_B=large.tif BAND_B=2"
    run(
        "`codispersion`, 4,000 × 4,000 cells, lags to 1,000",
        "codispersion",
        f"{rasters} CHART=chart.png",
    )
    run("`localcodispersion`, the same rasters", "localcodispersion", f"{rasters} WINDOW=50")


def stems() -> None:
    x, y, dbh = generator.uniform(1, (2000, 2000, 80), (2_000_000, 3)).round(2).T
    pd.DataFrame({"sp": generator.integers(1200, size=len(x)), "x": x, "y": y, "dbh": dbh}).to_csv(
        "stems.csv", index=False
    )
    run(
        "`importcensus`, 2 million stems of 1,200 species",
        "importcensus",
        "INPUT=stems.csv OUTPUT=stems.gpkg",
    )
    layer = "INPUT=stems.gpkg SPECIES_FIELD=species"
    run("`rasterizepoints`, the same stems", "rasterizepoints", layer)
    run(
        "`subcommunities`, the same stems, with no test", "subcommunities", f"{layer} SIMULATIONS=0"
    )


def main() -> None:
    print(f"Whole runs of qgis_process. {machine()}")
    jobs = {job.__name__: job for job in (sites, quadrats, raster, stems)}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or jobs:
            jobs[name]()


if __name__ == "__main__":
    main()
