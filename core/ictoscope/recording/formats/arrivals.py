"""A recording whose recorder is still at work: its last file grows, and new files arrive."""

import time
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from ictoscope.errors import RecordingError, UnbegunError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.growing import Watch
from ictoscope.recording.formats.joined.neighbours import neighbours
from ictoscope.recording.formats.joined.obstacles import (
    Consent,
    JoinError,
    Obstacle,
    Trouble,
    obstacles,
)
from ictoscope.recording.formats.joined.stay import join
from ictoscope.recording.formats.opening import open_recording

_LIST_EVERY_S = 15  # a network drive may not say that a folder has changed
_PATIENCE_S = 60  # with a file that goes on changing

_Stamp = tuple[int, int] | None


@dataclass(slots=True)
class Change:
    """The recording as it is now.

    Attributes:
        sources: The files that it is joined from.
        refused: Each file that has arrived and is not among them, with the reason.
    """

    recording: Recording
    sources: Sequence[Recording]
    refused: dict[Path, RecordingError] = field(default_factory=dict)


class Arrivals:
    """Call `look` now and then, from one thread.

    Args:
        listing: The recordings that are in the folder now.
        declined: Those that are not wanted, if all others belong to the stay. With None, a file
            must be newer than the last one, and seem to go on from it.
    """

    def __init__(
        self,
        recording: Recording,
        sources: Sequence[Recording],
        consent: Consent,
        listing: Callable[[], Iterable[Path]],
        declined: Collection[Path] | None,
    ) -> None:
        self.now = Change(recording, sources)
        self._consent, self._listing, self._any_file = consent, listing, declined is not None
        self._passed_over = declined
        self._listed: list[Path] = []
        self._listed_at, self._folder_stamps = -float("inf"), dict[Path, _Stamp]()
        self._seen: dict[Path, _Stamp] = {}  # at the last look
        self._taken: dict[Path, _Stamp] = {}  # when the file was last read
        self._sizes: dict[Path, tuple[_Stamp, ...]] = {}  # of a recording that has side files
        self._watches: dict[Path, Watch] = {}
        self._changed_at, self._grown = time.monotonic(), False

    @property
    def stalled(self) -> bool:
        """Whether the next record, or the next of a series of whole files, is long overdue."""
        *earlier, last = (part.recording for part in self.now.recording.parts)
        usual_s = last.header.record_s * 3 if isinstance(last, EdfRecording) else 0
        if earlier and not self._grown:
            usual_s = last.duration_s * 1.25
        return time.monotonic() - self._changed_at > max(30, usual_s)

    def look(self, *, at_once: bool) -> Change:
        """Raises `RecordingError` if a file is no longer the same.

        Unless `at_once`, a file is read only when it has stopped changing, or once a minute.
        """
        # The list comes first, so that the last file is whole when its successor is taken.
        own = {each.path for each in self.now.sources}
        new = [path for path in self._in_the_folder() if path not in own]
        sources = [self._renewed(each, at_once=at_once) for each in self.now.sources]
        recording, refused = self.now.recording, dict[Path, RecordingError]()
        if sources != list(self.now.sources):
            recording = join(sources, self._consent)
        arrived = []
        for path in new:
            try:
                arrived += [open_recording(path)] if self._is_due(path, at_once=False) else []
            except UnbegunError:
                continue
            except RecordingError as error:
                refused |= {path: error} if self._any_file else {}
        if arrived:
            taken = self._admitted(sources, arrived, refused)
            sources, self._grown = [*sources, *taken], self._grown and not taken
            recording = join(sources, self._consent) if taken else recording
        if recording is not self.now.recording:
            self._changed_at = time.monotonic()
        self.now = Change(recording, sources)
        return replace(self.now, refused=refused)

    def _in_the_folder(self) -> list[Path]:
        folders = {each.path.parent for each in self.now.sources if each.path}
        stamps = {folder: _stamp(folder) for folder in folders}
        if stamps != self._folder_stamps or time.monotonic() - self._listed_at > _LIST_EVERY_S:
            self._folder_stamps, self._listed_at = stamps, time.monotonic()
            self._listed = list(self._listing())
        if self._passed_over is None:
            last_ns = _written_ns(self.now.recording.parts[-1].recording.path)
            self._passed_over = {path for path in self._listed if _written_ns(path) < last_ns}
        return [path for path in self._listed if path not in self._passed_over]

    def _is_due(self, path: Path, *, at_once: bool) -> bool:
        """A file that a recorder is writing never rests, so a new one waits for one look only."""
        stamp, first = _stamp(path), path not in self._seen
        before, self._seen[path] = self._seen.get(path), stamp
        waiting = first if path not in self._taken else stamp != before
        if stamp is None or stamp == self._taken.get(path) or (waiting and not at_once):
            return False
        self._taken[path] = stamp
        return True

    def _renewed(self, file: Recording, *, at_once: bool) -> Recording:
        if not isinstance(file, EdfRecording):
            return self._reopened(file)
        path, watched = file.path, at_once and file is self.now.recording.parts[-1].recording
        if not watched:
            overdue = time.monotonic() - self._changed_at > _PATIENCE_S
            due = self._is_due(path, at_once=at_once or overdue)
            size = (self._seen[path] or (0, 0))[0]
            if not (due and size >= file.header.position(file.header.records + 1)):
                return file
        if path not in self._watches:
            self._watches[path] = Watch(file)
        self._grown |= bool(grown := self._watches[path].look())
        return grown or file

    def _reopened(self, file: Recording) -> Recording:
        """Other formats cannot be read on from where they ended."""
        stamps = tuple(map(_stamp, file.files))
        if file.path and self._sizes.setdefault(file.path, stamps) != stamps:
            self._sizes[file.path] = stamps
            with suppress(RecordingError):  # it is half written
                again = open_recording(file.path)
                return again if again.duration_s > file.duration_s else file
        return file

    def _admitted(
        self,
        sources: Sequence[Recording],
        arrived: list[Recording],
        refused: dict[Path, RecordingError],
    ) -> list[Recording]:
        """Who the patient is was agreed of the earlier files, and not of one that comes later."""
        if not self._any_file:
            series = neighbours(last := self.now.recording.parts[-1].recording, arrived)
            arrived = series[series.index(last) + 1 :]
        if not self._objections(sources, arrived):
            return arrived
        taken: list[Recording] = []
        for file in arrived:
            if not (found := self._objections([*sources, *taken], [file])):
                taken.append(file)
            elif file.path:
                refused[file.path] = JoinError(found)
        return taken

    def _objections(self, sources: Sequence[Recording], new: Sequence[Recording]) -> list[Obstacle]:
        found = obstacles([each for each in (*sources, *new) if each.channels])
        return [
            each
            for each in found
            if not self._consent.covers(each.trouble)
            or (each.trouble is Trouble.PATIENTS and {*new} & {*each.odd})
        ]


def extends(longer: Recording, recording: Recording) -> bool:
    """Whether all that was in a recording is as it was, with more after it."""
    *earlier, last = recording.parts
    same = longer.parts[len(earlier) : len(earlier) + 1]
    return (
        (longer.start, longer.channels) == (recording.start, recording.channels)
        and list(longer.parts[: len(earlier)]) == earlier
        and [(p.recording.path, p.offset_s) for p in same] == [(last.recording.path, last.offset_s)]
    )


def _written_ns(path: Path | None) -> int:
    return stamp[1] if path and (stamp := _stamp(path)) else 0


def _stamp(path: Path) -> _Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
