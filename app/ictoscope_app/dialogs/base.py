"""What our dialogs share."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.views.plain import label, menu_text


class Dialog(QDialog):
    """A column of widgets over its buttons. If `check` raises, the dialog stays and says why."""

    def __init__(self, parent: QWidget, title: str, action: str = "", width: int = 380) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self.column = QVBoxLayout()
        self.problem = label(wrap=True, bold=True)
        self.problem.hide()
        self.buttons = QDialogButtonBox()
        self.go = QPushButton(menu_text(action))
        self.leave = self.buttons.addButton(
            "Cancel" if action else "Close", QDialogButtonBox.ButtonRole.RejectRole
        )
        if action:
            self.buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
            self.go.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(16, 16, 16, 12)
        outer.setSpacing(10)
        outer.addLayout(self.column, 1)
        outer.addWidget(self.problem)
        outer.addWidget(self.buttons)

    def check(self) -> None:
        """Raise an `IctoscopeError` if what has been entered will not do."""

    def complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def accept(self) -> None:
        try:
            self.check()
        except IctoscopeError as error:
            self.complain(str(error))
        else:
            super().accept()


class Question(Dialog):
    """Asks before something that cannot be undone. The safe answer is the default."""

    def __init__(self, parent: QWidget, title: str, text: str, action: str) -> None:
        super().__init__(parent, title, action)
        self.column.addWidget(label(text, wrap=True))
        self.leave.setDefault(True)
        self.leave.setFocus()
