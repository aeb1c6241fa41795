"""The panel beside the traces."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTabWidget, QVBoxLayout, QWidget

from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.annotation_form import AnnotationForm
from ictoscope_app.views.annotation_table import AnnotationTable
from ictoscope_app.views.inspector import InspectorPanel
from ictoscope_app.views.queue_panel import QueuePanel


class SidePanel(QTabWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(documentMode=True)
        self.setMinimumWidth(270)
        self.queue, self.table, self.form = (
            QueuePanel(bench),
            AnnotationTable(bench),
            AnnotationForm(bench),
        )
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the annotations")
        self.search.textChanged.connect(self.table.rows.search)
        self.annotations = QWidget()
        column = QVBoxLayout(self.annotations)
        column.addWidget(self.search)
        column.addWidget(self.table, 1)
        column.addWidget(self.form)
        self.addTab(self.queue, "Review")
        self.addTab(self.annotations, "Annotations")
        self.inspector = InspectorPanel(bench)
        self.addTab(self.inspector, "Inspector")
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        bench.marking.added.connect(lambda: self.setCurrentWidget(self.annotations))
        bench.session.leaving.connect(self.search.clear)

    def bring_up(self, page: QWidget, focus: QWidget | None = None) -> None:
        self.show()
        self.setCurrentWidget(page)
        if focus:
            focus.setFocus()

    def toggle_inspector(self) -> None:
        self.bring_up(self.queue if self.inspector.isVisible() else self.inspector)
