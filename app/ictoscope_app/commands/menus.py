"""What every group of commands is built with."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, SignalInstance
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu

from ictoscope_app.dialogs.base import Question
from ictoscope_app.state.recent import paths_in
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.reader import Reader
from ictoscope_app.views.widgets.plain_text import menu_text

Option = tuple[str, bool, Callable[[], object]]  # its title, whether it holds, and choosing it


class Menus(QObject):
    """The window's actions by name. Most are enabled only while a recording is open."""

    def __init__(self, window: QMainWindow, bench: Workbench, reader: Reader) -> None:
        super().__init__(window)
        self.window, self.bench, self.reader = window, bench, reader
        # macOS's own bar would take each key first, also from a list and when it is held down,
        # and would move entries to the application's menu by their first word, such as "About".
        window.menuBar().setNativeMenuBar(False)
        self.actions: dict[str, QAction] = {}
        self._conditions: dict[QAction, Callable[[], object]] = {}
        for signal in (
            bench.session.replaced,
            bench.detections.worker.busy_changed,
            bench.preferences.changed,
            bench.patient.changed,
            bench.annotations.history.indexChanged,
        ):
            signal.connect(self.refresh)

    @property
    def folder(self) -> Path | None:
        """Where a file dialog starts."""
        recent = self.bench.preferences.now.recent
        return paths_in(recent[0])[0].parent if recent else None

    def menu(self, title: str) -> QMenu:
        return self.window.menuBar().addMenu(title)

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: str | Sequence[str] = (),
        *,
        tip: str = "",
        always: bool = False,
        when: Callable[[], object] = lambda: True,
    ) -> QAction:
        """`always` is for what needs no recording. One of our errors in `run` becomes a message."""
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts(
            [QKeySequence(key) for key in ([keys] if isinstance(keys, str) else keys)]
        )
        shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or action.iconText()) + (f"  ({shown})" if shown else ""))
        action.triggered.connect(lambda: self.attempt(run))
        self._conditions[action] = lambda: (always or self.bench.session.recording) and when()
        action.setEnabled(bool(self._conditions[action]()))
        return action

    def tick(
        self, action: QAction, state: Callable[[], bool], changed: SignalInstance | None = None
    ) -> QAction:
        """Keep an action's tick true to a state: by default, to one of the preferences."""
        action.setCheckable(True)
        action.setChecked(state())
        (changed or self.bench.preferences.changed).connect(lambda: action.setChecked(state()))
        return action

    def add_switch(
        self, menu: QMenu, name: str, text: str, setting: str, key: str = "", **more: Any
    ) -> QAction:
        """An entry that turns one of the preferences on and off. `more` is as for `add`."""
        preferences = self.bench.preferences
        action = self.add(menu, name, text, partial(preferences.toggle, setting), key or (), **more)
        return self.tick(action, lambda: getattr(preferences.now, setting))

    def choose_one(self, menu: QMenu, options: Sequence[Option]) -> None:
        group = QActionGroup(menu)
        for title, chosen, run in options:
            action = group.addAction(menu.addAction(menu_text(title)))
            action.setCheckable(True)
            action.setChecked(chosen)
            action.triggered.connect(lambda _=False, run=run: self.attempt(run))

    def attempt(self, run: Callable[[], object]) -> None:
        with self.bench.messages.reporting():
            run()

    def show(self, dialog: QDialog, accepted: Callable[[], object] = lambda: None) -> None:
        """Open a dialog without blocking, and call `accepted` if it is."""
        dialog.accepted.connect(lambda: self.attempt(accepted))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def unblinded(self, show: Callable[[], object]) -> None:
        """Show what blind mode hides, after a question if that is on."""
        self.bench.annotations.finishing.emit()
        if not self.bench.preferences.now.blind:
            show()
            return
        words = (
            "You are reading blind. This shows the detector’s candidates or other raters’ findings,"
            " and what you mark afterwards is no longer independent of them."
        )
        self.show(Question(self.window, "Reading blind", words, "Show it"), show)

    def refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))


def filled_on_show(menu: QMenu, fill: Callable[[QMenu], object]) -> QMenu:
    """A menu whose entries are made afresh each time that it opens."""

    def refill() -> None:
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(refill)
    return menu


def stepped(values: Sequence[float], now: float, by: int) -> float:
    """The next of the ascending `values` above or below `now`; at their end, the last."""
    if by > 0:
        return next((value for value in values if value > now * 1.001), values[-1])
    return next((value for value in reversed(values) if value < now / 1.001), values[0])
