import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_equal
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
)

from support import ROOT, make, shared
from support.files import read_raster
from support.in_qgis import Log, columns_of, command_line, memory_layer, run, stem_layer

STAND = make.planted()
QUICK = {"MAX_CLUSTERS": 4, "RESTARTS": 10, "SIMULATIONS": 19, "ALPHA": 0.05, "SEED": 1}


@pytest.fixture
def plot():
    return {"INPUT": stem_layer(STAND.stems), "SPECIES_FIELD": "sp", "EXTENT": "0,300,0,200"}


def traits(rows):
    return memory_layer(
        "None?field=family:string&field=code:string&field=shade:double", rows, "traits"
    )


@pytest.mark.usefixtures("enabled")
def test_harvards_matrix_with_only_the_layer_and_the_field(harvard, tmp_path):
    command_line(
        "coassociation", f"INPUT={harvard} SPECIES_FIELD=sp TABLE=z.csv CHART=z.png", tmp_path
    )
    ours, expected = (
        shared.read_csv(tmp_path / "z.csv"),
        shared.table("reference/harvard_coassociation_10m.csv"),
    )
    assert " ".join(ours) == "species_a species_b sigma null_sd z z_symmetric"
    sigma = dict(zip(zip(ours["species_a"], ours["species_b"]), ours["sigma"]))
    assert_allclose(
        [sigma[pair] for pair in zip(expected["species_a"], expected["species_b"])],
        expected["sigma"],
        atol=1e-9,
    )


def test_the_default_radius_is_ten_metres_in_a_plot_in_feet():
    log = Log()
    run(
        "coassociation",
        log,
        INPUT=ROOT / "sample_data" / "lansing_woods.gpkg",
        SPECIES_FIELD="species",
    )
    assert any("it is 32.8084 ft" in text for text in log.infos)


@pytest.mark.parametrize("weighting", [0, 1, 2])
def test_maps_are_weighted_means_of_the_species_densities(plot, weighting):
    cells = {**plot, "CELL_SIZE": 20}
    mark = {"MARK_FIELD": "dbh"} if weighting == 2 else {}
    results = run(
        "subcommunities",
        **cells,
        **QUICK,
        **mark,
        CLUSTERS=3,
        WEIGHTING=weighting,
        DENSITY="TEMPORARY_OUTPUT",
        MEMBERS="memory:",
    )
    members, each = (
        columns_of(results["MEMBERS"]),
        read_raster(run("speciesdensity", **cells)["OUTPUT"]),
    )
    assert " ".join(members) == "species count cluster distance stability"
    weights = [
        np.ones(18),
        members["count"],
        np.bincount(STAND.stems.species, STAND.stems.marks**2),
    ][weighting]
    expected = [np.average(each, 0, weights * (members["cluster"] == n)) for n in (1, 2, 3)]
    assert_allclose(read_raster(results["DENSITY"]), expected)
    assert_allclose(each.mean(axis=(1, 2)), 1)
    assert_equal(read_raster(results["OUTPUT"])[0], 1 + np.argmax(expected, axis=0))
    with rasterio.open(results["OUTPUT"]) as dataset:
        assert dataset.descriptions == ("k = 3", "k = 2", "k = 4")
    layer = QgsRasterLayer(results["OUTPUT"])
    assert [each.label for each in layer.renderer().classes()] == [
        f"Subcommunity {n}" for n in (1, 2, 3)
    ]


def test_traits_and_the_report(plot, tmp_path):
    rows = [
        (None, "Fagaceae", name, float(group))
        for name, group in zip(STAND.stems.names, STAND.groups)
    ]
    log, report = Log(), tmp_path / "report.html"
    results = run(
        "subcommunities",
        log,
        **plot,
        **QUICK,
        CLUSTERS=3,
        TRAITS=traits([*rows, (None, "", "oak", 1.0)]),
        SUMMARY="memory:",
        STEPS="memory:",
        REPORT=report,
        CHART=tmp_path / "chart.png",
    )
    summary = columns_of(results["SUMMARY"])
    assert sorted(summary["mean"]) == [1, 2, 3]
    assert_equal(summary["p_value"] < 0.05, summary["mean"] != 2)
    assert (
        " ".join(columns_of(results["STEPS"])) == "k dispersion gain null_mean null_limit p_value"
    )
    assert results["SIGNIFICANT_CLUSTERS"] >= 3
    assert any("1 row of TRAITS for matching no species" in text for text in log.warnings)
    assert report.read_text("utf-8").count("<img") == 4


def test_no_split_is_said_first():
    layer = stem_layer(make.planted(1, 1).stems)
    results = run("subcommunities", INPUT=layer, SPECIES_FIELD="sp", **QUICK)
    assert results["FINDING"].startswith("No split is significant")
    assert results["SIGNIFICANT_CLUSTERS"] == 1
    assert (read_raster(results["OUTPUT"])[0] == 1).all()


def test_adults_by_selection_or_by_filter(plot):
    layer = plot["INPUT"]
    QgsProject.instance().addMapLayer(layer)

    def members(source):
        return columns_of(
            run(
                "subcommunities",
                **{**plot, "INPUT": source},
                **QUICK,
                MIN_COUNT=1,
                MEMBERS="memory:",
            )["MEMBERS"]
        )

    layer.selectByExpression("dbh > 15")
    selected = members(QgsProcessingFeatureSourceDefinition(layer.id(), True))
    layer.setSubsetString("dbh > 15")
    assert_equal(members(layer), selected)
    assert selected["count"].sum() == (STAND.stems.marks > 15).sum()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: {"MIN_COUNT": 1500}, "at least 3 are needed"),
        (lambda: {"CLUSTERS": 30}, "there are 18 usable species"),
        (lambda: {"RADIUS": 120}, "leaves no interior"),
        (lambda: {"WEIGHTING": 2}, "Give MARK_FIELD"),
        (
            lambda: {"TRAITS": traits([(None, "", "oak", 1.0)])},
            "No row of TRAITS matches a species",
        ),
        (
            lambda: {"TRAITS": traits([(None, "x", "sp01", 1.0)]), "TRAIT_FIELDS": ["family"]},
            "not numeric",
        ),
        (
            lambda: {"BOUNDARY": memory_layer("Polygon", [("POLYGON((0 0,300 0,0 200,0 0))",)])},
            "not a rectangle",
        ),
    ],
)
def test_refusals(plot, change, message, tmp_path):
    with pytest.raises(QgsProcessingException, match=message):
        run("subcommunities", **plot, **change(), OUTPUT=tmp_path / "out.tif")
    assert not list(tmp_path.iterdir())
