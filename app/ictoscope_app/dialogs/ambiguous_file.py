"""Asking which of a file's possible readings is meant."""

from collections.abc import Mapping

from PySide6.QtWidgets import QRadioButton, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.plain_text import label, menu_text


class EitherDialog(Dialog):
    """Nothing is ticked at first, since a default would be a guess."""

    def __init__(self, parent: QWidget, question: str, choices: Mapping[str, str]) -> None:
        super().__init__(parent, "Import annotations", "Continue", width=460)
        self.options = {value: QRadioButton(menu_text(words)) for value, words in choices.items()}
        self.column.addWidget(label(question, wrap=True))
        for option in self.options.values():
            self.column.addWidget(option)

    @property
    def value(self) -> str | None:
        return next((value for value, option in self.options.items() if option.isChecked()), None)

    def check(self) -> None:
        if self.value is None:
            raise IctoscopeError("Choose one.")
