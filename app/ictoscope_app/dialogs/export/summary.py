"""The summary of all of a patient's recordings."""

from functools import partial

from PySide6.QtWidgets import QWidget

from ictoscope.reporting.model_results import model_for
from ictoscope.reporting.patient_summary import Summary, summarise
from ictoscope.review.workspace import Patient
from ictoscope_app.dialogs.export.document import DocumentDialog
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.report.summary import summary_document
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label


class SummaryDialog(DocumentDialog):
    form = "summary"

    def __init__(
        self, parent: QWidget, bench: Workbench, patient: Patient, workers: tuple[Worker, Worker]
    ) -> None:
        workspace, _ = bench.session.filed()
        super().__init__(parent, bench, "Seizure summary", workers)
        about = (
            f"Every recording that is filed under {patient.name}. Those that have not been analysed"
            " are analysed now, to count what is still unreviewed."
        )
        self.side.addWidget(label(about, wrap=True))
        self.side.addStretch()

        def task(job: Job) -> Summary:
            entries = workspace.patients.recordings(patient.id)
            model = model_for(workspace, patient.id)
            return summarise(patient.name, entries, workspace, model, job.progress)

        self.previewer.submit(
            task, lambda found: self.ready(partial(summary_document, found), found, "")
        )
