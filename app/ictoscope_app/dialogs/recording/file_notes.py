"""What the open file holds, and what is odd about it."""

from PySide6.QtWidgets import QFormLayout, QTreeWidgetItem, QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text, date_text, moment_text
from ictoscope.recording.electrodes import Kind
from ictoscope.wording import counted, duration, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label, text_box

_MOST_NOTES = 8  # more would not fit a small screen


class FileNotesDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench, recording: Recording) -> None:
        super().__init__(parent, "About this file", width=560)
        self._bench = bench
        channels = [channel for channel in recording.channels if channel.kind is not Kind.SPACER]
        rates = [f"{hz:g}" for hz in sorted({channel.rate_hz for channel in channels})]
        start = f"{date_text(recording, 0)}, {clock_text(recording, 0)}"
        form = QFormLayout()
        for title, words in (
            ("File", recording.name),
            ("Patient field", recording.patient or "empty"),
            ("Start", start if recording.start else "unknown"),
            ("Length", duration(recording.duration_s)),
            ("Signals", f"{counted(len(channels), 'channel')} at {listed(rates)} Hz"),
        ):
            form.addRow(label(title, faint=True), label(words, wrap=True))
        self.column.addLayout(form)
        notes = bench.session.notes
        for note in notes[:_MOST_NOTES]:
            self.column.addWidget(label(f"⚠ {note}", wrap=True))
        if more := notes[_MOST_NOTES:]:
            rest = text_box("More notes", lines=6)
            rest.setPlainText("\n".join(f"⚠ {note}" for note in more))
            self.column.addWidget(rest)

        self._parts = recording.parts
        self.files = table(
            "Files", {"From": 130, "Length": 100, "File (double-click to go there)": 200}
        )
        for part in self._parts:
            own, begins = part.recording, moment_text(recording, part.offset_s)
            QTreeWidgetItem(self.files, [begins, duration(own.duration_s), own.name])
        self.files.itemActivated.connect(self._go_to_file)
        if self._parts[1:]:
            self.setWindowTitle("About these files")
            self.column.addWidget(self.files, 1)

    def _go_to_file(self, item: QTreeWidgetItem) -> None:
        self._bench.viewport.go_to(self._parts[self.files.indexOfTopLevelItem(item)].offset_s)
        self.reject()
