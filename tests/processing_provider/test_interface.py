"""The names and indexes that users save in models and scripts. Only ever add to these."""

import os
import subprocess
import sys

import pytest

from copattern.algorithms.codispersion.detrend import Trend
from copattern.algorithms.codispersion.kernels import Kernel
from copattern.algorithms.codispersion.lags import Layout
from copattern.algorithms.codispersion.nulls import NullModel
from copattern.algorithms.measures import DiameterUnit, Statistic
from copattern.processing_provider import groups
from copattern.processing_provider.provider import ALGORITHMS
from support.in_qgis import algorithm

STEMS = "INPUT SPECIES_FIELD"
MEASURE = "STATISTIC MARK_FIELD DBH_UNIT EMPTY_AS_ZERO"
PLOT = "EXTENT BOUNDARY CELL_SIZE"
RASTERS = "RASTER_A BAND_A RASTER_B BAND_B"
LAGS = "MAX_LAG LAG_STEP LAG_LAYOUT KERNEL BANDWIDTH BANDWIDTH_B BANDWIDTH_AB"
CHANCE = "SIMULATIONS ALPHA SEED"
MAP = "OUTPUT TABLE CHART REPORT MEAN SD MINIMUM MAXIMUM FINDING"

INTERFACE = {
    "rasterizepoints": (f"{STEMS} {MEASURE} {PLOT} SPECIES TEMPLATE", "OUTPUT"),
    "codispersion": (f"{RASTERS} {LAGS} DETREND", MAP),
    "nullmodeltest": (
        f"{STEMS} {MEASURE} {PLOT} SPECIES_A SPECIES_B {LAGS} NULL_MODELS {CHANCE} WORKERS",
        f"{MAP} SUMMARY GLOBAL_P SEED_USED",
    ),
}


@pytest.mark.parametrize("name", [each.ID for each in ALGORITHMS])
def test_names_and_help(name):
    ours, (inputs, outputs) = algorithm(name), INTERFACE[name]
    definitions = ours.parameterDefinitions()
    assert {each.name() for each in definitions if not each.isDestination()} == set(inputs.split())
    assert {each.name() for each in ours.outputDefinitions()} == set(outputs.split())
    assert all(each.help() for each in definitions)
    assert ours.shortHelpString()


def test_no_algorithm_has_gone():
    assert {each.ID for each in ALGORITHMS} == set(INTERFACE)


@pytest.mark.parametrize(
    ("options", "members"),
    [
        (groups.STATISTICS, Statistic),
        (groups.DIAMETER_UNITS, DiameterUnit),
        (groups.LAG_LAYOUTS, Layout),
        (groups.KERNELS, Kernel),
        (groups.TRENDS, Trend),
        (groups.NULL_MODELS, NullModel),
    ],
)
def test_options_match_the_cores_enumerations(options, members):
    assert [option.lower() for option in options] == [
        member.label.lower().removesuffix(" (m²)") for member in members
    ]


def test_loading_the_plugin_imports_nothing_heavy():
    code = (
        "import sys, qgis.core; before = set(sys.modules); import copattern.plugin; "
        "print({'scipy', 'rasterio', 'geopandas', 'shapely', 'matplotlib'} "
        "& set(sys.modules) - before)"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=os.environ["QGIS_PLUGINPATH"]
    )
    assert printed.strip() == b"set()"
