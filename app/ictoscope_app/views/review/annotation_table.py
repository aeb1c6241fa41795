"""The list of marks and of the file's notes. Rows have two lines, since the panel is narrow."""

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRectF, QSize
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from ictoscope.recording.base import Marker
from ictoscope.review.annotation import Annotation
from ictoscope_app.drawing.marks import Look, colour_of
from ictoscope_app.drawing.primitives import RIGHT, small_text, text, text_width
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.review.annotation_rows import AnnotationRows, Item
from ictoscope_app.views.widgets.lists import Index

_ROW_PX = 38


class _RowPainter(QStyledItemDelegate):
    def __init__(self, bench: Workbench, rows: AnnotationRows) -> None:
        super().__init__(rows)
        self._bench, self._rows = bench, rows

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, rect, item = self._bench.theme, QRectF(option.rect), self._rows.items[index.row()]
        words, look = self._rows.words(item), self._rows.look(item)
        painter.fillRect(rect, theme.paper)  # over the style's own, dark selection
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, faded(theme.accent, 0.14))
        painter.fillRect(QRectF(rect.left(), rect.bottom() - 1, rect.width(), 1), theme.grid)
        painter.fillRect(QRectF(3, rect.top() + 4, 3, rect.height() - 9), colour_of(look, theme))
        ink = theme.faint_ink if look is Look.REJECTED else theme.ink
        top = QRectF(rect.left() + 12, rect.top() + 2, rect.width() - 18, 18)
        # A note is all that a row of the file's has to say, so it takes the first line.
        first, second = (words.detail, "") if look is Look.MARKER else (words.title, words.detail)
        with small_text(painter):
            below = top.translated(0, 16)
            whose = " · ".join(filter(None, [words.length, words.whose]))
            whose_px = min(text_width(painter, whose), below.width() * (0.6 if second else 1))
            text(
                painter,
                below.adjusted(below.width() - whose_px, 0, 0, 0),
                whose,
                theme.faint_ink,
                RIGHT,
            )
            text(painter, below.adjusted(0, 0, -whose_px - 6, 0), second, ink)
        text(painter, top, words.time, theme.faint_ink)
        text(painter, top.adjusted(text_width(painter, words.time) + 6, 0, 0, 0), first, ink)


class AnnotationTable(QTableView):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(showGrid=False)
        self.setAccessibleName("Annotations")
        self.setTabKeyNavigation(False)
        self._bench, self._following, self._stale = bench, False, False
        self.rows = AnnotationRows(bench, self)
        self.setModel(self.rows)
        self.setItemDelegate(_RowPainter(bench, self.rows))
        self.setMinimumHeight(2 * _ROW_PX + 4)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_PX)
        self.horizontalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)

        annotations = bench.annotations
        annotations.reset.connect(self._reload)
        bench.file_notes.changed.connect(self._reload)
        annotations.replaced.connect(self._replace)
        annotations.changed.connect(self.viewport().update)  # a consensus changes other rows
        for signal in (
            annotations.changed,
            annotations.selection_changed,
            bench.file_notes.current_changed,
            self.rows.modelReset,
        ):
            signal.connect(self._follow)
        self.selectionModel().selectionChanged.connect(self._chosen)
        self.clicked.connect(self._chosen)

    def showEvent(self, event: QEvent) -> None:
        if self._stale:
            self._reload()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The form takes its room when a mark is selected."""
        super().resizeEvent(event)
        if self._selected_rows():
            self.scrollTo(self.currentIndex())

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def _reload(self) -> None:
        """Thousands of rows are slow to sort, so that waits until they are looked at."""
        self._stale = not self.isVisible()
        if not self._stale:
            self.rows.reload()

    def _replace(self, before: Annotation | None, after: Annotation | None) -> None:
        self._following = True
        if not self._stale:
            self.rows.replace(before, after)
        self._following = False

    def _follow(self) -> None:
        note = self._bench.file_notes.current
        items: list[Item] = [*self._bench.annotations.selected] or [*filter(None, [note])]
        rows = [row for item in items if (row := self.rows.row_of(item)) is not None]
        if self._following or set(rows) == set(self._selected_rows()):
            return
        selection, flags = QItemSelection(), QItemSelectionModel.SelectionFlag
        for row in rows:
            selection.select(self.rows.index(row), self.rows.index(row))
        self._following = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(self.rows.index(rows[0]), flags.NoUpdate)
        self._following = False

    def _selected_rows(self) -> list[int]:
        return [index.row() for index in self.selectionModel().selectedIndexes()]

    def _chosen(self) -> None:
        if self._following:
            return
        items = [self.rows.items[row] for row in self._selected_rows()]
        marks = [item for item in items if isinstance(item, Annotation)]
        only = items[0] if len(items) == 1 else None
        self._following = True
        self._bench.annotations.select(marks)
        self._bench.file_notes.choose(only if isinstance(only, Marker) else None)
        self._following = False
        self._follow()
        if isinstance(only, Annotation):
            self._bench.viewport.show_onset(only.start_s)
