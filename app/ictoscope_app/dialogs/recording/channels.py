"""Which channels are shown, which are bad, and which are not analysed."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from ictoscope.analysis.omissions import by_reason
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.naming import as_the_file_spells
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.lists import TICKS
from ictoscope_app.views.widgets.plain_text import label

_MOST_NAMED = 24


class ChannelsDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        super().__init__(parent, "Channels", "OK", width=480)
        self._bench = bench
        display, session = bench.display, bench.session
        stored = session.recording.channels if session.recording else ()
        self.shown = _ticks(
            "Shown",
            (
                (r.derivation.name, r.label, r.derivation.name not in display.hidden)
                for r in display.all_rows
            ),
        )
        self.bad = _ticks(
            "Bad",
            (
                (c.name, as_the_file_spells(c.title, stored), c.name in session.bad)
                for c in stored
                if c.kind is Kind.EEG
            ),
        )
        grid = QGridLayout()
        hints = (
            "Hiding a channel changes only the display.",
            "A bad channel is left out of detection and of the average reference.",
        )
        for column, (ticks, hint) in enumerate(zip((self.shown, self.bad), hints, strict=True)):
            grid.addWidget(label(ticks.accessibleName(), bold=True), 0, column)
            grid.addWidget(ticks, 1, column)
            grid.addWidget(label(hint, wrap=True, faint=True), 2, column, Qt.AlignmentFlag.AlignTop)
        self.column.addLayout(grid, 1)
        others = [each for each in session.omitted if stored[each.channel].name not in session.bad]
        self.omitted = label("\n".join(by_reason(others, _MOST_NAMED)), wrap=True)
        if others:
            self.column.addWidget(label("Not analysed", bold=True))
            self.column.addWidget(self.omitted)
            hint = "Montage > Kinds and electrodes corrects what a channel is taken for."
            self.column.addWidget(label(hint, wrap=True, faint=True))

    def check(self) -> None:
        display = self._bench.display
        elsewhere = display.hidden - {row.derivation.name for row in display.all_rows}
        display.set_hidden(elsewhere | _names(self.shown, ticked=False))
        # A channel that is not EEG just now is not listed, and stays bad.
        session = self._bench.session
        session.set_bad(
            session.bad - _names(self.bad, ticked=False) | _names(self.bad, ticked=True)
        )


def _ticks(title: str, entries: Iterable[tuple[str, str, bool]]) -> QListWidget:
    ticks = QListWidget()
    ticks.setAccessibleName(title)
    ticks.setMinimumHeight(340)
    for name, text, ticked in entries:
        item = QListWidgetItem(text, ticks)
        item.setData(Qt.ItemDataRole.UserRole, name)
        item.setCheckState(TICKS[ticked])
    return ticks


def _names(ticks: QListWidget, *, ticked: bool) -> frozenset[str]:
    items = (ticks.item(row) for row in range(ticks.count()))
    return frozenset(
        i.data(Qt.ItemDataRole.UserRole) for i in items if i.checkState() == TICKS[ticked]
    )
