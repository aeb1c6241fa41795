"""A dialog that stays open while a worker writes its files, so that a failure loses no choices."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.workbench import Workbench


class WorkingDialog(Dialog):
    """Closing it cancels the work. It closes by itself when that is done, or the file is left."""

    def __init__(
        self, parent: QWidget, bench: Workbench, title: str, action: str, worker: Worker
    ) -> None:
        super().__init__(parent, title, action, width=460)
        self.bench, self.worker = bench, worker
        self._bar = QProgressBar(self)
        self._bar.setAccessibleName("Progress")
        self._bar.hide()
        worker.failed.connect(self.complain)
        worker.progressed.connect(self._bar.setValue)
        worker.busy_changed.connect(self.show_state)
        bench.session.leaving.connect(self.reject)
        self.finished.connect(worker.cancel)

    @property
    def folder(self) -> Path | None:
        recording = self.bench.session.recording
        return recording.folder if recording else None

    def work(self, task: Callable[[Job], str]) -> None:
        """`task` returns what to tell the reader."""
        self._bar.setValue(0)
        self.column.addWidget(self._bar)
        self.worker.submit(task, self._finish)

    def show_state(self) -> None:
        self._bar.setVisible(self.worker.busy)
        self.go.setEnabled(not self.worker.busy)

    def _finish(self, outcome: str) -> None:
        self.bench.messages.tell(outcome)
        self.done(QDialog.DialogCode.Accepted)
