"""The marks and the file's notes as rows, sorted and filtered so that an edit touches only one."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, Qt

from ictoscope.recording.base import Marker
from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import Annotation
from ictoscope.wording import duration
from ictoscope_app.drawing.marks import Look, author_of, look_of, title_of
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.lists import Index
from ictoscope_app.views.widgets.plain_text import tooltip

Item = Annotation | Marker


class Words(NamedTuple):
    time: str
    title: str
    length: str
    detail: str
    whose: str


def _start_of(item: Item) -> float:
    return item.onset_s if isinstance(item, Marker) else item.start_s


ORDERS: dict[str, Callable[[Item], Any]] = {
    "By time": _start_of,
    "By length": lambda item: -(item.duration_s or 0.0),
    "By kind": lambda item: (1, "") if isinstance(item, Marker) else (0, title_of(item).casefold()),
    "By rater": lambda item: (1, "") if isinstance(item, Marker) else (0, item.rater.casefold()),
}


class AnnotationRows(QAbstractListModel):
    def __init__(self, bench: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._bench = bench
        self.items: list[Item] = []
        self._sort_by = ORDERS["By time"]
        self._wanted: list[str] = []
        self._with_notes = True

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.items)

    def data(self, index: Index, role: int = 0) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.AccessibleTextRole):
            return ", ".join(filter(None, self.words(self.items[index.row()])))
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip("\n".join(filter(None, self.words(self.items[index.row()]))))
        return None

    def row_of(self, item: Item) -> int | None:
        row = self._place(item)
        return (
            row if row < len(self.items) and self._key(self.items[row]) == self._key(item) else None
        )

    def sort_by(self, order: str) -> None:
        self._sort_by = ORDERS[order]
        self.reload()

    def search(self, text: str) -> None:
        self._wanted = text.casefold().split()
        self.reload()

    def show_notes(self, shown: bool) -> None:
        self._with_notes = shown
        self.reload()

    def reload(self) -> None:
        notes = self._bench.file_notes.shown.items if self._with_notes else []
        everything: list[Item] = [*self._bench.annotations.shown, *notes]
        self.beginResetModel()
        self.items = sorted(filter(self._matches, everything), key=self._key)
        self.endResetModel()

    def replace(self, before: Annotation | None, after: Annotation | None) -> None:
        if before and (row := self.row_of(before)) is not None:
            self.beginRemoveRows(QModelIndex(), row, row)
            del self.items[row]
            self.endRemoveRows()
        if after and self._matches(after):
            row = self._place(after)
            self.beginInsertRows(QModelIndex(), row, row)
            self.items.insert(row, after)
            self.endInsertRows()

    def look(self, item: Item) -> Look:
        if isinstance(item, Marker):
            return Look.MARKER
        return Look.REJECTED if self._bench.seizures.is_overruled(item) else look_of(item)

    def words(self, item: Item) -> Words:
        recording = self._bench.session.recording
        time = moment_text(recording, _start_of(item)) if recording else ""
        length = duration(item.duration_s) if item.duration_s else ""
        if isinstance(item, Marker):
            return Words(time, "File’s note", length, item.text, "the file")
        detail = " · ".join(filter(None, [item.note, item.place, ", ".join(item.own_channels)]))
        return Words(time, title_of(item), length, detail, author_of(item))

    def _key(self, item: Item) -> tuple[Any, float, str]:
        return (
            self._sort_by(item),
            _start_of(item),
            item.text if isinstance(item, Marker) else item.id,
        )

    def _place(self, item: Item) -> int:
        return bisect_left(self.items, self._key(item), key=self._key)

    def _matches(self, item: Item) -> bool:
        if not self._wanted:
            return True
        text = (item.text if isinstance(item, Marker) else " ".join(self.words(item))).casefold()
        return all(word in text for word in self._wanted)
