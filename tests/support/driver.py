"""Works the window as a reader does: by keys, clicks and drags."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit

from ictoscope_app.jobs.worker import Worker
from ictoscope_app.views.screen import screen_key
from ictoscope_app.window import MainWindow

PX_PER_MM = 4.0
LEFT = Qt.MouseButton.LeftButton
NONE = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CTRL = Qt.KeyboardModifier.ControlModifier


class Driver:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.window = MainWindow()
        self.bench, self.reader = self.window.bench, self.window.reader
        self.bench.preferences.change(px_per_mm={screen_key(self.window.screen()): PX_PER_MM})
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 768)
        self.window.show()
        self.activate()

    def activate(self, widget=None):
        widget = widget or self.window
        widget.activateWindow()
        self.wait(widget.isActiveWindow)

    def wait(self, condition):
        for pause_ms in (1, 1, 2, 2, 4, 4, 4):  # most waits are shorter than `waitUntil`'s 10 ms
            if condition():
                return
            self.qtbot.wait(pause_ms)
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def settle(self):
        """Until no worker has anything left to do."""
        workers = self.window.findChildren(Worker)
        for _ in range(2):
            QApplication.processEvents()
            self.wait(lambda: self.bench.display.settled and not any(w.busy for w in workers))

    def open(self, path, *, settle=True):
        self.bench.session.open(path)
        self.wait(lambda: not self.bench.session.opener.busy)
        if settle:
            self.settle()
        return self

    @property
    def page(self):
        self.wait(lambda: self.bench.display.settled)
        return self.bench.display.page

    @property
    def message(self):
        banner = self.window.banner
        return banner.words.text() if banner.isVisible() else ""

    @property
    def marks(self):
        """What is on disk."""
        workspace, key = self.bench.session.filed()
        return workspace.annotations(key)

    def press(self, *keys):
        """Each such as "Right" or "Ctrl+Z", to whatever has the focus."""
        for key in keys:
            self.activate(QApplication.activeModalWidget())
            combination = QKeySequence(key)[0]
            target = QApplication.focusWidget() or QApplication.activeWindow()
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
            self.wait(lambda: self.bench.display.settled)

    def type(self, text):
        self.activate(QApplication.activeModalWidget())
        QTest.keyClicks(QApplication.focusWidget(), text)

    def click(self, widget, position=None, modifiers=NONE):
        assert widget.isVisible()
        assert widget.isEnabled()
        QTest.mouseClick(widget, LEFT, modifiers, position or widget.rect().center())

    def click_row(self, view, row, modifiers=NONE):
        self.click(view.viewport(), view.visualRect(view.model().index(row, 0)).center(), modifiers)

    def choose(self, box, title):
        """An entry of a combo box, by opening it and clicking."""
        row = box.findText(title)
        assert row >= 0, [box.itemText(i) for i in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(row, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait(lambda: self.bench.display.settled)

    def menu(self, *titles):
        """Click down through the menus, each by the start of its title."""
        menu = self.window.menuBar()
        for title in titles[:-1]:
            menu = _entry(menu, title).menu()
            menu.aboutToShow.emit()
        menu.popup(QPoint(0, 0))
        self.pick(menu, titles[-1])

    def pick(self, menu, title):
        action = _entry(menu, title)
        assert action.isEnabled()
        QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())

    def dialog(self, kind=QDialog):
        """The dialog that is on top."""
        self.wait(lambda: isinstance(QApplication.activeModalWidget(), kind))
        return QApplication.activeModalWidget()

    def give_file(self, path):
        """Type a path into the file dialog that is open."""
        dialog = self.dialog()
        name = dialog.findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        QTest.keyClick(name, Qt.Key.Key_Return)

    def point(self, time_s, row=0):
        """Where a moment of a row's baseline lies in the traces."""
        assert self.page
        layout = self.reader.traces.page_layout()
        return QPointF(layout.frame.x(time_s), layout.baseline_y(row)).toPoint()

    def hover(self, time_s, row=0):
        QTest.mouseMove(self.reader.traces, self.point(time_s, row) + QPoint(0, 1))
        QTest.mouseMove(self.reader.traces, self.point(time_s, row))

    def drag(self, from_s, to_s, modifiers=NONE, row=0):
        traces, start, end = self.reader.traces, self.point(from_s, row), self.point(to_s, row)
        QTest.mousePress(traces, LEFT, modifiers, start)
        QTest.mouseMove(traces, (start + end) / 2)
        QTest.mouseMove(traces, end)
        QTest.mouseRelease(traces, LEFT, modifiers, end)

    def wheel(self, notches, modifiers=NONE, x=400):
        place, turn = QPointF(x, 200), QPoint(0, -120 * notches)
        phase, button = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
        event = QWheelEvent(place, place, QPoint(), turn, button, modifiers, phase, False)
        QApplication.sendEvent(self.reader.traces, event)


def _entry(menu, title):
    return next(action for action in menu.actions() if action.iconText().startswith(title))


def pixels(widget):
    """What a widget shows: (height, width, red green blue)."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    flat = np.frombuffer(image.constBits(), np.uint8).copy()
    return flat.reshape(image.height(), image.width(), 4)[..., :3].astype(int)
