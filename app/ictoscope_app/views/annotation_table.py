"""The table of annotations. It sorts and filters by itself, so an edit touches only its own row."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    Qt,
)
from PySide6.QtWidgets import QTableView

from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import Annotation
from ictoscope.wording import duration
from ictoscope_app.drawing.marks import title_of
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import Index, tooltip

_COLUMNS: dict[str, Callable[[Annotation], Any]] = {
    "Time": lambda mark: mark.start_s,
    "Length": lambda mark: mark.duration_s or 0.0,
    "Kind": lambda mark: title_of(mark).casefold(),
    "Rater": lambda mark: mark.rater.casefold(),
    "Channels": lambda mark: mark.channels,
    "Note": lambda mark: mark.note.casefold(),
}


class AnnotationRows(QAbstractTableModel):
    def __init__(self, bench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._bench = bench
        self._marks: list[Annotation] = []  # always ascending
        self._sort_by, self._descending = _COLUMNS["Time"], False
        self._words: list[str] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self._marks)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return list(_COLUMNS)[section] if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self._cells(self.mark_at(index.row()))[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip("\n".join(filter(None, self._cells(self.mark_at(index.row())))))
        return None

    def mark_at(self, row: int) -> Annotation:
        return self._marks[self._flipped(row)]

    def row_of(self, mark: Annotation) -> int | None:
        place = self._place(mark)
        found = place < len(self._marks) and self._marks[place].id == mark.id
        return self._flipped(place) if found else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_by = list(_COLUMNS.values())[column]
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.reload()

    def search(self, text: str) -> None:
        self._words = text.casefold().split()
        self.reload()

    def reload(self) -> None:
        self.beginResetModel()
        self._marks = sorted(filter(self._matches, self._bench.annotations.shown), key=self._key)
        self.endResetModel()

    def replace(self, before: Annotation | None, after: Annotation | None) -> None:
        if before and (row := self.row_of(before)) is not None:
            self.beginRemoveRows(QModelIndex(), row, row)
            del self._marks[self._flipped(row)]
            self.endRemoveRows()
        if after and self._matches(after):
            place = self._place(after)
            row = len(self._marks) - place if self._descending else place
            self.beginInsertRows(QModelIndex(), row, row)
            self._marks.insert(place, after)
            self.endInsertRows()

    def _key(self, mark: Annotation) -> tuple[Any, float, str]:
        return self._sort_by(mark), mark.start_s, mark.id

    def _place(self, mark: Annotation) -> int:
        return bisect_left(self._marks, self._key(mark), key=self._key)

    def _flipped(self, row: int) -> int:
        return len(self._marks) - 1 - row if self._descending else row

    def _matches(self, mark: Annotation) -> bool:
        text = " ".join(self._cells(mark)).casefold() if self._words else ""
        return all(word in text for word in self._words)

    def _cells(self, mark: Annotation) -> tuple[str, ...]:
        recording = self._bench.session.recording
        return (
            moment_text(recording, mark.start_s) if recording else "",
            duration(mark.duration_s) if mark.duration_s else "",
            title_of(mark),
            "consensus" if mark.consensus else mark.rater,
            ", ".join(mark.channels),
            " ".join(mark.note.split()),
        )


class AnnotationTable(QTableView):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAccessibleName("Annotations")
        self._bench, self._following = bench, False
        self.rows = AnnotationRows(bench, self)
        self.setModel(self.rows)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(22)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

        annotations = bench.annotations
        bench.session.replaced.connect(self._fit_columns)
        annotations.reset.connect(self.rows.reload)
        annotations.replaced.connect(self._replace)
        for signal in (annotations.changed, annotations.selection_changed, self.rows.modelReset):
            signal.connect(self._follow)
        self.selectionModel().selectionChanged.connect(self._chosen)
        self.clicked.connect(self._chosen)

    def _fit_columns(self) -> None:
        if recording := self._bench.session.recording:
            last = moment_text(recording, recording.duration_s)
            for column, widest in enumerate((last, "10 min 50 s", "Seizure, focal", "consensus")):
                self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(widest) + 12)

    def _replace(self, before: Annotation | None, after: Annotation | None) -> None:
        self._following = True
        self.rows.replace(before, after)
        self._following = False

    def _follow(self) -> None:
        rows = [
            row
            for mark in self._bench.annotations.selected
            if (row := self.rows.row_of(mark)) is not None
        ]
        if self._following or set(rows) == {
            index.row() for index in self.selectionModel().selectedRows()
        }:
            return
        selection, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        for row in rows:
            selection.select(self.rows.index(row, 0), self.rows.index(row, len(_COLUMNS) - 1))
        self._following = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(self.rows.index(rows[0], 0), flags.NoUpdate)
        self._following = False

    def _chosen(self) -> None:
        if self._following:
            return
        marks = [self.rows.mark_at(index.row()) for index in self.selectionModel().selectedRows()]
        self._bench.annotations.select(marks)
        if len(marks) == 1:
            self._bench.viewport.show_onset(marks[0].start_s)
