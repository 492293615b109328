"""The explorer's widgets, and what they say."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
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

from ..phrases import length, p_statement, signed
from .controls import Controls
from .exploration import Exploration
from .lag_view import LagView, Pointed

BUTTONS = TEST, ADD, SAVE, COPY = "Run the test", "Add to project", "Save figure…", "Copy command"
POINT_HINT = "Red: they rise and fall together. Blue: they vary in opposite ways. Point at a lag."
MARK_KEY = (
    "○ significant at this lag alone, ● also over all lags, under both null models of the verdict."
)


class Panel(QWidget):
    def __init__(self) -> None:
        super().__init__()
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
        self.buttons, grid = {text: QPushButton(text) for text in BUTTONS}, QGridLayout()
        for place, button in enumerate(self.buttons.values()):
            grid.addWidget(button, *divmod(place, 2))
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
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 4)
        whole.addWidget(scroller)
        whole.addLayout(grid)  # always in sight

    def offer_actions(self, offered: bool) -> None:
        for widget in (self.view, *self.buttons.values()):
            widget.setEnabled(offered)

    def display(self, shown: Exploration | None, message: str) -> None:
        self.view.display(shown)
        self.offer_actions(shown is not None)
        self.describe(shown, None)
        paragraphs = [shown.report.finding if shown else message]
        if shown:
            self.controls.show_scale(shown.observed.a.grid.cell_width, shown.crs.unit)
            paragraphs += [f"⚠ {warning}" for warning in shown.warnings]
        self.finding.setHtml("".join(f"<p>{escape(text)}</p>" for text in paragraphs))

    def describe(self, shown: Exploration | None, lag: Pointed | None) -> None:
        if shown is None:
            self.readout.clear()
        else:
            hint = MARK_KEY if shown.test else POINT_HINT
            self.readout.setText(hint if lag is None else _readout(shown, lag))

    def show_progress(self, percent: float) -> None:
        """At 0 the bar only shows that work goes on."""
        self.progress.setRange(0, 100 if percent else 0)
        self.progress.setValue(round(percent))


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
