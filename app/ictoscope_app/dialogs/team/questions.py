"""The questions that finishing, merging and exporting a folder may ask."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QLineEdit, QRadioButton, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.dialogs.base import Dialog, Question
from ictoscope_app.dialogs.files import FolderChooser
from ictoscope_app.dialogs.writing_base import WorkingDialog
from ictoscope_app.jobs.folder import Place
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label, menu_text, row_of

if TYPE_CHECKING:
    from ictoscope.exchange.team.merging import NamesakeError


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


class LabelSetDialog(WorkingDialog):
    def __init__(self, parent: QWidget, bench: Workbench, place: Place, worker: Worker) -> None:
        super().__init__(parent, bench, "Export a labelled set", "Export", worker)
        self.setMinimumWidth(540)
        self._place = place
        self.out = QLineEdit(f"{place.folder}-labelled")
        self.out.setAccessibleName("A new folder")
        self.with_eeg = QCheckBox("With a copy of the &EEG, which is not anonymised")
        self.with_eeg.setChecked(True)
        words = (
            f"Each recording in {place.folder.name} that has been finished and has nothing left to"
            " settle is written with its seizures and its other marks, ready for training and"
            " evaluation."
        )
        self.column.addWidget(label(words, wrap=True))
        self.column.addLayout(
            row_of(label("Into"), self.out, self.button("&Choose…", self._choose))
        )
        self.column.addWidget(self.with_eeg)
        self.out.setFocus()

    def accept(self) -> None:
        out = Path(self.out.text().strip()).expanduser()
        if not out.is_absolute():
            self.complain("Give the whole path of a new folder.")
            return
        self.complain("")
        store, place, with_eeg = self.bench.session.store, self._place, self.with_eeg.isChecked()

        def write(job: Job) -> str:
            from ictoscope.exchange.team.label_set import write_label_set

            done = write_label_set(
                store.get(), place.folder, place.recordings(), out,
                with_eeg=with_eeg, progress=job.progress,
            )  # fmt: skip
            remarks = [*done.warnings, *done.failures[:3]]
            if not done.seizures:
                raise IctoscopeError(" ".join(["No recording is ready.", *remarks]))
            return " ".join([f"Exported to {out.name}: {done.summary}.", *remarks])

        self.work(write)

    def _choose(self) -> None:
        chooser = FolderChooser(self, "Choose an empty folder", self._place.folder.parent)
        self.ask(chooser, lambda: self.out.setText(str(chooser.path)))
