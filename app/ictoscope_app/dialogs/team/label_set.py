"""Exporting a folder's finished recordings as a labelled set."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope_app.dialogs.files import FolderChooser
from ictoscope_app.dialogs.working import WorkingDialog
from ictoscope_app.jobs.folder import Place
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label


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
