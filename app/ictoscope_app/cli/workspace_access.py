"""Reading the workspace from a command, and a recording's review in it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.label_sources import labels_file
from ictoscope.exchange.szcore import detector_signature
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import SEIZURE
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Workspace
from ictoscope.wording import listed
from ictoscope_app.cli.console import warn


@contextmanager
def reading_workspace() -> Iterator[Workspace | None]:
    with Workspace.existing() or nullcontext() as workspace:
        tell_notices(workspace)
        yield workspace
        tell_notices(workspace)


def tell_notices(workspace: Workspace | None) -> None:
    while workspace and workspace.notices:
        warn(workspace.notices.pop(0))


def stored_review(workspace: Workspace | None, recording: Recording) -> tuple[str | None, Review]:
    """The recording's key, if the workspace knows it, and all that has been said of it."""
    if not recording.channels:
        raise IctoscopeError(f"{recording.name} holds annotations only, and no signal.")
    key = workspace.find(recording) if workspace else None
    review = Review.stored(workspace, key) if workspace and key else Review()
    beside = labels_beside(recording)
    marked = any(mark.kind == SEIZURE for mark in review.marks) or review.read_whole
    if not marked and (names := [each.name for each in beside if not detector_signature(each)]):
        verb, its = ("are", "their") if names[1:] else ("is", "its")
        advice = f"`ictoscope annotations import` makes {its} marks count"
        warn(f"{listed(names)} {verb} not used; {advice}.")
    return key, review


def labels_beside(recording: Recording) -> list[Path]:
    """The files of labels that lie beside it, or beside any file of a stay."""
    paths = filter(None, (part.recording.path for part in recording.parts))
    return list(dict.fromkeys(filter(None, map(labels_file, paths))))
