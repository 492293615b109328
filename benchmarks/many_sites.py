"""Time and peak memory of `codispersionpoints` on 20,000 sites, as a whole run of qgis_process."""

from __future__ import annotations

import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import geopandas
import numpy as np
from harness import machine

SITES = 20_000


def main() -> None:
    generator = np.random.default_rng(1)
    x, y = generator.uniform(0, 1000, (2, SITES))
    a = np.sin(x / 60) * np.cos(y / 45) + generator.normal(size=SITES)
    columns = {"a": a, "b": a + generator.normal(size=SITES)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sites.gpkg"
        geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(x, y)).to_file(path)
        command = [os.environ["QGIS_PROCESS"], "run", "copattern:codispersionpoints", "--"]
        start = time.perf_counter()
        subprocess.run(
            [*command, f"INPUT={path}", "FIELD_A=a", "FIELD_B=b"], check=True, capture_output=True
        )
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
    print(f"Codispersion of {SITES:,} sites, with cross-validation. {machine()}")
    print(f"  {seconds:.0f} s, peak {peak:.0f} MB with QGIS; target 1,000 MB")


if __name__ == "__main__":
    main()
