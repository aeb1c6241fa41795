"""`ictoscope annotations import` and `export`."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    FORMATS,
    AmbiguityError,
    Reading,
    additions,
    export_annotations,
    read_annotations,
)
from ictoscope.exchange.label_sources import labels_file, note_seizure_free
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import SEIZURE, Annotation
from ictoscope.review.workspace import Workspace
from ictoscope.wording import counted, listed
from ictoscope_app.cli.console import printable, warn

app = typer.Typer(help="Bring annotations into the workspace, or take them out.")

RecordingPath = Annotated[Path, typer.Argument(metavar="RECORDING", help="The EEG file.")]
Times = Annotated[
    Literal["elapsed", "clock"] | None,
    typer.Option(help="Whether 01:02:03 is time since the start, or the time of day."),
]
Decimal = Annotated[
    Literal["point", "comma"] | None, typer.Option(help="The decimal mark, if 1,234 is unclear.")
]


@contextmanager
def options_named() -> Iterator[None]:
    """Where the window would ask a question, say which option answers it."""
    try:
        yield
    except AmbiguityError as error:
        options = " or ".join(f"--{error.option} {value}" for value in error.choices)
        raise AnnotationError(f"{error.question.rstrip('.')}; choose {options}.") from error


@app.command("import")
def import_file(
    recording: RecordingPath,
    file: Annotated[Path, typer.Argument(help="A table, EDF+, MNE file, summary or list.")],
    rater: Annotated[str, typer.Option(metavar="NAME", help="Whose marks they are.")] = "",
    times: Times = None,
    decimal: Decimal = None,
    kind: Annotated[str | None, typer.Option(help="What rows are that do not say.")] = None,
    source: Annotated[
        Literal["person", "detector"] | None,
        typer.Option(help="Who made them; a detector's seizures become candidates."),
    ] = None,
) -> None:
    """Read a file of annotations into the workspace: all of it, or none."""
    opened = open_recording(recording)
    with options_named():
        imported = read_annotations(file, opened, Reading(rater, times, decimal, kind, source))
    with Workspace() as workspace:
        for warning in [*workspace.notices, *(f"{file.name}: {w}" for w in imported.warnings)]:
            warn(warning)
        key = workspace.register(opened)
        changes = additions(imported.annotations, workspace.annotations(key))
        added = [change.after for change in workspace.apply(key, changes, rater).changes]
        note_seizure_free(workspace, key, imported, rater)
    known = len(imported.annotations) - len(added)
    rest = f"; {known:,} already there" if known else "; seizure-free" * imported.seizure_free
    print(printable(f"{opened.name}: added {_tally([mark for mark in added if mark])}{rest}"))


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
) -> None:
    """Write a recording's annotations to a file. Only CSV holds everything."""
    if form not in (None, *FORMATS):
        raise typer.BadParameter(f"The formats are {listed(FORMATS)}.", param_hint="--format")
    opened = open_recording(recording)
    beside = labels_file(recording)
    if beside and out.exists() and out.samefile(beside) and not overwrite:
        raise AnnotationError(f"{out.name} holds this recording's labels; --overwrite replaces it.")
    with Workspace() as workspace:
        for notice in workspace.notices:
            warn(notice)
        key = workspace.find(opened)
        marks = workspace.annotations(key) if key else []
    if rater is not None:
        marks = [mark for mark in marks if mark.rater == rater]
    dropped = export_annotations(out, marks, opened, form)
    if not marks:
        whose = "" if rater is None else f" by {rater}"
        dropped.append(f"The workspace has no annotations of {opened.name}{whose}.")
    for notice in dropped:
        warn(notice)
    print(printable(f"{out}: from {_tally(marks)}"))


def _tally(marks: list[Annotation]) -> str:
    nouns = Counter(f"{m.status} seizure" if m.kind == SEIZURE else "other mark" for m in marks)
    return listed([counted(n, noun) for noun, n in sorted(nouns.items())]) or "no marks"
