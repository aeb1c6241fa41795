"""The panel beside the traces."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QLineEdit,
    QProxyStyle,
    QScrollArea,
    QStyle,
    QStyleOption,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ictoscope.wording import counted
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.inspector.panel import InspectorPanel
from ictoscope_app.views.review.annotation_form import AnnotationForm
from ictoscope_app.views.review.annotation_rows import ORDERS
from ictoscope_app.views.review.annotation_table import AnnotationTable
from ictoscope_app.views.review.queue_panel import QueuePanel
from ictoscope_app.views.voltage_map import MapPanel
from ictoscope_app.views.widgets.choices import Choices
from ictoscope_app.views.widgets.layouts import row_of

_TAB_MARGINS_PX = 14


class _NarrowTabs(QProxyStyle):
    """With the style's own margins, four tabs do not fit the panel."""

    def pixelMetric(  # noqa: N802
        self,
        metric: QStyle.PixelMetric,
        option: QStyleOption | None = None,
        widget: QWidget | None = None,
    ) -> int:
        narrowed = metric is QStyle.PixelMetric.PM_TabBarTabHSpace
        return _TAB_MARGINS_PX if narrowed else super().pixelMetric(metric, option, widget)


class SidePanel(QTabWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(documentMode=True)
        self._preferences = bench.preferences
        self.setAccessibleName("Side panel")
        self.setMinimumWidth(270)
        self.queue, self.table = QueuePanel(bench), AnnotationTable(bench)
        self.form = AnnotationForm(bench)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the annotations")
        self.search.textChanged.connect(self.table.rows.search)
        self.order = Choices("Order of the annotations", ORDERS)
        self.order.setSizeAdjustPolicy(Choices.SizeAdjustPolicy.AdjustToContents)
        self.order.textActivated.connect(self.table.rows.sort_by)
        self.notes = QCheckBox()
        self.notes.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.notes.setChecked(True)
        self.notes.hide()
        self.notes.toggled.connect(self.table.rows.show_notes)
        bench.file_notes.changed.connect(
            lambda: self._count_notes(len(bench.file_notes.shown.items))
        )
        # It scrolls, or the form would push the window off a low screen.
        self.annotations = QScrollArea(widgetResizable=True)
        self.annotations.setFrameShape(QFrame.Shape.NoFrame)
        self.annotations.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.annotations.setWidget(page := QWidget())
        column = QVBoxLayout(page)
        column.addLayout(row_of(self.search, self.order))
        column.addWidget(self.notes)
        column.addWidget(self.table, 1)
        column.addWidget(self.form)
        self.addTab(self.queue, "Review")
        self.addTab(self.annotations, "Annotations")
        self.inspector = InspectorPanel(bench)
        self.addTab(self.inspector, "Inspector")
        self.map = MapPanel(bench)
        self.addTab(self.map, "Map")
        (style := _NarrowTabs("fusion")).setParent(self)
        self.tabBar().setStyle(style)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        bench.marking.added.connect(lambda: self.setCurrentWidget(self.annotations))
        bench.session.leaving.connect(self.search.clear)
        bench.preferences.changed.connect(self._preferences_changed)
        if not bench.preferences.now.side_panel:
            self.hide()

    def bring_up(self, page: QWidget, focus: QWidget | None = None) -> None:
        self._preferences.change(side_panel=True)
        self.setCurrentWidget(page)
        if focus:
            focus.setFocus()
            if page is self.annotations:
                self.annotations.ensureWidgetVisible(focus)

    def toggle(self, page: QWidget) -> None:
        self.bring_up(self.queue if page.isVisible() else page)

    def _count_notes(self, count: int) -> None:
        self.notes.setText(f"With the file’s {counted(count, 'note')}")
        self.notes.setVisible(count > 0)

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if "side_panel" in names:
            self.setVisible(self._preferences.now.side_panel)
