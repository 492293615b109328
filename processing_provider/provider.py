"""The provider, and the list of its algorithms."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..ui.resources import icon_path
from .aggregate_to_plots import AggregateToPlots
from .coassociation import Coassociation
from .codispersion import Codispersion
from .codispersion_points import CodispersionPoints
from .error_rates import ErrorRates
from .import_census import ImportCensus
from .local_codispersion import LocalCodispersion
from .null_model_test import NullModelTest
from .null_model_test_rasters import NullModelTestRasters
from .principal_components import PrincipalComponents
from .random_patterns import RandomPatterns
from .random_patterns_test import RandomPatternsTest
from .rasterize_points import RasterizePoints
from .screen_pairs import ScreenPairs
from .simulate_rasters import SimulateRasters
from .simulate_stand import SimulateStand
from .species_density import SpeciesDensity
from .subcommunities import Subcommunities
from .variograms import Variograms
from .workflows import MODELS, Workflow

ALGORITHMS = (
    ImportCensus,
    RasterizePoints,
    AggregateToPlots,
    PrincipalComponents,
    Codispersion,
    CodispersionPoints,
    Variograms,
    LocalCodispersion,
    NullModelTest,
    NullModelTestRasters,
    ScreenPairs,
    ErrorRates,
    Coassociation,
    SpeciesDensity,
    Subcommunities,
    RandomPatterns,
    RandomPatternsTest,
    SimulateRasters,
    SimulateStand,
)


WORKFLOWS = sorted(MODELS.glob("*.model3"))


class CoPatternProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "copattern"

    def name(self) -> str:
        return "CoPattern"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(icon_path())

    def svgIconPath(self) -> str:
        return icon_path()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        for path in WORKFLOWS:
            self.addAlgorithm(Workflow(path))

    def in_order(self) -> list[Any]:
        """As the manual lists them; QGIS sorts them by id."""
        names = [each.ID for each in ALGORITHMS] + [path.stem for path in WORKFLOWS]
        return [self.algorithm(name) for name in names]

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]
