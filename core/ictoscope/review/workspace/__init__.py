"""The workspace: everything that people have said of their recordings, in one SQLite file."""

import json
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

from ictoscope.errors import IctoscopeError
from ictoscope.home import home_folder
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures, open_candidates, standing
from ictoscope.review.workspace import finishes, readings
from ictoscope.review.workspace.database import FILE_NAME, Database, WorkspaceError
from ictoscope.review.workspace.edits import (
    Applied,
    Change,
    FileMarks,
    News,
    apply_changes,
    file_marks,
    file_news,
    merging,
    splitting,
)
from ictoscope.review.workspace.models import ModelVersion, PatientModels
from ictoscope.review.workspace.patients import Entry, Patient, Patients, Suggestion, entry_of
from ictoscope.review.workspace.recognition import Registry
from ictoscope.review.workspace.stay_marks import StayMarks, StayNews
from ictoscope.review.workspace.stays import Member, Stays, is_stay
from ictoscope.review.workspace.team import Team
from ictoscope.review.workspace.videos import PlacedVideos
from ictoscope.span import Span, union

__all__ = [
    "SEIZURE_FREE", "UNDERSTOOD", "Applied", "Change", "Entry", "ModelVersion", "News", "Patient",
    "ReviewProgress", "Suggestion", "Workspace", "WorkspaceError", "merging", "splitting",
]  # fmt: skip

# Names of texts that hold only for the EEG that they were said of, and so not for a longer stay.
SEIZURE_FREE = "seizure-free"  # it names who has said so
UNDERSTOOD = "seizure-free, with every label understood"
_OF_THE_SAMPLES = (SEIZURE_FREE, UNDERSTOOD)


@dataclass(frozen=True, slots=True)
class ReviewProgress:
    seizures: int
    rejected: int
    candidates: int  # imported ones that are still open
    seen_share: float  # of the recorded time, by any rater


