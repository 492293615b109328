"""Registers the Processing provider and the menu."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication

from .processing_provider.provider import CoPatternProvider

MENU = "&CoPattern"


class CoPatternPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: CoPatternProvider | None = None
        self._actions: list[Any] = []

    def initProcessing(self) -> CoPatternProvider:
        """All that `qgis_process` calls."""
        if self._provider is None:
            self._provider = CoPatternProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)
        return self._provider

    def initGui(self) -> None:
        from qgis.PyQt.QtWidgets import QAction

        provider = self.initProcessing()
        for algorithm in sorted(provider.algorithms(), key=lambda each: each.displayName()):
            action = QAction(
                provider.icon(), f"{algorithm.displayName()}…", self._iface.mainWindow()
            )
            action.triggered.connect(partial(_open_dialog, algorithm.id()))
            self._iface.addPluginToMenu(MENU, action)
            self._actions.append(action)

    def unload(self) -> None:
        for action in self._actions:
            self._iface.removePluginMenu(MENU, action)
            action.deleteLater()
        self._actions.clear()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("copattern")
            self._provider = None


def _open_dialog(algorithm_id: str, _checked: bool = False) -> None:
    import processing

    processing.execAlgorithmDialog(algorithm_id)
