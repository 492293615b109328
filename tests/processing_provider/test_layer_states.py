"""The same data give the same answer in every state that a project can hold them in."""

import gc
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio.warp
from numpy.testing import assert_allclose, assert_equal
from qgis.core import (
    QgsApplication,
    QgsField,
    QgsProcessingAlgRunnerTask,
    QgsProcessingException,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis.PyQt.QtCore import QEventLoop, QThreadPool

from copattern.layers import raster_io
from support import make
from support.files import EAST, NORTH, read_raster, write_raster
from support.in_qgis import Log, algorithm, memory_layer, new_context, run, stem_layer

STEMS = make.stand(count=100)
ROWS = list(
    zip(STEMS.x, STEMS.y, np.array(STEMS.names)[STEMS.species].tolist(), STEMS.marks.tolist())
)


def basal_area(layer, species="sp", mark="dbh"):
    options = {"STATISTIC": 2, "CELL_SIZE": 50, "EXTENT": "0,200,0,200"}
    return read_raster(
        run("rasterizepoints", INPUT=layer, SPECIES_FIELD=species, MARK_FIELD=mark, **options)[
            "OUTPUT"
        ]
    )


def test_a_delimited_text_layer(tmp_path):
    path = tmp_path / "relevé 1.csv"
    path.write_text(
        "x,y,sp,dbh\n" + "".join(f"{x},{y},{sp},{dbh}\n" for x, y, sp, dbh in ROWS) + "1,1,a,NA\n"
    )
    layer = QgsVectorLayer(f"{path.as_uri()}?xField=x&yField=y", "text", "delimitedtext")
    assert_allclose(basal_area(layer), basal_area(stem_layer(STEMS)))


def test_joined_and_virtual_fields():
    rows = [(f"POINT({x} {y})", "ab".index(sp), 10 * dbh) for x, y, sp, dbh in ROWS]
    layer = memory_layer("Point?field=code:integer&field=mm:double", rows)
    names = memory_layer(
        "None?field=code:integer&field=sp:string", [(None, 0, "a"), (None, 1, "b")], "list"
    )
    QgsProject.instance().addMapLayers([layer, names])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(names)
    join.setJoinFieldName("code")
    join.setTargetFieldName("code")
    layer.addJoin(join)
    centimetres = QgsField(layer.fields().field("mm"))
    centimetres.setName("cm")
    centimetres.setPrecision(0)  # none, so QGIS does not round
    layer.addExpressionField("mm / 10", centimetres)
    assert_allclose(basal_area(layer, "list_sp", "cm"), basal_area(stem_layer(STEMS)))


@pytest.fixture
def without_rasterio(monkeypatch):
    def switch():
        monkeypatch.setitem(sys.modules, "rasterio", None)
        monkeypatch.delitem(sys.modules, f"{raster_io.__name__}.with_rasterio", raising=False)
        monkeypatch.delattr(raster_io, "with_rasterio", raising=False)
        raster_io.library.cache_clear()
        assert raster_io.library().__name__.endswith("with_gdal")

    yield switch
    raster_io.library.cache_clear()


def test_gdal_alone_gives_the_same_rasters(tmp_path, without_rasterio):
    a, b = make.north_east_pair()
    scaled = write_raster(
        tmp_path / "é a.tif",
        np.where(np.eye(32), -9, 1000 * a).astype("int16"),
        nodata=-9,
        names=["pH"],
    )
    with rasterio.open(scaled, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.001], [5]
    masked = write_raster(tmp_path / "b.tif", np.tile(b, (5, 5)).astype("float32"), epsg=32618)
    with rasterio.open(masked, "r+") as dataset:
        dataset.write_mask(np.arange(160 * 160).reshape(160, 160) % 7 > 0)
        (x,), (y,) = rasterio.warp.transform(
            "EPSG:32617", "EPSG:32618", [EAST - 100], [NORTH - 100]
        )
        dataset.transform = rasterio.Affine(4, 0, x, 0, -4, y + 640)
    jobs = {
        "localcodispersion": {"RASTER_A": scaled, "RASTER_B": masked},
        "principalcomponents": {"INPUT": [scaled, masked]},
        "rasterizepoints": {"INPUT": stem_layer(STEMS, crs=None), "SPECIES_FIELD": "sp"},
        "randompatterns": {
            "INPUT": write_raster(tmp_path / "c.tif", make.patchy(0).astype("uint8")),
            "SEED": 1,
        },
    }

    def outputs():
        return [run(name, **parameters)["OUTPUT"] for name, parameters in jobs.items()]

    expected = outputs()
    without_rasterio()
    for ours, theirs in zip(outputs(), expected):
        with rasterio.open(ours) as first, rasterio.open(theirs) as second:
            assert_allclose(first.read(), second.read(), atol=1e-9)
            assert_equal(
                *(
                    [each.crs, each.transform, each.descriptions, each.nodata]
                    for each in (first, second)
                )
            )
    with pytest.raises(QgsProcessingException, match="do not overlap"):
        run(
            "codispersion",
            RASTER_A=scaled,
            RASTER_B=write_raster(tmp_path / "d.tif", b, epsg=32633),
        )


def test_the_plugin_needs_no_geopandas(pair, monkeypatch):
    monkeypatch.setitem(sys.modules, "geopandas", None)
    boundary = memory_layer("Polygon", [("POLYGON((0 0,200 0,0 200,0 0))",)])
    assert run("nullmodeltest", **pair, BOUNDARY=boundary)["MEAN"] < 0


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory in use from /proc")
def test_twenty_background_runs_neither_crash_nor_grow(pair, tmp_path):
    ring = "-85.4887 0,-85.48 0,-85.48 0.0015,-85.4887 0.0015,-85.4887 0"
    boundary = memory_layer("Polygon?crs=EPSG:4326", [(f"POLYGON(({ring}))",)])
    QgsProject.instance().addMapLayers([pair["INPUT"], boundary])
    parameters = {
        **pair,
        "BOUNDARY": boundary,
        "EXTENT": "0,200,0,200",
        "SEED": 1,
        "TABLE": "memory:",
        "NULL_MODELS": [1],
    }
    outcomes, megabytes = [], []
    for _ in range(20):
        context, log, loop = new_context(), Log(), QEventLoop()
        chart = {"CHART": str(tmp_path / "chart.png")}
        task = QgsProcessingAlgRunnerTask(
            algorithm("nullmodeltest"), {**parameters, **chart}, context, log
        )
        task.executed.connect(lambda ok, results: outcomes.append((ok, results.get("MEAN"))))
        task.executed.connect(loop.quit)
        QgsApplication.taskManager().addTask(task)
        loop.exec()
        assert not log.errors
        gc.collect()
        megabytes.append(int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6)
    assert outcomes == [(True, run("nullmodeltest", **parameters)["MEAN"])] * 20
    # The allocator keeps some memory for each thread, so the level wanders; a leak would lift it.
    assert min(megabytes[-5:]) < max(megabytes[:10]) + 20

    QThreadPool.globalInstance().waitForDone()  # ends the idle threads, as half a minute would
    plots = memory_layer("Point?crs=EPSG:4326", [("POINT(-85.488 0.001)",)])
    path = run(
        "aggregatetoplots", INPUT=pair["INPUT"], PLOTS=plots, RADIUS=20, OUTPUT=tmp_path / "p.gpkg"
    )["OUTPUT"]
    assert QgsVectorLayer(path).crs().authid() == "EPSG:4326"
