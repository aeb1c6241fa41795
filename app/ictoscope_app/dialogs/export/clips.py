"""Exporting EEG: a range, the confirmed seizures, the whole recording, or a BIDS session."""

from functools import cached_property
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QWidget,
)

from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.bids import write_bids
from ictoscope.exchange.clips import MARGIN_S, Sharing, existing, range_of
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S, clock_text
from ictoscope.recording.formats.edf.writer import native_suffix
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.span import Span
from ictoscope.wording import counted, listed
from ictoscope_app.dialogs.base import Question
from ictoscope_app.dialogs.export.outgoing_text import OutgoingText
from ictoscope_app.dialogs.files import FileChooser, FolderChooser
from ictoscope_app.dialogs.working import WorkingDialog
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label

_FORMATS = {".edf": "EDF+", ".bdf": "BDF+"}


class ClipsDialog(WorkingDialog):
    def __init__(
        self,
        parent: QWidget,
        bench: Workbench,
        recording: Recording,
        workers: tuple[Worker, Worker],
    ) -> None:
        super().__init__(parent, bench, "Export EEG", "Export…", workers[0])
        self._previewer = workers[1]
        self._recording, self._marks = recording, bench.annotations.shown
        seizures, span = len(confirmed_seizures(self._marks)), bench.viewport.span
        self.range, self.whole = QRadioButton("&From"), QRadioButton("The &whole recording")
        self.seizures = QRadioButton(f"&Each confirmed seizure ({seizures:,}), with margins of")
        self.bids = QRadioButton("Into a &BIDS data set, as subject")
        self.start, self.end = (QLineEdit(self._text(t)) for t in (span.start_s, span.end_s))
        self.margin = QSpinBox(suffix=" s", maximum=3600)
        self.margin.setValue(int(MARGIN_S))
        self.subject = QLineEdit(placeholderText="a new number")
        self.szcore = QCheckBox("For S&zCORE’s scorer: no tables but the events")
        self.format = QComboBox()
        for suffix, name in _FORMATS.items():
            self.format.addItem(name, suffix)
        self.format.setCurrentText(_FORMATS[native_suffix(recording)])
        self.anonymous = QCheckBox("&Anonymise: no names, codes or birth date, and a shifted date")
        self.keep_text = QCheckBox("&Keep free text, scrubbed; it may still name people")
        self.outgoing = OutgoingText(lines=12)  # the channels alone may take six
        for widget, name in (
            (self.start, "Start"), (self.end, "End"), (self.margin, "Margin"),
            (self.subject, "BIDS subject"), (self.format, "Format"),
        ):  # fmt: skip
            widget.setAccessibleName(name)
        for row in (
            (self.range, self.start, label("to"), self.end),
            (self.seizures, self.margin, None),
            (self.whole,),
            (self.bids, self.subject),
            (_indent(), self.szcore),
            (label("Format"), self.format, None),
            (self.anonymous,),
            (_indent(), self.keep_text),
            (self.outgoing,),
        ):
            self.column.addLayout(row_of(*row))
        if bench.preferences.now.blind:
            self.column.addWidget(label("Reading blind: only your own marks go along.", faint=True))
        self.range.setChecked(True)
        self.seizures.setEnabled(seizures > 0)
        for button in (self.range, self.seizures, self.bids, self.anonymous):
            button.toggled.connect(self.show_state)
        for signal in (
            *(each.toggled for each in (self.range, self.seizures, self.anonymous, self.keep_text)),
            self.start.textChanged, self.end.textChanged, self.margin.valueChanged,
        ):  # fmt: skip
            signal.connect(self._preview)
        self._previewer.failed.connect(self.outgoing.say)
        self.finished.connect(self._previewer.cancel)
        self.show_state()

    def show_state(self) -> None:
        super().show_state()
        for widget, wanted in (
            (self.start, self.range), (self.end, self.range), (self.margin, self.seizures),
            (self.subject, self.bids), (self.szcore, self.bids), (self.keep_text, self.anonymous),
        ):  # fmt: skip
            widget.setEnabled(wanted.isChecked())
        self.format.setEnabled(not self.bids.isChecked())

    def accept(self) -> None:
        self.attempt(self._choose)

    def _text(self, time_s: float) -> str:
        recording = self._recording
        time_s = min(time_s, recording.duration_s)
        return f"+{time_s:.0f}" if recording.duration_s > DAY_S else clock_text(recording, time_s)

    @cached_property
    def _anonymizer(self) -> Anonymizer:
        patient = self.bench.patient.patient
        return Anonymizer(self._recording, [patient.name] if patient else [])

    def _sharing(self) -> Sharing:
        anonymizer = self._anonymizer if self.anonymous.isChecked() else None
        return Sharing(self._recording, self._marks, anonymizer, self.keep_text.isChecked())

    def _ends(self) -> tuple[str, str]:
        return (self.start.text(), self.end.text()) if self.range.isChecked() else ("", "")

    def _preview(self) -> None:
        if self.outgoing.isVisible() != (wanted := self.anonymous.isChecked()):
            self.outgoing.setVisible(wanted)
            self.column.activate()
            self.adjustSize()
            self.make_room()
        if not wanted:
            return
        self.outgoing.wait()
        sharing, ends = self._sharing(), self._ends()
        seizures, margin_s = self.seizures.isChecked(), self.margin.value()

        def task(job: Job) -> list[str]:
            spans = [range_of(sharing.recording, *ends)]
            if seizures:
                spans = [span for _, span in sharing.seizure_clips(Path(), margin_s)]
            return sharing.outgoing_text(spans, job.progress)

        self._previewer.submit(task, self.outgoing.show_texts)

    def _choose(self) -> None:
        sharing, suffix = self._sharing(), self.format.currentData()
        if self.range.isChecked() or self.whole.isChecked():
            span, kinds = range_of(self._recording, *self._ends()), [(_FORMATS[suffix], [suffix])]
            name = f"{sharing.stem}_{'clip' if self.range.isChecked() else 'copy'}"
            chooser = FileChooser(self, "Export EEG", kinds, self.folder, name)
            self.ask(chooser, lambda: self._write(sharing, [(chooser.path, span)]))
            return
        folders = FolderChooser(self, "Choose a folder", self.folder)
        write = self._write_bids if self.bids.isChecked() else self._write_seizures
        self.ask(folders, lambda: write(sharing, folders.path))

    def _write_seizures(self, sharing: Sharing, folder: Path) -> None:
        clips = sharing.seizure_clips(folder, self.margin.value(), self.format.currentData())
        if not (there := existing([path for path, _ in clips])):
            self._write(sharing, clips)
            return
        words = f"This replaces {listed([path.name for path in there], 4)}."
        self.ask(
            Question(self, "Replace files?", words, "Replace"), lambda: self._write(sharing, clips)
        )

    def _write(self, sharing: Sharing, clips: list[tuple[Path, Span]]) -> None:
        def task(job: Job) -> str:
            written = sharing.write(clips, job.progress)
            notices = dict.fromkeys(notice for each in written for notice in each.notices)
            what = counted(len(written), "clip") if written[1:] else written[0].path.name
            named = [] if written[1:] else sharing.name_notices(written[0].path.stem)
            return " ".join([f"Exported: {what}.", *named, *notices])

        self.work(task)

    def _write_bids(self, sharing: Sharing, root: Path) -> None:
        session, subject = self.bench.session, self.subject.text().strip()
        filed, szcore = session.filed() if session.key else None, self.szcore.isChecked()
        blind, rater = self.bench.preferences.now.blind, self.bench.annotations.rater

        def task(job: Job) -> str:
            review = Review.stored(*filed) if filed else Review()
            read_whole = review.read_whole_by(rater if blind else None)
            made = write_bids(
                sharing, root, subject, read_whole=read_whole, szcore=szcore, progress=job.progress
            )
            return " ".join([f"Exported: {made.folder.relative_to(root)}.", *made.notices])

        self.work(task)


def _indent() -> QWidget:
    """Before a choice that depends on the one above."""
    space = QWidget()
    space.setFixedWidth(16)
    return space
