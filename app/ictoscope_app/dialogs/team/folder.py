"""A folder's recordings, and how far each rater is with them."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.team.folder import Standing, shown_name
from ictoscope.wording import counted
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.dialogs.files import FolderChooser
from ictoscope_app.jobs.folder import Place, Rows, list_standings
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label, tooltip

_NAME_PX, _RATER_PX = 250, 165
_WHOLE_ROW = QItemSelectionModel.SelectionFlag.Select | QItemSelectionModel.SelectionFlag.Rows


class FolderDialog(Dialog):
    """In blind mode it gives only the others' progress, and nothing of what they found."""

    def __init__(self, parent: QWidget, bench: Workbench, place: Place) -> None:
        super().__init__(parent, "Folder", "Open", width=720)
        self.leave.setText("Close")
        self._bench, self._worker = bench, bench.folder.lister
        self._me, self._blind = bench.annotations.rater, bench.preferences.now.blind
        self.heading, self.totals = label(bold=True), label(wrap=True)
        self.files = table("Recordings", {"Recording": _NAME_PX})
        self.files.setUniformRowHeights(True)
        self.files.setMinimumHeight(340)
        self.files.itemDoubleClicked.connect(self.accept)
        self.another = self.button("&Another folder…", self._choose)
        self.column.addLayout(row_of(self.heading, None, self.another))
        self.column.addWidget(self.files)
        self.column.addWidget(self.totals)
        self.files.setFocus()
        self.finished.connect(self._worker.cancel)
        self._look_in(place)

    @property
    def path(self) -> Path:
        if (row := self.files.currentIndex().row()) < 0:
            raise IctoscopeError("Choose a recording.")
        return list(self._items)[row]

    def check(self) -> None:
        if isinstance(fault := self._rows.get(self.path), str):
            raise IctoscopeError(fault)

    def _choose(self) -> None:
        chooser = FolderChooser(self, "Choose a folder of recordings", self._place.folder)
        self.ask(chooser, lambda: self._look_in(self._bench.folder.choose(chooser.path)))
        self.files.setFocus()

    def _look_in(self, place: Place) -> None:
        self._place, store = place, self._bench.session.store
        self.heading.setText(place.folder.name or str(place.folder))
        self.heading.setToolTip(tooltip(str(place.folder)))
        self._list([])
        self.totals.setText("Looking…")
        self._worker.submit(
            lambda job: list_standings(job, store.get(), place, self._list, self._take),
            lambda _: self._resume(),
        )

    def _list(self, paths: list[Path]) -> None:
        self._rows: Rows = {}
        self._raters = [self._me]
        self.files.clear()
        self._items = {p: QTreeWidgetItem([shown_name(p, self._place.folder)]) for p in paths}
        self.files.addTopLevelItems(list(self._items.values()))
        self._set_columns()
        self._first = self._items.get(
            self._bench.folder.last_path or Path()
        ) or self.files.topLevelItem(0)
        if self._first:
            self.files.setCurrentItem(self._first)
            self.files.resizeColumnToContents(0)
            self.files.setColumnWidth(0, min(max(self.files.columnWidth(0) + 12, 130), 340))

    def _take(self, rows: Rows) -> None:
        self._rows |= rows
        standings = [each for each in self._rows.values() if isinstance(each, Standing)]
        others = sorted({rater for each in standings for rater in each.stages} - {self._me})
        if others != self._raters[1:]:
            self._raters[1:], rows = others, self._rows
            self._set_columns()
        for path, standing in rows.items():
            for column, text in enumerate(self._cells(standing), start=1):
                self._items[path].setText(column, text)
        if not self._items:
            self.totals.setText("There is no recording in this folder.")
            return
        mine, *theirs = (sum(each.is_finished(r) for each in standings) for r in self._raters)
        totals = "".join(f"; {r} has finished {n:,}" for r, n in zip(others, theirs, strict=True))
        waiting = "" if len(self._rows) == len(self._items) else " Still looking…"
        whole = counted(len(self._items), "recording")
        self.totals.setText(f"You have finished {mine:,} of {whole}{totals}.{waiting}")

    def _set_columns(self) -> None:
        titles = ["Recording", f"{self._me} (you)", *self._raters[1:]]
        titles += [] if self._blind or not self._raters[1:] else ["To settle"]
        self.files.setColumnCount(len(titles))
        self.files.setHeaderLabels(titles)
        for column in range(1, len(titles)):
            self.files.setColumnWidth(column, _RATER_PX if column <= len(self._raters) else 70)
        if item := self.files.currentItem():  # its new cells are not selected yet
            self.files.setCurrentItem(item, 0, _WHOLE_ROW)

    def _cells(self, standing: Standing | str) -> list[str]:
        if isinstance(standing, str):
            return ["Cannot be read"]
        cells = [
            stage.words(findings=rater == self._me or not self._blind)
            if (stage := standing.stages.get(rater))
            else "–"
            for rater in self._raters
        ]
        shown = not self._blind and self._raters[1:]
        return [*cells, str(standing.unsettled or "")] if shown else cells

    def _resume(self) -> None:
        """With nothing of this folder open, Return goes on with the first that is unfinished."""
        if (
            self._bench.folder.last_path in self._items
            or self.files.currentItem() is not self._first
        ):
            return
        for path, item in self._items.items():
            if isinstance(each := self._rows[path], Standing) and not each.is_finished(self._me):
                self.files.setCurrentItem(item)
                return


def with_folder(parent: QWidget, bench: Workbench, then: Callable[[Place], object]) -> None:
    """Call `then` with the folder that is being annotated, first asking for it if need be."""
    bench.annotations.finishing.emit()
    bench.reading.save()
    if place := bench.folder.place:
        then(place)
        return

    def go_on() -> None:
        with bench.messages.reporting():
            then(bench.folder.choose(chooser.path))

    chooser = FolderChooser(parent, "Choose a folder of recordings", None)
    chooser.accepted.connect(go_on)
    chooser.finished.connect(chooser.deleteLater)
    chooser.open()
