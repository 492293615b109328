"""The provider, and the list of its algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from .base import ICON
from .codispersion import Codispersion
from .null_model_test import NullModelTest
from .rasterize_points import RasterizePoints

ALGORITHMS = (RasterizePoints, Codispersion, NullModelTest)


class CoPatternProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "copattern"

    def name(self) -> str:
        return "CoPattern"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]
