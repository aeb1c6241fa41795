import pytest
from PySide6.QtCore import QEvent, QThread, QTimer
from PySide6.QtWidgets import QApplication

from ictoscope_app.jobs.worker import Worker
from support.driver import Driver


@pytest.fixture
def new_window(qtbot):
    """Makes windows, each in a `Driver`. When they have closed, no thread or timer may run on."""
    drivers = []

    def make():
        drivers.append(Driver(qtbot))
        return drivers[-1]

    yield make
    for driver in drivers:
        window = driver.window
        window.close()
        threads = [worker.findChild(QThread) for worker in window.findChildren(Worker)]
        assert not [thread.objectName() for thread in threads if thread.isRunning()]
        assert not [t for t in window.bench.findChildren(QTimer) if t.isActive()]
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def app(new_window):
    """A shown window with nothing open, and ways to press its keys and click it."""
    return new_window()


@pytest.fixture
def window(app):
    return app.window


@pytest.fixture
def viewer(app, file):
    app.bench.preferences.change(page_s=10)
    return app.open(file)
