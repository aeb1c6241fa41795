"""Importing pyqtgraph in a worker, when a plot is first needed. It would stall the window."""

from collections.abc import Callable

from PySide6 import QtWidgets
from PySide6.QtCore import QObject

from ictoscope_app.jobs.worker import Job, Worker, make_qt_types


class PlotLibrary(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = Worker(self, "pyqtgraph")
        self._waiting: list[Callable[[], object]] = []
        self.loaded = False

    def load(self, then: Callable[[], object]) -> None:
        """Call `then` once plots can be made without a wait."""
        self._waiting.append(then)
        if self.loaded:
            self._finish(None)
        elif not self._worker.busy:
            make_qt_types(QtWidgets)  # pyqtgraph meets them all
            self._worker.submit(_import, self._finish)

    def _finish(self, _: None) -> None:
        self.loaded = True
        while self._waiting:
            self._waiting.pop(0)()


def _import(_: Job) -> None:
    import pyqtgraph  # noqa: F401 (it makes no QObject, which would belong to this thread)
