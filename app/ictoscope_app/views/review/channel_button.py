"""The button that names a mark's channels, and its menu of those on the page."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton

from ictoscope.recording.naming import as_the_file_spells
from ictoscope.wording import listed
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.choices import TickMenu
from ictoscope_app.views.widgets.plain_text import menu_text


class ChannelButton(QPushButton):
    chosen = Signal(tuple)

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.setAccessibleName("Channels")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._bench = bench
        self._names: tuple[str, ...] = ()
        self.setMenu(menu := TickMenu(self))
        menu.aboutToShow.connect(self._fill)

    def show_names(self, names: tuple[str, ...]) -> None:
        self._names = names
        self.setText(menu_text(listed(list(map(self._spelt, names)), 2)[:24]) or "Not specified")
        for action in self.menu().actions():
            action.setChecked(action.data() in names)

    def _fill(self) -> None:
        menu, rows = self.menu(), self._bench.display.all_rows
        menu.clear()
        menu.addAction("Not specified", lambda: self.chosen.emit(()))
        shown = (row.derivation.name for row in rows if row.derivation.terms)
        for name in dict.fromkeys([*shown, *self._names]):
            action = menu.addAction(menu_text(self._spelt(name)))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(name in self._names)
            action.triggered.connect(partial(self._toggle, name))

    def _toggle(self, name: str) -> None:
        if any(map(self._bench.marking.consent.is_needed, self._bench.annotations.selected)):
            self.menu().close()  # it would lie over the question
        others = tuple(each for each in self._names if each != name)
        self.chosen.emit(others if name in self._names else (*others, name))

    def _spelt(self, name: str) -> str:
        recording = self._bench.session.recording
        return as_the_file_spells(name, recording.channels) if recording else name
