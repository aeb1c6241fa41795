"""What the window offers while no recording is open."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ictoscope_app.state.recent import paths_in, title_of
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label, tooltip


class StartPage(QWidget):
    def __init__(self, bench: Workbench, logo: QIcon, actions: list[QAction]) -> None:
        super().__init__()
        self._bench = bench
        title = label("Ictoscope", bold=True)
        font = title.font()
        font.setPixelSize(30)
        title.setFont(font)
        heading = QHBoxLayout()
        heading.addWidget(QLabel(pixmap=logo.pixmap(QSize(48, 48), 2.0)))
        heading.addSpacing(6)
        heading.addWidget(title, 1)

        buttons = QHBoxLayout()
        self.buttons = [QPushButton(action.iconText()) for action in actions]
        for button, action in zip(self.buttons, actions, strict=True):
            button.setMinimumHeight(38)
            button.setToolTip(action.toolTip())
            button.clicked.connect(action.trigger)
            buttons.addWidget(button)

        self._recent_title = label("Recent recordings", bold=True)
        self.recent = QListWidget()
        self.recent.setAccessibleName("Recent recordings")
        self.recent.setFrameShape(QFrame.Shape.NoFrame)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.itemActivated.connect(self._open)
        self.recent.itemClicked.connect(self._open)

        card = QWidget(minimumWidth=540, maximumWidth=540)
        column = QVBoxLayout(card)
        column.addLayout(heading)
        column.addWidget(
            label("Open an EEG recording or a stay’s folder, or drop it here.", faint=True)
        )
        column.addSpacing(16)
        column.addLayout(buttons)
        column.addSpacing(16)
        column.addWidget(self._recent_title)
        column.addWidget(self.recent)
        QGridLayout(self).addWidget(card, 0, 0, Qt.AlignmentFlag.AlignCenter)
        bench.preferences.changed.connect(self._list_recent)
        self._list_recent()

    def _list_recent(self) -> None:
        self.recent.clear()
        for name in self._bench.preferences.now.recent:
            item = QListWidgetItem("   in ".join(title_of(name)), self.recent)
            item.setData(Qt.ItemDataRole.UserRole, name)
            item.setToolTip(tooltip(str(paths_in(name)[0])))
            item.setSizeHint(QSize(100, 26))
        self.recent.setFixedHeight(26 * self.recent.count() + 4)
        for widget in (self._recent_title, self.recent):
            widget.setVisible(self.recent.count() > 0)

    def _open(self, item: QListWidgetItem) -> None:
        self._bench.session.open_all(paths_in(item.data(Qt.ItemDataRole.UserRole)))
