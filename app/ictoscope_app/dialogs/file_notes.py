"""What the open file holds, and what is odd about it."""

from PySide6.QtWidgets import QFormLayout, QTreeWidgetItem, QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text, date_text, moment_text
from ictoscope.recording.electrodes import Kind
from ictoscope.wording import counted, duration, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import label, table

_MOST_MARKERS = 5000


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
        for note in bench.session.notes:
            self.column.addWidget(label(f"⚠ {note}", wrap=True))

        self._markers = bench.session.markers.items[:_MOST_MARKERS]
        title = "The file’s own annotations"
        self.list = table(title, {"Time": 110, f"{title} (double-click to go there)": 300})
        for marker in self._markers:
            QTreeWidgetItem(self.list, [moment_text(recording, marker.onset_s), marker.text])
        self.list.itemActivated.connect(self._go)
        if self._markers:
            self.column.addWidget(self.list, 1)
        if len(bench.session.markers.items) > _MOST_MARKERS:
            self.column.addWidget(label(f"The first {_MOST_MARKERS:,} are listed.", faint=True))

    def _go(self, item: QTreeWidgetItem) -> None:
        self._bench.viewport.show_onset(self._markers[self.list.indexOfTopLevelItem(item)].onset_s)
        self.reject()
