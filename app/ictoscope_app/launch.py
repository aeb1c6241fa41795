"""Starting the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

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
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every edit is already on disk
    application = QApplication(["ictoscope"])
    application.setApplicationName("Ictoscope")
    application.setDesktopFileName("ictoscope")
    window = MainWindow()
    sys.excepthook = lambda _, error, __: window.bench.messages.problem(explain(error))
    if demo:
        window.bench.session.open_demo()
    elif file:
        window.bench.session.open_all([file, *more])
    window.show()
    gc.freeze()  # or each full collection would go through all the modules, and stall a page
    return window
