"""The overnight queue: a folder's recordings, those with the most candidates first."""

from bisect import bisect_left
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QTreeWidgetItem, QWidget

from ictoscope.wording import counted, duration
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.dialogs.files import FolderChooser
from ictoscope_app.jobs.overnight import Row
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label, tooltip

Rank = tuple[int, float, Path]
_COLUMNS = {
    "Recording": 240, "Candidates": 90, "Top score": 80, "Length": 90, "Model": 110, "Notes": 200,
}  # fmt: skip
_HINT = (
    "Each recording is analysed in the background, also while this list is closed, and then opens"
    " with its candidates at once. No candidate does not mean no seizure."
)


class OvernightDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        super().__init__(parent, "Queue a folder", width=880)
        self._bench, self._queue = bench, bench.overnight
        self._ranks: list[Rank] = []  # of the list's rows, in order
        self._rank_of: dict[Path, Rank] = {}
        self._blind = bench.preferences.now.blind
        self.list = table("Recordings", _COLUMNS)
        self.list.setUniformRowHeights(True)
        self.list.setMinimumHeight(300)
        self.place, self.summary = label(bold=True, wrap=True), label()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress of the queue")
        self.bar.setFixedSize(160, 10)
        self.choose = self.button("Choose a folder…", self.choose_folder)
        self.stop = self.button("Stop", self._queue.worker.cancel)
        self.resume = self.button("Resume", self._queue.resume)
        self.open_ = self.button("Open", self._open)
        self.default = self.open_
        heading = row_of(self.place, self.choose)
        heading.setStretch(0, 1)
        self.column.addLayout(heading)
        self.column.addWidget(self.list, 1)
        self.column.addLayout(
            row_of(self.summary, self.bar, None, self.stop, self.resume, self.open_)
        )
        self.column.addWidget(label(_HINT, wrap=True, faint=True))

        self.list.itemDoubleClicked.connect(self._open)
        self.list.currentItemChanged.connect(self._refresh)
        self._queue.reset.connect(self._fill)
        self._queue.row_changed.connect(self._move)
        self._queue.worker.busy_changed.connect(self._refresh)
        self._queue.worker.progressed.connect(self.bar.setValue)
        self._queue.worker.failed.connect(self.complain)
        bench.preferences.changed.connect(self._preferences_changed)
        self._fill()

    def choose_folder(self) -> None:
        chooser = FolderChooser(self, "Queue a folder", self._queue.folder.absolute())
        self.ask(chooser, lambda: self._queue.queue(chooser.path))

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if "blind" in names:
            self._blind = self._bench.preferences.now.blind
            self._fill()

    def _rank(self, row: Row) -> Rank:
        if self._blind:  # the order alone would give the detections away
            return 0, 0, row.path
        if row.candidates is None:
            return 1 + row.waiting, 0, row.path
        return -row.candidates, -(row.top_score or 0), row.path

    def _fill(self) -> None:
        rows = self._queue.rows
        self._rank_of = {path: self._rank(row) for path, row in rows.items()}
        self._ranks = sorted(self._rank_of.values())
        self.list.clear()
        self.list.addTopLevelItems([self._item(rows[rank[-1]]) for rank in self._ranks])
        self.place.setText(str(self._queue.folder) if rows else "No folder is queued.")
        self._refresh()

    def _move(self, row: Row) -> None:
        """Only this row is touched, so that the selection stays where the reader has put it."""
        old = bisect_left(self._ranks, self._rank_of[row.path])
        chosen = self.list.currentIndex().row() == old
        self.list.takeTopLevelItem(old)
        del self._ranks[old]
        rank = self._rank_of[row.path] = self._rank(row)
        self._ranks.insert(new := bisect_left(self._ranks, rank), rank)
        self.list.insertTopLevelItem(new, item := self._item(row))
        if chosen:
            self.list.setCurrentItem(item)
        self._refresh()

    def _item(self, row: Row) -> QTreeWidgetItem:
        name = str(row.path.relative_to(self._queue.folder))
        cells = [name, "waiting" if row.waiting else "failed", "", "", "", row.error]
        if row.candidates is not None:
            score = "" if row.top_score is None else f"{row.top_score:.2f}"
            found = ["hidden", ""] if self._blind else [f"{row.candidates:,}", score]
            cells = [name, *found, duration(row.duration_s), row.model, " ".join(row.notes)]
        item = QTreeWidgetItem(cells)
        for column in (0, len(cells) - 1):
            item.setData(column, Qt.ItemDataRole.ToolTipRole, tooltip(cells[column]))
        return item

    def _refresh(self) -> None:
        rows, busy = self._queue.rows.values(), self._queue.worker.busy
        done = sum(row.candidates is not None for row in rows)
        failed = sum(bool(row.error) for row in rows)
        words = f"{done:,} of {counted(len(rows), 'recording')} analysed" if rows else ""
        self.summary.setText(f"{words}, {failed:,} failed" if failed else words)
        self.bar.setVisible(busy)
        self.stop.setEnabled(busy)
        self.resume.setEnabled(not busy and done < len(rows))
        self.open_.setEnabled(self.list.currentItem() is not None)

    def _open(self) -> None:
        if (index := self.list.currentIndex().row()) >= 0:
            self._bench.session.open(self._ranks[index][-1])
            self.hide()
