"""`ictoscope detect`."""

from pathlib import Path
from typing import Annotated

import typer

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import DEFAULT_MODEL, Model, load_model
from ictoscope.errors import IctoscopeError
from ictoscope.recording.opening import open_recording
from ictoscope.review.szcore import check_replaceable, events_path, write_detections
from ictoscope.wording import counted
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn


def detect(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Recordings or folders.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the events files.")],
    model: Annotated[
        str, typer.Option(metavar="NAME_OR_FILE", help="A shipped model, or a model file.")
    ] = DEFAULT_MODEL,
    threshold: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="In place of the model's own; lower finds more."),
    ] = None,
) -> None:
    """Find candidate seizures, and write them as SzCORE events files."""
    loaded = load_model(model)
    if loaded.caution:
        warn(loaded.caution)
    batch = Batch()
    taken: dict[Path, Path] = {}
    for each in batch.inputs(paths):
        target = events_path(each.path, out / each.subfolder)
        with batch.attempt():
            if (other := taken.setdefault(target, each.path)) != each.path:
                raise IctoscopeError(f"{each.path} is left out: {other} has the same events file.")
            detect_file(each.path, target, loaded, threshold)
    batch.finish()


def detect_file(path: Path, target: Path, model: Model, threshold: float | None = None) -> None:
    recording = open_recording(path)
    check_replaceable(target)
    with progress_bar(path.name) as progress:
        found = run_model(recording, model, threshold=threshold, progress=progress)
    warnings = [*recording.warnings, *found.warnings]
    for warning in warnings:
        warn(f"{path.name}: {warning}")
    used = found.scores.rule.threshold if threshold is None else threshold
    write_detections(target, found.events, recording, model, threshold=used, warnings=warnings)
    print(printable(f"{target}: {counted(len(found.events), 'candidate')}"))
