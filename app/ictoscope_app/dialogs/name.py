"""Asking for a name: a rater's, or a patient's."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.plain_text import label


class NameDialog(Dialog):
    """`take` is given the name, and may refuse it with an `IctoscopeError`."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        explanation: str,
        take: Callable[[str], object],
        *,
        name: str = "",
        known: Sequence[str] = (),
    ) -> None:
        super().__init__(parent, title, "OK")
        self._take = take
        self.name = QComboBox(editable=True)
        self.name.setAccessibleName(title)
        self.name.addItems(known)
        self.name.setCompleter(None)  # type: ignore[arg-type]  # "Lee" must not become "Leeson"
        self.name.setEditText(name)
        self.column.addWidget(label(explanation, wrap=True))
        self.column.addWidget(self.name)
        self.name.setFocus()
        if editor := self.name.lineEdit():
            editor.selectAll()

    def check(self) -> None:
        if not (name := " ".join(self.name.currentText().split())):
            raise IctoscopeError("Enter a name or a code.")
        self._take(name)
