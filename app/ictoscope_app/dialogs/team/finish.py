"""Asking before a recording with something left to read or answer is finished."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from ictoscope_app.dialogs.base import Question


class FinishQuestion(Question):
    """The key that asked confirms; Return shows what is left."""

    def __init__(
        self, parent: QWidget, doubts: str, keys: Sequence[QKeySequence], show: Callable[[], object]
    ) -> None:
        key = keys[0].toString(QKeySequence.SequenceFormat.NativeText)
        words = (
            f"{doubts}\n\nFinishing says that there is no seizure but those you have marked. To"
            f" finish all the same, press {key} again."
        )
        super().__init__(parent, "Finish this recording?", words, "Finish")
        self.setMinimumWidth(440)
        self.default = self.button("Show what is left", self.reject)
        self.default.clicked.connect(show)
        self.buttons.addButton(self.default, self.buttons.ButtonRole.ActionRole)
        self.default.setFocus()
        again = QShortcut(self)
        again.setKeys(list(keys))
        again.setAutoRepeat(False)
        again.activated.connect(self.accept)
