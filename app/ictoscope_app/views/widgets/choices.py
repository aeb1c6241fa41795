"""Widgets for choosing, which take no stray key or wheel for a choice."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu

_TICKING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Choices(QComboBox):
    def __init__(self, name: str, items: Iterable[str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        self.addItems(list(items))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel that strays from the traces must not turn a seizure into a spike."""
        event.ignore()

    def showPopup(self) -> None:  # noqa: N802
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()


class OpenChoices(Choices):
    """One of the items, or the reader's own words."""

    entered = Signal(str)

    def __init__(self, name: str, items: Iterable[str], blank: str) -> None:
        super().__init__(name, items)
        self._editor = QLineEdit(placeholderText=blank)
        self.setLineEdit(self._editor)
        self.setCompleter(None)  # type: ignore[arg-type]  # it would finish "focal" otherwise
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.setToolTip("Choose, or type your own")
        self.textActivated.connect(self._enter)
        self._editor.editingFinished.connect(self.hand_over)

    def show_words(self, words: str) -> None:
        """Unless the reader is typing."""
        if not self._editor.isModified():
            with QSignalBlocker(self):
                self.setCurrentIndex(self.findText(words))
                self.setEditText(words)
            self._editor.setCursorPosition(0)

    def hand_over(self) -> None:
        """What has been typed and not yet entered."""
        if self._editor.isModified():
            self._enter(self.currentText())

    def _enter(self, words: str) -> None:
        self._editor.setModified(False)
        self.entered.emit(" ".join(words.split()))


class TickMenu(QMenu):
    """It stays open while its entries are ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (action := self.actionAt(event.position().toPoint())) and action.isCheckable():
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        action = self.activeAction()
        if event.key() in _TICKING_KEYS and action and action.isCheckable():
            action.trigger()
        else:
            super().keyPressEvent(event)
