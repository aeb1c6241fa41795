"""What commands share that read the workspace: its review, and the files that they spare."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import SEIZURE
from ictoscope.review.clips import check_not_source, existing
from ictoscope.review.findings import Review
from ictoscope.review.labels import labels_file
from ictoscope.review.szcore import detector_signature
from ictoscope.review.workspace import Workspace
from ictoscope_app.cli.console import warn

Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace a file that is there; never the recording.")
]


def check_targets(paths: Sequence[Path], sources: Sequence[Recording], *, overwrite: bool) -> None:
    for path in existing(paths):
        for source in sources:
            check_not_source(path, source)
        if not overwrite:
            raise IctoscopeError(f"{path} is already there; --overwrite replaces it.")


@contextmanager
def reading_workspace() -> Iterator[Workspace | None]:
    with Workspace.existing() or nullcontext() as workspace:
        for notice in workspace.notices if workspace else ():
            warn(notice)
        yield workspace


def stored_review(workspace: Workspace | None, recording: Recording) -> tuple[str | None, Review]:
    """The recording's key, if the workspace knows it, and all that has been said of it."""
    if not recording.channels:
        raise IctoscopeError(f"{recording.name} holds annotations only, and no signal.")
    key = workspace.find(recording) if workspace else None
    review = Review.stored(workspace, key) if workspace and key else Review()
    beside = labels_file(recording.path) if recording.path else None
    marked = any(mark.kind == SEIZURE for mark in review.marks) or review.seizure_free
    if beside and not marked and detector_signature(beside) is None:
        warn(f"{beside.name} is not used; `ictoscope annotations import` makes its marks count.")
    return key, review
