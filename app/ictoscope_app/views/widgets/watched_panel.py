"""A page of the side panel whose contents are computed only while it is in sight."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget


class WatchedPanel(QScrollArea):
    """A `column` on the paper's colour, which scrolls on a low screen."""

    def __init__(self, accessible_name: str, watch: Callable[[bool], None]) -> None:
        super().__init__(widgetResizable=True)
        self._watch = watch
        self.setAccessibleName(accessible_name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.column = QVBoxLayout(page := QWidget())
        self.column.setContentsMargins(8, 6, 6, 2)
        self.setWidget(page)

    def showEvent(self, event: QShowEvent) -> None:
        self._watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._watch(False)
