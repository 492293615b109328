import numpy as np
import pytest
import rasterio
from numpy.testing import assert_equal
from qgis.core import QgsProcessingException

from support import ROOT, make, shared
from support.files import EAST, NORTH, read_raster, write_raster
from support.in_qgis import Log, columns_of, command_line, run


def test_patterns_are_georeferenced_and_keep_the_holes(tmp_path):
    observed = np.where(np.eye(28), 255, 3 * make.patchy(0)).astype("uint8")
    path = write_raster(tmp_path / "quadrats.tif", [0 * observed, observed], nodata=255)
    results = run(
        "randompatterns", INPUT=path, BAND=2, TABLE="memory:", REPORT=tmp_path / "r.html", SEED=1
    )
    patterns = read_raster(results["OUTPUT"])
    assert_equal(np.isnan(patterns), np.broadcast_to(np.eye(28), (19, 28, 28)))
    assert_equal(np.nansum(patterns, axis=(1, 2)), (observed == 3).sum())
    with rasterio.open(results["OUTPUT"]) as dataset:
        assert (dataset.bounds[:2], dataset.crs.to_epsg()) == ((EAST, NORTH), 32617)
    assert " ".join(columns_of(results["TABLE"])) == "pattern edge corner open solid phi converged"
    assert results["CONVERGED"] == 19
    assert "Among random shifts" in (tmp_path / "r.html").read_text("utf-8")


def test_a_stem_map_in_two_steps(tmp_path):
    stems = {"INPUT": ROOT / "sample_data" / "lansing_woods.gpkg", "SPECIES_FIELD": "species"}
    cells = run(
        "rasterizepoints", **stems, SPECIES="hickory,maple", EXTENT="0,924,0,924", CELL_SIZE=33
    )
    results = run(
        "randompatternstest", INPUT=[cells["OUTPUT"]], SEED=1, CHART=tmp_path / "null.png"
    )
    assert "hickory and maple overlap less than chance explains" in results["FINDING"]
    assert " ".join(columns_of(results["TABLE"])).startswith(
        "species_a species_b plots observed expected direction p_value p_adjusted chi2 chi2_p"
    )


def plots(folder):
    orders = (["a", "b", "c"], ["c", "a", "b"], ["b", "c", "a"])
    for n, names in enumerate(orders):
        maps = {"a": make.patchy(n), "b": make.patchy(n, 0.4), "c": make.patchy(n + 5)}
        yield write_raster(
            folder / f"{n}.tif", np.array([maps[name] for name in names], "uint8"), names=names
        )


@pytest.mark.usefixtures("enabled")
@pytest.mark.parametrize("model", [0, 2])
def test_many_plots_on_the_command_line(tmp_path, model):
    inputs = " ".join(f"INPUT={path}" for path in plots(tmp_path))
    results = command_line(
        "randompatternstest",
        f"{inputs} NULL_MODEL={model} SIMULATIONS=199 SEED=1 TABLE=t.csv REPORT=r.html",
        tmp_path,
    )
    table = shared.read_csv(tmp_path / "t.csv")
    assert (table["species_b"][0], table["plots"][0], table["observed"][0]) == ("b", 3, 3 * 235)
    assert results["SIGNIFICANT_PAIRS"] == 1


def test_cancel(tmp_path):
    log = Log()
    log.progressChanged.connect(log.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(
            "randompatternstest",
            log,
            INPUT=list(plots(tmp_path)),
            SIMULATIONS=9999,
            TABLE=tmp_path / "t.csv",
        )
    assert 0 < log.progress() < 10
    assert not (tmp_path / "t.csv").exists()
