"""Going through a folder of recordings in a worker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from ictoscope.errors import RecordingError
from ictoscope.exchange.team.folder import (
    Comparison,
    Finder,
    Standing,
    compared,
    in_reading_order,
    with_stays,
)
from ictoscope.recording.formats.folders import recordings_directly_in, recordings_in
from ictoscope.review.workspace import Workspace
from ictoscope.wording import listed
from ictoscope_app.jobs.worker import Job, Result

if TYPE_CHECKING:
    from ictoscope.exchange.team.merging import NamesakeError, Outcome

Rows = dict[Path, Standing | str]  # or why the file cannot be read
_BATCH_S = 0.15


@dataclass(frozen=True, slots=True)
class Place:
    """A folder. Only one that was chosen is searched in depth, since any other may be a disk."""

    folder: Path
    chosen: bool
    read: dict[tuple[Path, float], str | None] = field(compare=False)  # as `Finder` has it

    def recordings(self) -> list[Path]:
        return in_reading_order(
            recordings_in(self.folder) if self.chosen else recordings_directly_in(self.folder)
        )


def list_standings(
    job: Job,
    workspace: Workspace,
    place: Place,
    named: Callable[[list[Path]], object],
    found: Callable[[Rows], object],
) -> None:
    """Send the files, then what the workspace knows at once, and last what takes reading."""
    job.send(named, paths := place.recordings())
    finder, rows, sent_at = Finder(workspace, place.read), Rows(), monotonic()
    for path in sorted(paths, key=lambda path: not finder.at_once(path)):
        job.check()
        try:
            rows[path] = Standing.of(workspace, finder.key(path))
        except RecordingError as error:
            rows[path] = str(error)
        if monotonic() - sent_at > _BATCH_S:
            job.send(found, rows)
            rows, sent_at = {}, monotonic()
    job.send(found, rows)


@dataclass(slots=True)
class Next:
    """The next recording to read, if any, and the names of those before it that will not open."""

    path: Path | None = None
    unreadable: list[str] = field(default_factory=list)


def next_unfinished(job: Job, workspace: Workspace, place: Place, after: Path, rater: str) -> Next:
    """From the last file it goes round to the first."""
    paths, finder = in_reading_order({after, *place.recordings()}), Finder(workspace, place.read)
    found, index = Next(), paths.index(after)
    for path in (*paths[index + 1 :], *paths[:index]):
        job.check()
        try:
            if not ((key := finder.key(path)) and rater in workspace.finished(key)):
                return Next(path, found.unreadable)
        except RecordingError:
            found.unreadable.append(path.name)
    return found


def compare_all(
    job: Job, workspace: Workspace, place: Place
) -> tuple[dict[Path, Comparison], list[str]]:
    """The recordings with something to compare, and the names of those that will not open."""
    paths, finder = place.recordings(), Finder(workspace, place.read)
    found, unreadable = _of_each(job, paths, partial(compared, finder))
    return with_stays(finder, paths, found), unreadable


def share_marks(job: Job, workspace: Workspace, place: Place, out: Path, rater: str | None) -> str:
    """Returns what to tell the reader."""
    from ictoscope.exchange.team.marks_file import MarksFile

    keys, unreadable = _of_each(job, place.recordings(), Finder(workspace, place.read).key)
    (file := MarksFile.gathered(workspace, keys.values(), rater)).save(out)
    left_out = f" Could not be opened: {listed(unreadable)}." if unreadable else ""
    return f"{out.name} holds {file.contents}. Their notes are in it as they were typed.{left_out}"


def merge_file(
    job: Job, place: Place, path: Path, names: Mapping[str, str], rater: str
) -> "Outcome | NamesakeError":
    from ictoscope.exchange.team.marks_file import MarksFile
    from ictoscope.exchange.team.merging import NamesakeError, merge_marks

    file = MarksFile.load(path)
    # On a connection of its own, the window takes it in as it does another window's edits.
    with Workspace() as workspace:
        try:
            return merge_marks(
                workspace,
                file,
                place.recordings(),
                names=names,
                in_use=[rater],
                progress=job.progress,
            )
        except NamesakeError as clash:
            return clash


def _of_each(
    job: Job, paths: Sequence[Path], read: Callable[[Path], Result | None]
) -> tuple[dict[Path, Result], list[str]]:
    """What `read` finds, where it finds anything; and the names of the files that will not open."""
    found, unreadable = {}, []
    for done, path in enumerate(paths):
        job.progress(done / len(paths))
        try:
            if result := read(path):
                found[path] = result
        except RecordingError:
            unreadable.append(path.name)
    return found, unreadable
