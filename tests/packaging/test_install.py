"""The zip, the wheel and a git URL, each installed away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT
from support.dask_cluster import DaskCluster

CLEAN = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONPATH", "PROJ_DATA", "QGIS_PLUGINPATH")
}
JOB = """
import importlib.util, sys
import copattern, geopandas
assert importlib.util.find_spec("qgis") is None
assert copattern.__file__.startswith(sys.prefix)
trees = geopandas.read_file(sys.argv[1])
result = copattern.species_test(
    trees, "species", "hickory", "maple", window=(0, 0, 924, 924), cell_size=66, seed=1,
    executor=(sys.argv[2:] or [None])[0],
)
result.save("report.html")
print(result.finding)
"""


def call(*command, cwd, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=CLEAN | variables, capture_output=True, text=True, timeout=1200
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(ROOT / "scripts" / "package", folder, cwd=folder)
    return folder


def installed(requirement, folder):
    call(sys.executable, "-m", "venv", "environment", cwd=folder)
    python = folder / "environment" / "bin" / "python"
    call(python, "-m", "pip", "install", "--no-compile", requirement, cwd=folder)
    return python


def main_job(python, folder, *scheduler):
    trees = ROOT / "sample_data" / "lansing_woods.gpkg"
    return call(python, "-c", JOB, trees, *scheduler, cwd=folder, PYTHONUTF8="1")


def test_the_zip_keeps_the_plugin_sites_rules_and_its_manual_is_whole(dist, tmp_path):
    with zipfile.ZipFile(dist / "copattern.zip") as archive:
        names = archive.namelist()
        archive.extractall(tmp_path)
    assert (dist / "copattern.zip").stat().st_size < 25e6
    assert {name.partition("/")[0] for name in names} == {"copattern"}
    assert {
        "copattern/LICENSE",
        "copattern/metadata.txt",
        "copattern/docs/reference/nullmodeltest.html",
    } <= set(names)
    assert not [name for name in names if re.search(r"/tests/|/\.|__pycache__|\.so$", name)]
    call(sys.executable, "-m", "bandit", "-q", "-r", "copattern", cwd=tmp_path)
    for page in tmp_path.rglob("*.html"):
        for file, anchor in re.findall(
            r'(?:href|src)="([^":#]*)(?:#([^"]*))?"', page.read_text("utf-8")
        ):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), (page.name, anchor)


def test_the_zip_runs_the_main_job_in_a_clean_profile(dist, tmp_path):
    plugins = tmp_path / "profiles" / "default" / "python" / "plugins"
    shutil.unpack_archive(dist / "copattern.zip", plugins)
    program = os.environ.get("QGIS_PROCESS") or "qgis_process"
    profile = {"QGIS_CUSTOM_CONFIG_PATH": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    call(program, "plugins", "enable", "copattern", cwd=tmp_path, **profile)
    assert "copattern:stemstorandompatterns" in call(program, "list", cwd=tmp_path, **profile)
    arguments = (
        f"INPUT={plugins}/copattern/sample_data/lansing_woods.gpkg SPECIES_FIELD=species "
        "SPECIES_A=hickory SPECIES_B=maple EXTENT=0,924,0,924 CELL_SIZE=66 SEED=1 REPORT=a.html"
    )
    printed = call(
        program,
        "--json",
        "run",
        "copattern:nullmodeltest",
        "--",
        *arguments.split(),
        cwd=tmp_path,
        **profile,
    )
    assert "hickory and maple avoid each other" in json.loads(printed)["results"]["FINDING"]


def test_the_wheel_runs_the_main_job_alone_and_on_dask_workers(dist, tmp_path):
    python = installed(f"{next(dist.glob('*.whl'))}[dask]", tmp_path)
    finding = main_job(python, tmp_path)
    assert "hickory and maple avoid each other" in finding
    with DaskCluster(tmp_path, python, package=None) as dask:
        dask.add_worker()
        assert main_job(python, tmp_path, dask.address) == finding


def test_an_install_from_a_git_url_runs_the_main_job(tmp_path):
    """Of the files as they are now, committed or not."""
    repository = tmp_path / "repository"
    shutil.copytree(
        ROOT, repository, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist")
    )
    author = ["-c", "user.name=CoPattern", "-c", "user.email=copattern@example.org"]
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "All files"]):
        call("git", *step, cwd=repository)
    python = installed(f"git+{repository.as_uri()}", tmp_path)
    assert "hickory and maple avoid each other" in main_job(python, tmp_path)
