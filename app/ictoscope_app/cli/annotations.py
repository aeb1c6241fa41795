"""`ictoscope annotations import` and `export`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    FORMATS,
    MEANINGS,
    AmbiguityError,
    Imported,
    Plan,
    Reading,
    export_annotations,
    meanings_from,
    plan_import,
    read_annotations,
    tally,
)
from ictoscope.exchange.annotations.descriptions import in_words
from ictoscope.exchange.label_sources import labels_file, note_seizure_free
from ictoscope.review.annotation import SEIZURE
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Workspace
from ictoscope.wording import counted, duration, elapsed, listed
from ictoscope_app.cli.console import printable, warn
from ictoscope_app.cli.joining import Join, open_given
from ictoscope_app.cli.workspace_access import reading_workspace, tell_notices

app = typer.Typer(help="Bring annotations into the workspace, or take them out.")

RecordingPath = Annotated[Path, typer.Argument(metavar="RECORDING", help="The EEG file.")]
Times = Annotated[
    Literal["elapsed", "clock"] | None,
    typer.Option(help="Whether 01:02:03 is time since the start, or the time of day."),
]
Decimal = Annotated[
    Literal["point", "comma"] | None, typer.Option(help="The decimal mark, if 1,234 is unclear.")
]
UtcOffset = Annotated[
    str | None,
    typer.Option(metavar="+HH:MM", help="That of the recording's clock, if rows give their own."),
]
Labels = Annotated[
    list[str] | None,
    typer.Option(
        "--label",
        metavar="TEXT=MEANING",
        help=f"What a label means: {', '.join(MEANINGS)}. * is every unknown label. Repeatable.",
    ),
]


def meanings_typed(labels: list[str] | None) -> dict[str, str]:
    pairs = [each.rpartition("=") for each in labels or ()]
    if not all(text.strip() for text, _, _ in pairs):
        raise typer.BadParameter("A label is written TEXT=MEANING.", param_hint="--label")
    try:
        return meanings_from((text, meaning) for text, _, meaning in pairs)
    except AnnotationError as error:
        raise typer.BadParameter(str(error), param_hint="--label") from error


@contextmanager
def options_named() -> Iterator[None]:
    """Where the window would ask a question, say which option answers it."""
    try:
        yield
    except AmbiguityError as error:
        flag = f"--{error.option.replace('_', '-')}"
        options = " or ".join(f"{flag} {value}" for value in error.choices)
        raise AnnotationError(f"{error.question.rstrip('.')}; choose {options}.") from error


@app.command("import")
def import_file(
    recording: RecordingPath,
    file: Annotated[Path, typer.Argument(help="A table, EDF+, MNE file, log, summary or list.")],
    rater: Annotated[str, typer.Option(metavar="NAME", help="Whose marks they are.")] = "",
    times: Times = None,
    decimal: Decimal = None,
    kind: Annotated[str | None, typer.Option(help="What rows are that do not say.")] = None,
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
    paths = filter(None, (part.recording.path for part in opened.parts))
    beside = filter(None, map(labels_file, paths if join else [recording]))
    if out.exists() and any(map(out.samefile, beside)) and not overwrite:
        raise AnnotationError(f"{out.name} holds this recording's labels; --overwrite replaces it.")
    with Workspace() as workspace:
        key = workspace.find(opened)
        tell_notices(workspace)
        review = Review.stored(workspace, key) if key else Review()
    marks = [mark for mark in review.marks if rater in (None, mark.rater)]
    read_whole = review.read_whole_by(rater)
    dropped = export_annotations(out, marks, opened, form, read_whole=read_whole)
    if not marks:
        whose = "" if rater is None else f" by {rater}"
        dropped.append(f"The workspace has no annotations of {opened.name}{whose}.")
    for notice in dropped:
        warn(notice)
    print(printable(f"{out}: from {tally(marks)}"))
