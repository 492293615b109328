"""Irregular samples, variograms, local codispersion and circular plots."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from qgis.core import QgsProcessingException, QgsVectorLayer

from support import make, shared
from support.files import read_raster, write_raster
from support.in_qgis import Log, columns_of, memory_layer, run, stem_layer, vector_file


@pytest.fixture
def murray(tmp_path):
    path = vector_file(
        shared.path("data/murray/soil.csv"), tmp_path / "murray.gpkg", "xpos", "ypos"
    )
    return {"INPUT": path, "FIELD_A": "As", "FIELD_B": "Pb"}


def test_the_murray_reference(murray):
    results = run(
        "codispersionpoints", **murray, MAX_LAG=1000, BANDWIDTH=300, LAG_LAYOUT=1, TABLE="memory:"
    )
    expected = shared.table("reference/murray_codispersion_buckley.csv")["codispersion"]
    assert_allclose(columns_of(results["TABLE"])["codispersion"], expected, rtol=0, atol=1e-9)
    assert "GLOBAL_P" not in results


def test_simulations_add_the_test(murray, tmp_path):
    results = run(
        "codispersionpoints",
        **murray,
        SIMULATIONS=99,
        SEED=1,
        TABLE="memory:",
        REPORT=tmp_path / "r.html",
    )
    assert {"gamma_ab", "p_value", "outside_envelope"} < set(columns_of(results["TABLE"]))
    assert results["GLOBAL_P"] == 0.01
    page = (tmp_path / "r.html").read_text("utf-8")
    assert all(
        words in page for words in ("cross-validation chose", "Variograms and the cross-variogram")
    )


def test_missing_values_and_repeated_sites_are_counted():
    x, y, a, b = np.random.default_rng(0).uniform(0, 100, (4, 80)).tolist()
    rows = [(f"POINT({x} {y})", a, b) for x, y, a, b in zip(x, y, a, b)]
    layer, log = (
        memory_layer(
            "Point?field=a:double&field=b:double", [*rows, rows[0], ("POINT(1 1)", 2, None)]
        ),
        Log(),
    )
    run("codispersionpoints", log, INPUT=layer, FIELD_A="a", FIELD_B="b")
    assert log.warnings[0] == "Left out 1 site with no value of a or b."
    assert log.warnings[1].startswith("Found 1 site at the same place")


def test_variograms_of_points_and_of_rasters(murray, tmp_path):
    of_points = run("variograms", **murray, MAX_LAG=900, CLASSES=3, CHART=tmp_path / "v.pdf")[
        "TABLE"
    ]
    assert_equal(columns_of(of_points)["distance_to"], [300, 600, 900] * 3)
    path = write_raster(tmp_path / "both.tif", make.north_east_pair())
    of_rasters = run(
        "variograms", RASTER_A=path, RASTER_B=path, BAND_B=2, DIRECTION=135, ANGLE_TOLERANCE=1
    )["TABLE"]
    a, _, cross = columns_of(of_rasters)["gamma"].reshape(3, -1)
    assert_allclose(cross, -a)
    with pytest.raises(QgsProcessingException, match="RASTER_A needs RASTER_B"):
        run("variograms", RASTER_A=path)


def test_local_codispersion_is_on_the_inputs_grid(tmp_path):
    a = np.random.default_rng(0).normal(size=(40, 20))
    path = write_raster(tmp_path / "both.tif", [a, np.vstack([a[:20], -a[20:]])])
    (values,) = read_raster(
        run("localcodispersion", RASTER_A=path, RASTER_B=path, BAND_B=2)["OUTPUT"]
    )
    assert values.shape == a.shape
    assert_allclose([values[0], -values[-1]], 1)


def test_plots_keep_their_fields_and_crs(tmp_path):
    stems = stem_layer(
        make.stems([0, 3, 30, 50, -50], [0, 4, 0, 50, -50], "aabbb", [10] * 5), east=500_000
    )
    rows = [("POINT(-81 0)", "core 1"), (None, "lost")]
    plots, log = memory_layer("Point?crs=EPSG:4326&field=A:string", rows), Log()
    path = run(
        "aggregatetoplots",
        log,
        INPUT=stems,
        SPECIES_FIELD="sp",
        PLOTS=plots,
        RADIUS=5,
        OUTPUT=tmp_path / "p.gpkg",
    )["OUTPUT"]
    layer = QgsVectorLayer(path)
    assert layer.crs().authid() == "EPSG:4326"
    assert_equal(
        columns_of(layer),
        {"fid": [1, 2], "A": ["core 1", "lost"], "a_2": [2, np.nan], "b": [0, np.nan]},
    )
    assert "new column is a_2" in log.warnings[-1]