class Workspace:
    """The user's workspace, created if need be. Any thread may use it, and any number of windows.

    Whatever a method writes is on disk when it returns. If it raises `WorkspaceError`, as on a
    full disk, nothing has changed and it may be tried again. A recording is named by the key that
    `register` gives.

    Attributes:
        notices: What the user must be told, such as that a backup was restored on opening.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self._database = Database(folder or home_folder())
        self.notices = self._database.notices
        self._stays, self._stay_news = Stays(self._database), StayNews(self._database)
        self._registry = Registry(self._database, self._stays)
        self.patients = Patients(self._database, self._stays)
        self.models = PatientModels(self._database)
        self.team = Team(self._database, self._stays)
        self.videos = PlacedVideos(self._database, self._stays)
        try:
            self._database.purge()
        except IctoscopeError as error:
            self.notices.append(str(error))

    @classmethod
    def existing(cls) -> Self | None:
        """The user's workspace, or None if there is none, for commands that only read it."""
        folder = home_folder()
        return cls() if (folder / FILE_NAME).exists() or (folder / "backups").exists() else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Back up, if that is possible, and let go of the file."""
        with suppress(IctoscopeError):
            self.back_up()
        self._database.close()

    def back_up(self) -> Path | None:
        """Make a backup, unless nothing has been written since the last. Call it now and then."""
        return self._database.back_up()

    def changed_elsewhere(self) -> bool:
        """Whether another window has written since this was last asked. It takes microseconds."""
        return self._database.changed_elsewhere()

    def register(self, recording: Recording, *, hurried: bool = False) -> str:
        """The recording's key, which stays when it is renamed, moved or has grown.

        It notes the path, and reads at most 8 MB of a file (1 MB of a long one). A stay's key
        serves wherever a file's does. If `hurried`, its new files are not read: register it again
        later, or they will not be known once they are copied.
        """
        return self._registry.register(recording, hurried=hurried)

    def find(self, recording: Recording) -> str | None:
        """The key of a recording that has been registered, or None.

        It writes only to keep marks on their samples and signals, if the file now reads otherwise;
        and to register a stay that has a known file.
        """
        return self._registry.find(recording)

    def as_stays(self, recordings: Sequence[Recording]) -> list[Recording]:
        """The same EEG, with the files that have been read as one stay joined again.

        Whatever counts seizures over several recordings needs this: one may lie across a cut.
        """
        return self._registry.as_stays(recordings)

    def entry(self, key: str) -> Entry:
        return entry_of(self._database, self._stays, key)

    def file_keys(self, key: str) -> list[str]:
        """Those of a recording's `parts`."""
        return self._stays.keys(key)

    def forget(self, key: str) -> list[Path]:
        """Remove all that is stored about one recording, as `patients.delete` does for many."""
        with self._database.writing() as connection:
            for each in (keys := self._stays.keys(key)):
                if connection.execute("DELETE FROM recordings WHERE key = ?", (each,)).rowcount:
                    self._database.purge_later([f"cache/{each}"])
            self._stays.forget(keys)
        self._database.purge()
        return self._database.backups.set_aside()

    def annotations(self, key: str, *, deleted: bool = False) -> list[Annotation]:
        """Every rater's marks in order of time; or the deleted ones, which can be added again."""
        marks: Iterable[Annotation]
        if is_stay(key):
            stored = StayMarks(self._database, self._stays.members(key))
            marks = (stored.deleted if deleted else stored.standing).values()
        else:
            marks = file_marks(self._database, key, deleted=deleted)
        return sorted(marks, key=lambda mark: (mark.start_s, mark.end_s, mark.id))

    def news(self, key: str, since: int = 0) -> News:
        """The edits, from any window, after revision `since`. From 0, that is every mark."""
        if is_stay(key):
            return self._stay_news.since(key, self._stays.members(key), since)
        return file_news(self._database, key, since)

    def apply(self, key: str, changes: Iterable[Change], rater: str) -> Applied:
        """Make all of the changes or none, and enter them in each mark's history under `rater`.

        Where another window has changed the same mark, both edits are kept: in one mark if they
        are to different things, or else as two. An edit wins over a deletion.
        """
        with self._database.writing():
            if is_stay(key):
                marks = StayMarks(self._database, self._stays.members(key))
                return apply_changes(marks, changes, rater)
            return apply_changes(FileMarks(self._database, key), changes, rater)

    def bad_channels(self, key: str) -> frozenset[str]:
        """In a stay, those that are bad in any of its files."""
        members = self._stays.members(key)
        return frozenset(name for each in members for name in each.in_the_stay(self._bad(each)))

    def set_bad_channels(self, key: str, names: Collection[str]) -> None:
        """In a stay, each channel that changes does so in every file."""
        with self._database.writing() as connection:
            self.entry(key)
            before = self.bad_channels(key)
            for member in self._stays.members(key):
                bad = self._bad(member) - member.in_the_file(before.difference(names))
                stored = json.dumps(sorted(bad | member.in_the_file({*names} - before)))
                query = "UPDATE recordings SET bad = ? WHERE key = ?"
                connection.execute(query, (stored, member.key))

    def _bad(self, member: Member) -> set[str]:
        stored = self._database.value("SELECT bad FROM recordings WHERE key = ?", member.key)
        return set(json.loads(stored or "[]"))

    def seen(self, key: str, rater: str | None = None) -> list[Span]:
        """The stretches that a rater has looked at; with None, that anyone has."""
        seen = readings.seen(self._database, self._stays.members(key))
        return union(span for who, own in seen.items() if rater in (None, who) for span in own)

    def position_s(self, key: str, rater: str) -> float | None:
        """Where the rater stopped reading."""
        return readings.position_s(self._database, self._stays.members(key), rater)

    def note_reading(
        self, key: str, rater: str, seen: Iterable[Span] = (), position_s: float | None = None
    ) -> None:
        """Add to what a rater has looked at, and say where to resume. It waits for the disk."""
        readings.note(self._database, self._stays.members(key), rater, seen, position_s)

    def finished(self, key: str) -> dict[str, datetime]:
        """The raters who have read all of the recording, and when they said so."""
        return finishes.of(self._database, self._stays.keys(key))

    def finish(self, key: str, rater: str, *, finished: bool = True) -> None:
        with self._database.writing():
            self.entry(key)  # it raises if the recording has been deleted
            for each in self._stays.keys(key):
                finishes.note(self._database, each, rater, finished=finished)

    def texts(self, key: str) -> dict[str, str]:
        """Free text by name, such as a report's history and impression."""
        if not is_stay(key):
            query = "SELECT name, value FROM texts WHERE recording = ?"
            return dict(self._database.rows(query, key))
        files = [self.texts(each) for each in self._stays.keys(key)]
        shared = [name for name in _OF_THE_SAMPLES if all(each.get(name) for each in files)]
        return self._stays.texts(key) | {name: files[0][name] for name in shared}

    def set_text(self, key: str, name: str, value: str) -> None:
        with self._database.writing() as connection:
            if is_stay(key) and name not in _OF_THE_SAMPLES:
                self.entry(key)
                self._stays.set_text(key, name, value)
            else:
                rows = [(each, name, value) for each in self._stays.keys(key)]
                connection.executemany("REPLACE INTO texts VALUES (?, ?, ?)", rows)

    def progress(self, key: str) -> ReviewProgress:
        marks, entry = self.annotations(key), self.entry(key)
        seen_s = sum(span.duration_s for span in self.seen(key))
        return ReviewProgress(
            len(confirmed_seizures(marks)),
            sum(mark.status is Status.REJECTED for mark in standing(marks)),
            len(open_candidates(marks)),
            min(seen_s / (entry.recorded_s or 1), 1.0),
        )
