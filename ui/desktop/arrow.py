"""An arrow on the map canvas."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtGui import QColor

BARB = complex(-0.22, 0.1)  # from the tip, where the shaft is 1


class Arrow:
    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._band: QgsRubberBand | None = None

    def show(self, tail: complex, tip: complex, layer: Any) -> None:
        """Both ends are x + iy in the layer's CRS."""
        self.hide()
        barbs = [tip + (tip - tail) * barb for barb in (BARB, BARB.conjugate())]
        strokes = [[QgsPointXY(z.real, z.imag) for z in (end, tip)] for end in (tail, *barbs)]
        self._band = band = QgsRubberBand(self._canvas, QgsWkbTypes.GeometryType.LineGeometry)
        band.setStrokeColor(QColor("black"))
        band.setSecondaryStrokeColor(QColor("white"))
        band.setWidth(4)
        band.setToGeometry(QgsGeometry.fromMultiPolylineXY(strokes), layer)

    def hide(self) -> None:
        if self._band is not None:
            self._canvas.scene().removeItem(self._band)
            self._band = None
