import subprocess

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose

from support import ROOT, shared
from support.in_qgis import command_line, qgis_process

pytestmark = pytest.mark.usefixtures("enabled")


def test_the_harvard_job(harvard, tmp_path):
    results = command_line(
        "nullmodeltest",
        f"INPUT={harvard} SPECIES_FIELD=sp SPECIES_A=tsugca SPECIES_B=pinust EXTENT=0,700,0,500 "
        "CELL_SIZE=20 MAX_LAG=120 LAG_LAYOUT=1 NULL_MODELS=0,1,2 SEED=1 OUTPUT=lags.tif "
        "TABLE=lags.csv SUMMARY=summary.csv CHART=chart.png REPORT=report.html",
        tmp_path,
    )
    assert (round(results["MEAN"], 3), results["SEED_USED"]) == (-0.210, 1)
    written = {"lags.tif", "lags.qml", "lags.csv", "summary.csv", "chart.png", "report.html"}
    assert {file.name for file in tmp_path.iterdir()} == written

    expected = shared.table("reference/harvard_codispersion_buckley.csv")
    rows = (expected["a"] == "tsugca") & (expected["b"] == "pinust") & (expected["k_b"] == 20)
    table, summary = (shared.read_csv(tmp_path / name) for name in ("lags.csv", "summary.csv"))
    assert_allclose(table["codispersion"], np.tile(expected["codispersion"][rows], 3), atol=1e-9)
    assert list(summary["model"]) == ["csr", "toroidal", "spectral"]
    assert results["GLOBAL_P"] == summary["global_p"][1:].max() < 0.05
    with rasterio.open(tmp_path / "lags.tif") as dataset:
        places = zip(350 + expected["lag_x"][rows], 250 + expected["lag_y"][rows])
        sampled = [values[0] for values in dataset.sample(places)]
        assert dataset.crs is None
    assert_allclose(sampled, expected["codispersion"][rows], atol=1e-9)
    assert "tsugca and pinust avoid each other" in (tmp_path / "report.html").read_text("utf-8")


def test_only_the_layer_the_field_and_two_species(harvard, tmp_path):
    arguments = f"INPUT={harvard} SPECIES_FIELD=sp SPECIES_A=tsugca SPECIES_B=pinust"
    results = command_line("nullmodeltest", arguments, tmp_path)
    expected = shared.table("reference/harvard_codispersion_whole_cells.csv")["codispersion"]
    assert results["MEAN"] == pytest.approx(expected.mean(), abs=1e-9)
    repeated = command_line("nullmodeltest", f"{arguments} SEED={results['SEED_USED']}", tmp_path)
    assert repeated["GLOBAL_P"] == results["GLOBAL_P"]


def test_bad_input_gives_a_message_and_a_failing_status(harvard, tmp_path):
    arguments = f"INPUT={harvard} SPECIES_FIELD=sp SPECIES_A=tsuga SPECIES_B=pinust OUTPUT=a.tif"
    done = qgis_process("run", "copattern:nullmodeltest", "--", *arguments.split(), cwd=tmp_path)
    assert done.returncode != 0
    assert "Near matches: 'tsugca'" in done.stderr
    assert "Traceback" not in done.stdout + done.stderr
    assert not list(tmp_path.iterdir())


def test_the_demo(tmp_path):
    printed = subprocess.check_output([ROOT / "scripts" / "demo", tmp_path], text=True)
    assert "hickory and maple avoid each other" in printed
    assert f"The report is {tmp_path}/report.html" in printed
    assert " ft" in (tmp_path / "report.html").read_text("utf-8")
