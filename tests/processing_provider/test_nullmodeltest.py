import gc

import pytest
import rasterio
from numpy.testing import assert_equal
from qgis.core import (
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source

from support.in_qgis import Log, columns_of, new_context, run

TABLES = {"TABLE": "memory:", "SUMMARY": "memory:"}


def test_tables_and_bands(pair):
    results = run("nullmodeltest", **pair, **TABLES, STATISTIC=2, MARK_FIELD="dbh", ALPHA=0.1)
    table, summary = columns_of(results["TABLE"]), columns_of(results["SUMMARY"])
    assert " ".join(table) == (
        "model lag_x lag_y codispersion null_mean difference p_value significant envelope_low "
        "envelope_high outside_envelope"
    )
    assert " ".join(summary) == "model simulations mean global_p share_significant"
    assert list(summary["model"]) == ["csr", "toroidal", "spectral", "labelling"]
    assert_equal(table["significant"], table["p_value"] <= 0.1)
    assert_equal(table["difference"], table["codispersion"] - table["null_mean"])
    assert_equal(summary["share_significant"], table["significant"].reshape(4, -1).mean(axis=1))
    with rasterio.open(results["OUTPUT"]) as dataset:
        assert dataset.descriptions[:3] == ("codispersion", "csr_null_mean", "csr_difference")
        assert dataset.count == 21


def test_the_drawn_seed_repeats_the_run_on_any_number_of_threads(pair):
    first = run("nullmodeltest", **pair, **TABLES, WORKERS=1)
    again = run("nullmodeltest", **pair, **TABLES, WORKERS=2, SEED=first["SEED_USED"])
    assert_equal(columns_of(again["TABLE"]), columns_of(first["TABLE"]))
    assert run("nullmodeltest", **pair, SEED=0)["SEED_USED"] == 0


def test_cancel_writes_nothing_and_keeps_old_files(pair, tmp_path):
    (tmp_path / "lags.tif").write_text("old")
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 5 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(
            "nullmodeltest",
            log,
            **{**pair, "SIMULATIONS": 9999},
            OUTPUT=tmp_path / "lags.tif",
            TABLE=tmp_path / "lags.csv",
        )
    assert 5 < log.progress() < 30
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"lags.tif": "old"}


def test_results_load_named_and_styled(pair):
    import processing

    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
    processing.runAndLoadResults("copattern:nullmodeltest", {**pair, "OUTPUT": output})
    gc.collect()
    (layer,) = QgsProject.instance().mapLayers().values()
    assert layer.name() == "a × b: codispersion by lag (a cell is a lag, not a place)"
    assert (layer.renderer().classificationMin(), layer.renderer().classificationMax()) == (-1, 1)


def test_in_a_model(pair):
    import processing

    QgsProject.instance().addMapLayer(pair["INPUT"])
    model = QgsProcessingModelAlgorithm("chain")
    steps = {
        "rasterizepoints": {
            "INPUT": Source.fromStaticValue(pair["INPUT"].id()),
            "SPECIES_FIELD": Source.fromStaticValue("sp"),
            "CELL_SIZE": Source.fromExpression("5 + 5"),
        },
        "codispersion": {
            "RASTER_A": Source.fromChildOutput("rasterizepoints", "OUTPUT"),
            "RASTER_B": Source.fromChildOutput("rasterizepoints", "OUTPUT"),
            "BAND_B": Source.fromStaticValue(2),
            "MAX_LAG": Source.fromExpression("NULL"),
        },
    }
    for name, sources in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"copattern:{name}")
        child.setChildId(name)
        for parameter, source in sources.items():
            child.addParameterSources(parameter, [source])
        model.addChildAlgorithm(child)
    results = processing.run(model, {}, context=new_context())["CHILD_RESULTS"]
    assert results["codispersion"]["MEAN"] == pytest.approx(run("nullmodeltest", **pair)["MEAN"])
