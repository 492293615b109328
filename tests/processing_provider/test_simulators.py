import numpy as np
import pytest
import rasterio
from numpy.testing import assert_equal
from qgis.core import QgsProcessingException

from support import make
from support.files import read_raster
from support.in_qgis import Log, columns_of, memory_layer, run


def test_figure_2e_through_two_algorithms():
    path = run("simulaterasters", PATTERN_A=6, PATTERN_B=9)["OUTPUT"]
    results = run("codispersion", RASTER_A=path, RASTER_B=path, BAND_B=2, LAG_LAYOUT=1)
    assert (round(results["MEAN"], 2), round(results["SD"], 2)) == (-0.28, 0.56)


def test_rasters_are_placed_and_repeatable():
    place = {"EXTENT": "500000,500200,100,200", "CRS": "EPSG:32617", "CELL_SIZE": 10}
    first = run("simulaterasters", **place)
    with rasterio.open(first["OUTPUT"]) as dataset:
        assert (dataset.bounds, dataset.crs.to_epsg(), dataset.count) == (
            (500000, 100, 500200, 200),
            32617,
            2,
        )
    again = run("simulaterasters", **place, SEED=first["SEED_USED"])
    assert_equal(read_raster(again["OUTPUT"]), read_raster(first["OUTPUT"]))
    with pytest.raises(QgsProcessingException, match="in degrees"):
        run("simulaterasters", CRS="EPSG:4326")
    with pytest.raises(QgsProcessingException, match="CRS"):
        run("simulaterasters", CRS="EPSG:999999")


def test_a_stand_feeds_the_other_algorithms():
    log = Log()
    layer = run(
        "simulatestand", log, COUNT=900, SPECIES_COUNT=4, GROUPS=2, CLUSTER_SD=5, DBH_MAX=30
    )["OUTPUT"]
    table = columns_of(layer)
    assert (list(table), set(table["group"])) == (["species", "dbh_cm", "group"], {1, 2})
    assert 25 < table["dbh_cm"].max() <= 30
    assert log.warnings == ["CLUSTER_SD has no effect, since PROCESS makes no clusters."]
    cells = run(
        "rasterizepoints", INPUT=layer, SPECIES_FIELD="species", EXTENT="0,300,0,300", CELL_SIZE=20
    )
    assert read_raster(cells["OUTPUT"]).sum() == 900


def test_error_rates_on_a_boundary(tmp_path):
    ring = ",".join(f"{x} {y}" for x, y in make.L_SHAPE)
    results = run(
        "errorrates",
        BOUNDARY=memory_layer("Polygon", [(f"POLYGON(({ring}))",)]),
        CELL_SIZE=20,
        PATTERN_A=0,
        PATTERN_B=0,
        EFFECT=0.9,
        TRIALS=10,
        SIMULATIONS=39,
        NULL_MODELS=[1, 2],
        SEED=1,
        CHART=tmp_path / "rates.svg",
    )
    table = columns_of(results["TABLE"])
    assert list(table) == ["model", "rule", "rate", "low", "high"]
    assert_equal(table["model"], np.repeat(["toroidal", "spectral", "both"], 3))
    assert table["low"][-1] < table["rate"][-1] == 1
    assert results["FINDING"].startswith("Power against a correlation of 0.9")
