"""`ictoscope summarize`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.detectors.model import load_model
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.reporting.event_table import write_events
from ictoscope.reporting.model_results import model_for
from ictoscope.reporting.outgoing import Form, outgoing_text
from ictoscope.reporting.patient_summary import summarise
from ictoscope.review.patient_hints import header_patient
from ictoscope.review.workspace import Entry, Workspace
from ictoscope_app.cli.console import Batch, progress_bar, warn
from ictoscope_app.cli.options.documents import (
    DocumentOptions,
    tell,
    with_document_options,
)
from ictoscope_app.cli.options.outgoing_text import print_preview
from ictoscope_app.cli.workspace_access import reading_workspace


@with_document_options
def summarize(
    shared: DocumentOptions,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[PATH]...", help="One patient's recordings.")
    ] = None,
    patient: Annotated[
        str, typer.Option(metavar="NAME", help="With no PATH, all of this patient's recordings.")
    ] = "",
) -> None:
    """Summarise a patient's seizures over several recordings, by day and by hour."""
    out, model = shared.out, shared.model
    if not paths and not patient:
        raise typer.BadParameter("Name the recordings, or a patient.", param_hint="--patient")
    batch = Batch()
    # A summary that lacks a recording would mislead, so one bad file does stop it.
    recordings = [open_recording(each.path) for each in batch.inputs(paths or [])]
    batch.finish()
    recordings = [each for each in recordings if each.channels]  # not files of annotations
    if paths and not recordings:
        raise IctoscopeError("Those files hold annotations only, and no signal.")
    shared.check_target(recordings)
    options = None if shared.is_table or shared.preview else shared.for_drawing()
    with reading_workspace() as workspace, progress_bar("Summary") as progress:
        patient, patient_id, sources = _whose(workspace, recordings, patient)
        chosen = load_model(model) if model else model_for(workspace, patient_id)
        found = summarise(patient, sources, workspace, chosen, progress)
    form: Form = "table" if shared.is_table else "summary"
    outgoing = outgoing_text(found, [form]) if shared.anonymize else []
    if shared.preview:
        print_preview(outgoing)
        return
    shared.check_target([facts.recording for facts in found.recordings])  # --patient finds more
    if options:
        from ictoscope_app.report.summary import summary_document
        from ictoscope_app.report.writing import write_document

        for notice in write_document(summary_document(found, options), out):
            warn(notice)
    else:
        write_events(out, found, anonymous=shared.anonymize)
    tell(shared, found, outgoing)


def _whose(
    workspace: Workspace | None, recordings: Sequence[Recording], name: str
) -> tuple[str, str | None, Sequence[Entry | Recording]]:
    """The patient's name and id, and the recordings to summarise."""
    known = {workspace.patients.named(name) if workspace and name else None}
    if workspace:
        known |= {workspace.patients.of(key) for key in map(workspace.find, recordings) if key}
    if len(patients := [each for each in known if each]) > 1:
        raise IctoscopeError("These recordings are filed under more than one patient.")
    if not (workspace and patients):
        if not recordings:
            raise IctoscopeError("The workspace has no patient of that name.")
        if not name and len(set(map(header_patient, recordings)) - {None}) > 1:
            raise IctoscopeError(
                "The headers name more than one patient; --patient says who it is."
            )
        return name, None, recordings
    if not (sources := recordings or workspace.patients.recordings(patients[0].id)):
        raise IctoscopeError("No recording is filed under that patient.")
    return patients[0].name, patients[0].id, sources
