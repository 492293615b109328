"""The explorer: a dock in which codispersion redraws as the choices change."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback, QgsProcessingUtils, QgsProject, QgsRasterLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QApplication,
    QFileDialog,
    QGridLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ...algorithms.errors import InputError
from ...processing_provider import dependencies
from ..codispersion_report import lag_raster_name
from ..figures import FORMATS
from ..phrases import length, p_statement, signed
from .arrow import Arrow
from .background import Background
from .command import command_for
from .controls import Controls
from .exploration import Census, Exploration, inputs_for
from .lag_view import LagView, Pointed

PAUSE_MILLISECONDS = 120  # lets a burst of changes end before work starts
POINT_HINT = "Red: they rise and fall together. Blue: they vary in opposite ways. Point at a lag."
MARK_KEY = (
    "○ significant at this lag alone, ● also over all lags, under both null models of the verdict."
)


class Explorer(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__("CoPattern explorer", iface.mainWindow())
        self.setObjectName("CoPatternExplorer")
        self._iface, self._arrow = iface, Arrow(iface.mapCanvas())
        self._census: Census | None = None
        self._connections: list[tuple[Any, Any]] = []
        self._feedback = QgsProcessingFeedback(False)
        self.shown: Exploration | None = None
        self._background, self._timer = Background(self), QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(PAUSE_MILLISECONDS)
        self._lay_out()

        self._timer.timeout.connect(self._redraw)
        self._background.failed.connect(self._say_problem)
        self._background.busy_changed.connect(self.progress.setVisible)
        self.controls.stems_changed.connect(self._forget_stems)
        self.controls.pair_changed.connect(self._outdate)
        self.view.pointed.connect(self._describe_lag)
        self.visibilityChanged.connect(self._catch_up)
        self._forget_stems()

    @property
    def busy(self) -> bool:
        return bool(self._timer.isActive() or self._background.busy)

    def shut_down(self) -> None:
        for source in (self, self.controls, self._timer):
            source.blockSignals(True)
        self._watch_layers([])
        self._feedback.cancel()
        self._background.close()
        self._arrow.hide()

    def _lay_out(self) -> None:
        self.controls, self.view, self.progress = Controls(), LagView(), QProgressBar()
        self.readout, self.finding = QLabel(), QTextBrowser()
        line = self.fontMetrics().lineSpacing()
        self.readout.setWordWrap(True)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.readout.setFixedHeight(3 * line)  # or the picture would move under the pointer
        self.finding.setMinimumHeight(6 * line)
        self.finding.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.progress.setFixedHeight(6)
        self.progress.setTextVisible(False)
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self.progress.hide()
        actions = {
            "Run the test": self._test,
            "Add to project": self._add_to_project,
            "Save figure…": self._save_figure,
            "Copy command": self._copy_command,
        }
        self.buttons, grid = {text: QPushButton(text) for text in actions}, QGridLayout()
        for place, (text, action) in enumerate(actions.items()):
            self.buttons[text].clicked.connect(partial(self._guarded, action))
            grid.addWidget(self.buttons[text], *divmod(place, 2))
        page, scroller = QWidget(), QScrollArea()
        column = QVBoxLayout(page)
        for widget, stretch in (
            (self.controls, 0),
            (self.progress, 0),
            (self.view, 2),
            (self.readout, 0),
            (self.finding, 1),
        ):
            column.addWidget(widget, stretch)
        scroller.setWidget(page)
        scroller.setWidgetResizable(True)
        scroller.setMinimumWidth(25 * line)
        self.setWidget(QWidget())
        whole = QVBoxLayout(self.widget())
        whole.setContentsMargins(0, 0, 0, 4)
        whole.addWidget(scroller)
        whole.addLayout(grid)  # always in sight

    def _watch_layers(self, layers: list[Any]) -> None:
        for layer_id, connection in self._connections:
            if (layer := QgsProject.instance().mapLayer(layer_id)) is not None:
                layer.disconnect(connection)
        self._connections = [
            (layer.id(), getattr(layer, signal).connect(self._forget_stems))
            for layer in layers
            for signal in ("dataChanged", "crsChanged", "layerModified", "subsetStringChanged")
            if hasattr(layer, signal)
        ]

    def _forget_stems(self) -> None:
        self._census = None
        self._outdate()

    def _outdate(self) -> None:
        self._feedback.cancel()
        self.shown = None
        for widget in (self.view, *self.buttons.values()):
            widget.setEnabled(False)
        self._timer.start()

    def _catch_up(self, visible: bool) -> None:
        if visible and not self.shown:
            self._timer.start()

    def _redraw(self) -> None:
        if not self.isVisible():
            return
        parameters = self.controls.parameters()
        self._watch_layers([value for value in parameters.values() if hasattr(value, "id")])
        if "INPUT" not in parameters:
            self.controls.offer_species([])
            self._show(
                None, "Add a layer of stems, or choose Plugins ▸ CoPattern ▸ Load sample data."
            )
        elif self._census is None:
            self._show(None, "Reading the stems…")
            only_stems = {**self.controls.stem_parameters(), "SPECIES_A": "any"}
            self._guarded(partial(self._start, only_stems, Census.read, self._use_census))
        else:
            self._guarded(partial(self._explore, with_test=False))

    def _use_census(self, census: Census) -> None:
        self._census = census
        self.controls.offer_species(census.counts())
        self._redraw()

    def _explore(self, *, with_test: bool) -> None:
        if self._census is not None:
            work = partial(Exploration.of, self._census, with_test=with_test)
            self._start(self.controls.parameters(), work, self._show)

    def _start(
        self, parameters: dict[str, Any], work: Callable[..., Any], then: Callable[[Any], None]
    ) -> None:
        self._feedback.cancel()
        self._feedback = feedback = QgsProcessingFeedback(False)
        self.progress.setRange(0, 0)
        feedback.progressChanged.connect(self._show_progress, Qt.ConnectionType.QueuedConnection)
        self._background.start(partial(work, inputs_for(parameters, feedback)), then, feedback)

    def _show_progress(self, percent: float) -> None:
        self.progress.setRange(0, 100)
        self.progress.setValue(round(percent))

    def _show(self, shown: Exploration | None, message: str = "") -> None:
        self.view.display(shown)
        self.shown = shown
        for widget in (self.view, *self.buttons.values()):
            widget.setEnabled(shown is not None)
        self._describe_lag(None)
        paragraphs = [escape(shown.report.finding if shown else message)]
        if shown:
            self.controls.show_scale(shown.observed.a.grid.cell_width, shown.crs.unit)
            paragraphs += [f"⚠ {escape(warning)}" for warning in shown.warnings]
        self.finding.setHtml("".join(f"<p>{text}</p>" for text in paragraphs))

    def _say_problem(self, message: str) -> None:
        if self.shown:
            self._iface.messageBar().pushCritical("CoPattern", message)
            self._show(self.shown)
        else:
            self._show(None, f"⚠ {message}")

    def _guarded(self, action: Callable[[], None], *_: Any) -> None:
        try:
            action()
        except InputError as error:
            self._say_problem(str(error))

    def _describe_lag(self, lag: Pointed | None) -> None:
        shown = self.shown
        if shown is None or lag is None:
            self._arrow.hide()
            self.readout.setText("" if shown is None else MARK_KEY if shown.test else POINT_HINT)
            return
        self.readout.setText(_readout(shown, lag))
        frame, centre = shown.crs.frame, complex(*shown.observed.lags.centre)
        ends = (frame.origin + frame.east * z for z in (centre, centre + complex(lag.x, lag.y)))
        self._arrow.show(next(ends), next(ends), self.controls.layer.currentLayer())

    def _test(self) -> None:
        self.buttons["Run the test"].setEnabled(False)
        self._explore(with_test=True)

    def _add_to_project(self) -> None:
        if shown := self.shown:
            path, name = (
                QgsProcessingUtils.generateTempFilename("lags.tif"),
                lag_raster_name(shown.observed),
            )
            self._background.start(
                partial(shown.write_raster, Path(path)),
                lambda _: QgsProject.instance().addMapLayer(QgsRasterLayer(path, name)),
            )

    def _save_figure(self) -> None:
        dependencies.load(dependencies.CHARTS)
        kinds, shown = {f"{each.upper()} (*.{each})": each for each in FORMATS}, self.shown
        name, kind = QFileDialog.getSaveFileName(
            self, "Save figure", "codispersion", ";;".join(kinds)
        )
        if shown and name:
            if Path(name).suffix[1:].lower() not in FORMATS:
                name += f".{kinds[kind]}"
            self._background.start(
                partial(shown.write_chart, Path(name)),
                lambda path: self._iface.messageBar().pushSuccess("CoPattern", f"Saved {path}"),
            )

    def _copy_command(self) -> None:
        QApplication.clipboard().setText(command_for(self.controls.parameters()))
        self._iface.messageBar().pushSuccess("CoPattern", "The command is on the clipboard.")


def _readout(shown: Exploration, lag: Pointed) -> str:
    observed, number = shown.observed, lag.number
    lags = observed.lags
    opposite = (lag.x, lag.y) != (lags.x[number], lags.y[number])
    text = (
        f"{length(lags.distance[number], shown.crs.unit)} toward "
        f"{(lags.azimuth[number] + 180 * opposite) % 360:.0f}°: codispersion "
        f"{signed(observed.values[number])}, from {observed.estimate.pairs[number]:,.0f} pairs of "
        "cells."
    )
    if shown.test:
        each = (
            f"{test.model.key} {p_statement(test.p_value[number])}" for test in shown.test.deciding
        )
        text += f" At this lag, {' and '.join(each)}."
    return text
