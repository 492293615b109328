import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
)
from rasterio.warp import transform

from support import make
from support.files import EAST, NORTH, read_raster, write_raster
from support.in_qgis import Log, memory_layer, run, stem_layer

ROWS = [
    ("POINT(5 5)", "oak", 20.0),
    ("POINT(6 5)", "oak", 40.0),
    ("POINT(7 5)", "ash", 10.0),
    ("POINT(20 20)", "oak", 10.0),
]


@pytest.fixture
def trees():
    return memory_layer("Point?crs=EPSG:32617&field=sp:string&field=dbh:double", ROWS)


def cells(layer, log=None, **parameters):
    defaults = {"SPECIES_FIELD": "sp", "CELL_SIZE": 10}
    return read_raster(
        run("rasterizepoints", log, INPUT=layer, **{**defaults, **parameters})["OUTPUT"]
    )


@pytest.mark.parametrize(
    ("statistic", "expected"),
    list(enumerate([2, 1, 0.05 * np.pi, 0.025 * np.pi, 60, 30, 2, 0.636514168295, 1.8])),
)
def test_the_nine_statistics(trees, statistic, expected):
    assert cells(trees, STATISTIC=statistic, MARK_FIELD="dbh")[-1, 0, 0] == pytest.approx(expected)


def test_the_output_is_named_placed_and_styled(trees, tmp_path):
    path = run(
        "rasterizepoints",
        INPUT=trees,
        SPECIES_FIELD="sp",
        SPECIES="oak, ash",
        CELL_SIZE=10,
        OUTPUT=tmp_path / "é b.tif",
    )["OUTPUT"]
    with rasterio.open(path) as dataset:
        assert (dataset.descriptions, dataset.crs.to_epsg()) == (("oak", "ash"), 32617)
        assert_array_equal(dataset.read(1), [[0, 1], [2, 0]])
    assert QgsRasterLayer(path).renderer().type() == "singlebandpseudocolor"


def test_no_species_field_gives_one_band(trees):
    assert_array_equal(cells(trees, SPECIES_FIELD=None), [[[3, 0], [0, 1]]])


def test_selections_and_unsaved_edits_count(trees):
    QgsProject.instance().addMapLayer(trees)
    trees.startEditing()
    trees.changeAttributeValue(1, 0, "elm")
    trees.selectByIds([1, 4])
    selection = QgsProcessingFeatureSourceDefinition(trees.id(), True)
    assert_array_equal(cells(selection), [[[1, 0], [0, 0]], [[0, 0], [0, 1]]])
    trees.rollBack()


def test_multipoints_nulls_and_numeric_species():
    rows = [("MULTIPOINT Z((1 1 9),(11 1 9))", 7), (None, 7), ("MULTIPOINT Z((1 1 0))", None)]
    log = Log()
    assert_array_equal(
        cells(memory_layer("MultiPointZ?field=sp:integer", rows), log, SPECIES="7"), [[[1, 1]]]
    )
    assert [text.split(" with ")[1] for text in log.warnings] == [
        "no position.",
        "no species name.",
    ]


def test_a_boundary_and_a_template_in_other_crss(tmp_path):
    import processing

    def moved(layer, crs):
        parameters = {"INPUT": layer, "TARGET_CRS": crs, "OUTPUT": "memory:"}
        return processing.run("native:reprojectlayer", parameters)["OUTPUT"]

    stems = stem_layer(make.stand(), east=EAST, north=NORTH)
    ring = ",".join(f"{x + EAST} {y + NORTH}" for x, y in make.L_SHAPE)
    boundary = memory_layer("Polygon?crs=EPSG:32617", [(f"POLYGON(({ring}))",)])
    plain = cells(stems, BOUNDARY=boundary)
    assert np.isnan(plain[0]).sum() == np.isnan(plain[0, 10:, 10:]).sum() == 100
    assert_array_equal(cells(stems, BOUNDARY=moved(boundary, "EPSG:4326")), plain)
    template = write_raster(tmp_path / "grid.tif", np.zeros((20, 20)))
    assert_array_equal(
        cells(moved(stems, "EPSG:32618"), BOUNDARY=boundary, TEMPLATE=template), plain
    )


def test_a_bare_extent_is_in_the_layers_coordinates_whatever_the_projects_crs(trees):
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    assert cells(trees, EXTENT="0,40,0,30").shape == (2, 3, 4)


def test_an_extent_in_another_crs_is_a_turned_plot():
    stems = stem_layer(make.stand(), "EPSG:32618", 250_000, NORTH)
    extent = "770980,771145,4300690,4300855 [EPSG:32617]"
    path = run("rasterizepoints", INPUT=stems, EXTENT=extent, CELL_SIZE=20)["OUTPUT"]
    with rasterio.open(path) as dataset:
        corner = transform(
            "EPSG:32618", "EPSG:32617", *zip(dataset.transform * (0, dataset.height))
        )
        assert np.isfinite(dataset.read()).sum() == 8 * 8
    assert_allclose(np.ravel(corner), (770_980, 4_300_690), rtol=0, atol=0.01)


def test_options_with_no_effect_and_unknown_ones_are_pointed_out(trees):
    log = Log()
    cells(trees, log, MARK_FIELD="dbh", EMPTY_AS_ZERO=True, CELLSIZE=5)
    assert "Did you mean CELL_SIZE?" in log.warnings[0]
    assert [text.split()[0] for text in log.warnings[1:]] == ["MARK_FIELD", "EMPTY_AS_ZERO"]
