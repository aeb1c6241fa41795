"""Writing a montage of one's own."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope.recording.channel import Channel
from ictoscope.recording.montages.derivation import derive
from ictoscope.recording.montages.montage import Montage
from ictoscope.wording import counted, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.plain_text import label


class MontageDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        start: Montage,
        channels: Sequence[Channel],
        save: Callable[[Montage], object],
    ) -> None:
        super().__init__(parent, "Montage", "Save", width=440)
        self._channels, self._save = channels, save
        self.name = QLineEdit(start.name, placeholderText="Such as Temporal chains")
        self.lines = QPlainTextEdit(start.text, tabChangesFocus=True)
        self.lines.setMinimumHeight(300)
        self.verdict = label(wrap=True)
        electrodes = dict.fromkeys(e for channel in channels for e in channel.electrodes or ())
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Channels", self.lines)
        self.column.addLayout(form)
        hint = (
            "One channel to a line, such as Fp1-F7, C3-Avg, or C3-Lap for the Laplacian. An empty"
            " line begins a new chain."
            f" This file has {listed(list(electrodes), 40) or 'no electrodes'}."
        )
        self.column.addWidget(label(hint, wrap=True, faint=True))
        self.column.addWidget(self.verdict)
        self.lines.textChanged.connect(self._judge)
        self._judge()

    def check(self) -> None:
        self._save(Montage.parse(self.name.text(), self.lines.toPlainText()))

    def _judge(self) -> None:
        try:
            derivations = derive(Montage.parse("draft", self.lines.toPlainText()), self._channels)
        except IctoscopeError as error:
            self.verdict.setText(str(error))
            return
        missing = [each.name for each in derivations if not each.terms]
        lacking = f" This file cannot give {listed(missing)}." if missing else ""
        self.verdict.setText(f"{counted(len(derivations), 'channel')}.{lacking}")
