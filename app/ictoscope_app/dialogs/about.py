"""The About box."""

from importlib.metadata import version

from PySide6.QtWidgets import QWidget

from ictoscope.home import home_folder
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.plain_text import label


class AboutDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "About Ictoscope", width=460)
        self.column.addWidget(label(f"Ictoscope {version('ictoscope')}", bold=True))
        for words in (
            "Ictoscope is a review aid, and not a medical device. Its detectors miss seizures and"
            " raise false alarms; a qualified reader decides.",
            "It is free software under the BSD 3-Clause licence, and uses Qt under the LGPL. The"
            " shipped models were trained on public data, which each model credits.",
            f"Your marks, models and settings, and the log of errors, are in {home_folder()}",
        ):
            self.column.addWidget(label(words, wrap=True))
