"""`ictoscope report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from ictoscope.analysis.cache import Cache
from ictoscope.detectors.model import Model, load_model
from ictoscope.recording.base import Recording
from ictoscope.reporting.event_table import write_events
from ictoscope.reporting.model_results import analyse, model_for
from ictoscope.reporting.outgoing import Form, outgoing_text
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Facts
from ictoscope.reporting.texts import BACKGROUND, CORRELATION, INTERICTAL, SLEEP
from ictoscope.review.stored_review import HISTORY, IMPRESSION
from ictoscope.review.workspace import Workspace
from ictoscope_app.cli.console import progress_bar, warn
from ictoscope_app.cli.options.documents import (
    DocumentOptions,
    tell,
    with_document_options,
)
from ictoscope_app.cli.options.joining import Join, open_given
from ictoscope_app.cli.options.outgoing_text import print_preview
from ictoscope_app.cli.workspace_access import reading_workspace, stored_review

Text = Annotated[str | None, typer.Option(help="This section's text, in place of the workspace's.")]


@with_document_options
def report(
    shared: DocumentOptions,
    recording: Annotated[Path, typer.Argument(metavar="RECORDING", help="The EEG file.")],
    pages: Annotated[
        Literal["usual", "seizures", "all", "none"],
        typer.Option(help="Pages of EEG; usual is every seizure and ten unreviewed candidates."),
    ] = "usual",
    evolution: Annotated[
        bool, typer.Option("--evolution", help="Also a page of each seizure's middle and end.")
    ] = False,
    history: Text = None,
    background: Text = None,
    sleep: Text = None,
    interictal: Text = None,
    impression: Text = None,
    correlation: Text = None,
    sensitivity: Annotated[
        float | None,
        typer.Option(min=1, max=1000, help="In µV/mm; by default 7, or more for large traces."),
    ] = None,
    speed: Annotated[float, typer.Option(min=5, max=120, help="In mm/s.")] = 30,
    threshold: Annotated[
        float | None, typer.Option(min=0, max=1, help="In place of the model's own.")
    ] = None,
    join: Join = False,
) -> None:
    """Write a recording's report. Only seizures that were confirmed in the workspace count."""
    out, model = shared.out, shared.model
    opened = open_given(recording, join=join)
    shared.check_target([opened])
    with reading_workspace() as workspace:
        key, review = stored_review(workspace, opened)
        chosen = load_model(model) if model else _patients_model(workspace, key, opened)
    given = {
        HISTORY: history, BACKGROUND: background, SLEEP: sleep, INTERICTAL: interictal,
        IMPRESSION: impression, CORRELATION: correlation,
    }  # fmt: skip
    texts = {n: review.texts.get(n, "") if text is None else text for n, text in given.items()}
    cache = Cache(opened, key) if key else None
    with progress_bar(opened.name) as progress:
        if shared.is_table or shared.preview:
            findings = analyse(
                opened, chosen, threshold=threshold, bad=review.bad, cache=cache, progress=progress
            )
            facts = Facts(opened, review, findings)
        else:
            options = replace(
                shared.for_drawing(),
                texts=texts,
                pages=pages,
                evolution=evolution,
                uv_per_mm=sensitivity or 7,
                fit=sensitivity is None,
                mm_per_s=speed,
            )
            from ictoscope_app.report import contents, gathering, writing

            found = gathering.gather(
                opened, review, chosen, threshold=threshold, cache=cache, progress=progress
            )
            facts, document = found.facts, contents.report(found.facts, found.trends, options)
            for notice in writing.write_document(document, out, progress):
                warn(notice)
    summary = Summary(review.patient or facts.identity.name, [facts])
    form: Form = "table" if shared.is_table else "report"
    outgoing = outgoing_text(summary, [form], texts) if shared.anonymize else []
    if shared.preview:
        print_preview(outgoing)
        return
    if shared.is_table:
        write_events(out, summary, anonymous=shared.anonymize)
    tell(shared, summary, outgoing)


def _patients_model(workspace: Workspace | None, key: str | None, recording: Recording) -> Model:
    patient = workspace.patients.of(key) if workspace and key else None
    if workspace and not patient and (suggestion := workspace.patients.suggest(recording)):
        patient = suggestion.patient
        if patient and workspace.models.adopted(patient.id):
            warn(
                f"Going by its {suggestion.source}, this is a known patient's recording, so that"
                " patient's model is used; --model chooses another."
            )
    return model_for(workspace, patient.id if patient else None)
