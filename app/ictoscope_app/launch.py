"""Starting the window."""

import ctypes
import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from ictoscope.processes import INTERRUPTS
from ictoscope_app.jobs.worker import explain
from ictoscope_app.log import start_log
from ictoscope_app.window import MainWindow


def run_window(file: Path | None, *more: Path, demo: bool = False) -> int:
    """Show the window until it is closed, and return the exit status."""
    window = start(file, *more, demo=demo)
    status = QApplication.exec()
    window.close()
    return status


def start(file: Path | None, *more: Path, demo: bool = False) -> MainWindow:
    start_log()
    # The window waits this long, at most, for a worker to hand over the interpreter.
    sys.setswitchinterval(0.001)
    for number in INTERRUPTS:
        signal.signal(number, signal.SIG_DFL)  # every edit is already on disk
    application = _Application()
    window = MainWindow()
    application.setWindowIcon(window.windowIcon())
    application.files_given.connect(window.bench.session.open_all)
    sys.excepthook = lambda _, error, __: window.bench.messages.problem(explain(error))
    if demo:
        window.bench.session.open_demo()
    elif file:
        window.bench.session.open_all([file, *more])
    window.show()
    gc.freeze()  # or each full collection would go through all the modules, and stall a page
    return window


class _Application(QApplication):
    """macOS hands over the files that are opened in the Finder as events, one for each."""

    files_given = Signal(list)

    def __init__(self) -> None:
        if sys.platform == "win32" and not getattr(sys, "frozen", False):
            # Or the taskbar would show the window as Python's.
            ctypes.WinDLL("shell32").SetCurrentProcessExplicitAppUserModelID("Ictoscope.Viewer")
        super().__init__(["ictoscope"])
        self.setApplicationName("Ictoscope")
        self.setDesktopFileName("ictoscope")
        self._given: list[Path] = []
        self._typed = set(sys.argv)  # macOS sends each of these once too, even the word `demo`
        self._soon = QTimer(self, singleShot=True, interval=100)
        self._soon.timeout.connect(self._hand_over)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if (name := event.file()) in self._typed:
            self._typed.remove(name)
        elif name:
            self._given.append(Path(name))
            self._soon.start()
        return True

    def _hand_over(self) -> None:
        if self.activeModalWidget():  # what is being entered there belongs to the open recording
            self._soon.start()
        else:
            given, self._given = self._given, []
            self.files_given.emit(list(dict.fromkeys(given)))
