"""Runs the explorer's work off the main thread, one job after another."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from qgis.core import QgsMessageLog, QgsProcessingFeedback
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ...algorithms.errors import Cancelled, InputError


class Background(QObject):
    failed = pyqtSignal(str)
    busy_changed = pyqtSignal(bool)
    _ended = pyqtSignal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1)
        self._waiting, self._closed = 0, False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._waiting > 0

    def start(
        self,
        work: Callable[[], Any],
        then: Callable[[Any], None],
        feedback: QgsProcessingFeedback | None = None,
    ) -> None:
        """`then` runs on the main thread, unless the work fails or its feedback is cancelled."""

        def run() -> None:
            result, receiver = None, then
            try:
                if not (feedback and feedback.isCanceled()):
                    result = work()
            except Cancelled:
                pass
            except Exception as error:  # nothing else would show it
                result, receiver = _explained(error), self.failed.emit
            self._ended.emit((receiver, result, feedback))

        self._count(1)
        self._thread.submit(run)

    def close(self) -> None:
        """Waits for the job at hand, so cancel it first."""
        self._closed = True
        self._thread.shutdown(cancel_futures=True)

    def _deliver(self, outcome: tuple[Callable[[Any], None], Any, Any]) -> None:
        receiver, result, feedback = outcome
        if self._closed:
            return
        self._count(-1)
        if not (feedback and feedback.isCanceled()):
            receiver(result)

    def _count(self, change: int) -> None:
        self._waiting += change
        self.busy_changed.emit(self.busy)


def _explained(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use larger cells."
    if isinstance(error, OSError):
        return f"The file could not be written ({error}). Choose another place."
    QgsMessageLog.logMessage(traceback.format_exc(), "CoPattern")
    return f"This is a fault in CoPattern ({error!r}). Please report it, with the message log."
