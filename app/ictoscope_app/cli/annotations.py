"""`ictoscope annotations import` and `export`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    FORMATS,
    Imported,
    Plan,
    Reading,
    export_annotations,
    plan_import,
    read_annotations,
    tally,
)
from ictoscope.exchange.annotations.descriptions import in_words
from ictoscope.exchange.label_sources import note_seizure_free
from ictoscope.files.sharing import same_file
from ictoscope.review.annotation import SEIZURE
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Workspace
from ictoscope.wording import counted, duration, elapsed, listed
from ictoscope_app.cli.console import printable, warn
from ictoscope_app.cli.options.joining import Join, open_given
from ictoscope_app.cli.options.reading import Decimal, Labels, Times, meanings_typed, options_named
from ictoscope_app.cli.workspace_access import labels_beside, reading_workspace, tell_notices

app = typer.Typer(help="Bring annotations into the workspace, or take them out.")

RecordingPath = Annotated[Path, typer.Argument(metavar="RECORDING", help="The EEG file.")]
UtcOffset = Annotated[
    str | None,
    typer.Option(metavar="+HH:MM", help="That of the recording's clock, if rows give their own."),
]


@app.command("import")
def import_file(
    recording: RecordingPath,
    file: Annotated[Path, typer.Argument(help="A table, EDF+, MNE file, log, summary or list.")],
    rater: Annotated[str, typer.Option(metavar="NAME", help="Whose marks they are.")] = "",
    times: Times = None,
    decimal: Decimal = None,
    kind: Annotated[str | None, typer.Option(help="The kind of the rows that name none.")] = None,
    source: Annotated[
        Literal["person", "detector"] | None,
        typer.Option(help="Who made them; a detector's seizures become candidates."),
    ] = None,
    labels: Labels = None,
    utc_offset: UtcOffset = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List each label and seizure, and change nothing.")
    ] = False,
    join: Join = False,
) -> None:
    """Read a file of annotations into the workspace: all of it, or none."""
    meanings = meanings_typed(labels)
    reading = Reading(rater, times, decimal, kind, source, labels=meanings, utc_offset=utc_offset)
    opened = open_given(recording, join=join)
    with options_named():
        imported = read_annotations(file, opened, reading)
    for warning in [*imported.all_warnings, *_advice(imported)]:
        warn(f"{file.name}: {warning}")
    if dry_run:
        with reading_workspace() as existing:
            known = existing and existing.find(opened)
            marks = existing.annotations(known) if existing and known else []
        plan = plan_import(imported, marks, rater)
        for line in _preview(imported, plan):
            print(printable(line))
    else:
        with Workspace() as workspace:
            key = workspace.register(opened)
            tell_notices(workspace)
            plan = plan_import(imported, workspace.annotations(key), rater)
            workspace.apply(key, plan.changes, rater)
            note_seizure_free(workspace, key, imported, rater)
    done = [f"{'would add' if dry_run else 'added'} {tally(plan.added)}"]
    if plan.replaced:
        done[0] += f", in place of {tally(plan.replaced)} from an earlier import"
    done += [f"{plan.known:,} already there"] if plan.known else []
    done += ["seizure-free"] if imported.seizure_free else []
    print(printable(f"{opened.name}: {'; '.join(done)}"))


def _advice(imported: Imported) -> list[str]:
    if not imported.unsure_labels:
        return []
    return ["Say what a label means with --label TEXT=MEANING; --dry-run lists them all."]


def _preview(imported: Imported, plan: Plan) -> Iterator[str]:
    for label in imported.labels:
        yield f"{counted(label.count, 'row'):>12}  '{label.text[:200]}' -> {label.fate}"
    for mark in plan.added:
        if mark.kind == SEIZURE:
            length = duration(mark.duration_s) if mark.duration_s else "no end"
            where = f", on {listed(mark.channels)}" if mark.channels else ""
            yield f"{elapsed(mark.start_s):>12}  {in_words(mark)}, {length}{where}"


@app.command("export")
def export_file(
    recording: RecordingPath,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="Ends in .csv, .tsv (SzCORE), .edf, .fif or .txt.")
    ],
    form: Annotated[
        str | None,
        typer.Option("--format", help=f"In place of the suffix's: {', '.join(FORMATS)}."),
    ] = None,
    rater: Annotated[str | None, typer.Option(metavar="NAME", help="Only this rater's.")] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace even the labels beside the recording.")
    ] = False,
    join: Join = False,
) -> None:
    """Write a recording's annotations to a file. Only CSV holds everything."""
    if form not in (None, *FORMATS):
        raise typer.BadParameter(f"The formats are {listed(FORMATS)}.", param_hint="--format")
    opened = open_given(recording, join=join)
    if any(same_file(out, each) for each in labels_beside(opened)) and not overwrite:
        raise AnnotationError(f"{out.name} holds this recording's labels; --overwrite replaces it.")
    with reading_workspace() as workspace:
        key = workspace and workspace.find(opened)
        review = Review.stored(workspace, key) if workspace and key else Review()
    marks = [mark for mark in review.marks if rater in (None, mark.rater)]
    read_whole = review.read_whole_by(rater)
    dropped = export_annotations(out, marks, opened, form, read_whole=read_whole)
    if not marks:
        whose = "" if rater is None else f" by {rater}"
        dropped.append(f"The workspace has no annotations of {opened.name}{whose}.")
    for notice in dropped:
        warn(notice)
    print(printable(f"{out}: from {tally(marks)}"))
