"""Reading the workspace from a command, and a recording's review in it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.label_sources import labels_file
from ictoscope.exchange.szcore import detector_signature
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import SEIZURE
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Workspace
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
    beside = labels_file(recording.path) if recording.path else None
    marked = any(mark.kind == SEIZURE for mark in review.marks) or review.read_whole
    if beside and not marked and detector_signature(beside) is None:
        warn(f"{beside.name} is not used; `ictoscope annotations import` makes its marks count.")
    return key, review
