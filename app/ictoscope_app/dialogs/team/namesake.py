"""Asking whether a rater in shared marks is the one of that name here."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label, menu_text

if TYPE_CHECKING:
    from ictoscope.exchange.team.merging import NamesakeError


class NamesakeDialog(Dialog):
    """Two people taken for one could not be parted again, so that is not the default."""

    def __init__(self, parent: QWidget, clash: "NamesakeError") -> None:
        super().__init__(parent, "Two raters of one name", "Merge", width=460)
        self._clash = clash
        self.other = QRadioButton("&Another person, to be called")
        self.same = QRadioButton(f"The &same person as {menu_text(clash.name)} here")
        self.called = QLineEdit(clash.proposal)
        self.called.setAccessibleName("Their name here")
        self.other.toggled.connect(self.called.setEnabled)
        self.other.setChecked(True)
        self.column.addWidget(label(f"{clash} Who is it?", wrap=True))
        self.column.addLayout(row_of(self.other, self.called))
        self.column.addWidget(self.same)
        self.called.setFocus()
        self.called.selectAll()

    @property
    def name(self) -> str:
        return self._clash.name if self.same.isChecked() else " ".join(self.called.text().split())

    def check(self) -> None:
        if self.other.isChecked() and self.name in ("", *self._clash.used):
            raise IctoscopeError("Enter a name that no other rater has.")
