"""The strip at the top of the window that shows one message at a time."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ictoscope_app.drawing.theme import faded
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label, menu_text


class Banner(QWidget):
    def __init__(self, bench: Workbench, parent: QWidget) -> None:
        super().__init__(parent, accessibleName="Message")
        self._bench = bench
        self.words = label(wrap=True)
        self.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer, self.dismiss = QPushButton(), QPushButton("Dismiss")
        row = QHBoxLayout(self)
        row.setContentsMargins(16, 5, 8, 5)
        row.addWidget(self.words, 1)
        for button in (self.offer, self.dismiss):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            row.addWidget(button)
        self.offer.clicked.connect(self._accept)
        self.dismiss.clicked.connect(bench.messages.dismiss)
        bench.messages.changed.connect(self._show_first)
        self._show_first()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, waiting = self._bench.theme, self._bench.messages.waiting
        colour = theme.confirmed if waiting and waiting[0].is_problem else theme.accent
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), faded(colour, 0.14))
            painter.fillRect(0, 0, 4, self.height(), colour)

    def _show_first(self) -> None:
        waiting = self._bench.messages.waiting
        self.setVisible(bool(waiting))
        self.words.setText(waiting[0].text if waiting else "")
        offer = waiting[0].offer if waiting else None
        self.offer.setVisible(offer is not None)
        self.offer.setText(menu_text(offer[0]) if offer else "")
        self.dismiss.setText(f"Next ({len(waiting) - 1} more)" if waiting[1:] else "Dismiss")
        self.update()

    def _accept(self) -> None:
        messages = self._bench.messages
        offer = messages.waiting[0].offer
        messages.dismiss()
        with messages.reporting():
            if offer:
                offer[1]()
