"""The workspace: everything that people have said of their recordings, in one SQLite file."""

import json
from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple, Self

from ictoscope.errors import IctoscopeError
from ictoscope.home import home_folder
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.verdicts import confirmed_seizures, open_candidates, standing
from ictoscope.review.workspace import finishes, recognition, titles
from ictoscope.review.workspace.database import FILE_NAME, Database, WorkspaceError
from ictoscope.review.workspace.edits import (
    Applied,
    Change,
    apply_changes,
    decode,
    merging,
    splitting,
)
from ictoscope.review.workspace.models import ModelVersion, PatientModels
from ictoscope.review.workspace.patients import Entry, Patient, Patients, Suggestion, entries
from ictoscope.review.workspace.team import Team
from ictoscope.span import Span, union

__all__ = [
    "Applied", "Change", "Entry", "ModelVersion", "News", "Patient", "ReviewProgress",
    "Suggestion", "Workspace", "WorkspaceError", "merging", "splitting",
]  # fmt: skip

_GONE = "This recording has been deleted from the workspace; open it again to mark it."


class News(NamedTuple):
    """What has happened to a recording's annotations since a revision."""

    revision: int  # to ask with next time
    changed: list[Annotation]  # added or edited
    deleted: list[str]  # ids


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
        self.patients = Patients(self._database)
        self.models = PatientModels(self._database)
        self.team = Team(self._database)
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

    def register(self, recording: Recording) -> str:
        """The recording's key, which stays when it is renamed, moved or has grown.

        It notes the path, and reads at most 8 MB of the file (1 MB of a long one).
        """
        fingerprint = Fingerprint(recording)
        known = recognition.find(self._database, recording, fingerprint)
        key = known or recognition.new_key(self._database, fingerprint)
        try:
            recognition.enter(self._database, key, recording, fingerprint)
        except WorkspaceError:
            if not known:  # a full disk must not keep anyone from reading their marks
                raise
        self._follow_titles(key, recording)
        return key

    def find(self, recording: Recording) -> str | None:
        """The key of a recording that has been registered, or None.

        It writes only to keep marks on their samples and signals, if the file now reads otherwise.
        """
        if key := recognition.find(self._database, recording, Fingerprint(recording)):
            self._follow_titles(key, recording)
        return key

    def _follow_titles(self, key: str, recording: Recording) -> None:
        try:
            titles.follow(self._database, key, recording.channels)
        except WorkspaceError as error:
            self.notices.append(f"The marks still name channels as they were before. {error}")

    def entry(self, key: str) -> Entry:
        if not (found := entries(self._database, "key = ?", key)):
            raise WorkspaceError(_GONE)
        return found[0]

    def forget(self, key: str) -> list[Path]:
        """Remove all that is stored about one recording, as `patients.delete` does for many."""
        with self._database.writing() as connection:
            if connection.execute("DELETE FROM recordings WHERE key = ?", (key,)).rowcount:
                self._database.purge_later([f"cache/{key}"])
        self._database.purge()
        return self._database.backups.set_aside()

    def annotations(self, key: str, *, deleted: bool = False) -> list[Annotation]:
        """Every rater's marks in order of time; or the deleted ones, which can be added again."""
        query = "SELECT id, body FROM annotations WHERE recording = ? AND deleted = ?"
        marks = (decode(*row) for row in self._database.rows(query, key, deleted))
        return sorted(marks, key=lambda mark: (mark.start_s, mark.end_s, mark.id))

    def news(self, key: str, since: int = 0) -> News:
        """The edits, from any window, after revision `since`. From 0, that is every mark."""
        rows = self._database.rows(
            "SELECT revision, deleted, id, body FROM annotations"
            " WHERE recording = ? AND revision > ?",
            key,
            since,
        )
        return News(
            max((row[0] for row in rows), default=since),
            [decode(mark_id, body) for _, deleted, mark_id, body in rows if not deleted],
            [mark_id for _, deleted, mark_id, _ in rows if deleted],
        )

    def apply(self, key: str, changes: Iterable[Change], rater: str) -> Applied:
        """Make all of the changes or none, and enter them in each mark's history under `rater`.

        Where another window has changed the same mark, both edits are kept: in one mark if they
        are to different things, or else as two. An edit wins over a deletion.
        """
        with self._database.writing() as connection:
            last = self._database.value("SELECT revision FROM recordings WHERE key = ?", key)
            if last is None:
                raise WorkspaceError(_GONE)
            connection.execute("UPDATE recordings SET revision = ? WHERE key = ?", (last + 1, key))
            return apply_changes(connection, key, last + 1, changes, rater)

    def bad_channels(self, key: str) -> frozenset[str]:
        stored = self._database.value("SELECT bad FROM recordings WHERE key = ?", key)
        return frozenset(json.loads(stored or "[]"))

    def set_bad_channels(self, key: str, names: Collection[str]) -> None:
        stored = json.dumps(sorted(names))
        with self._database.writing() as connection:
            self.entry(key)
            connection.execute("UPDATE recordings SET bad = ? WHERE key = ?", (stored, key))

    def seen(self, key: str, rater: str | None = None) -> list[Span]:
        """The stretches that a rater has looked at; with None, that anyone has."""
        query = "SELECT seen FROM readings WHERE recording = ? AND rater = coalesce(?, rater)"
        rows = self._database.rows(query, key, rater)
        return union(Span(*pair) for (stored,) in rows for pair in json.loads(stored))

    def position_s(self, key: str, rater: str) -> float | None:
        """Where the rater stopped reading."""
        query = "SELECT position_s FROM readings WHERE recording = ? AND rater = ?"
        position_s: float | None = self._database.value(query, key, rater)
        return position_s

    def note_reading(
        self, key: str, rater: str, seen: Iterable[Span] = (), position_s: float | None = None
    ) -> None:
        """Add to what a rater has looked at, and say where to resume. It waits for the disk."""
        with self._database.writing() as connection:
            spans = union([*self.seen(key, rater), *seen])
            stored = json.dumps([(float(span.start_s), float(span.end_s)) for span in spans])
            position_s = self.position_s(key, rater) if position_s is None else float(position_s)
            connection.execute(
                "REPLACE INTO readings VALUES (?, ?, ?, ?)", (key, rater, stored, position_s)
            )

    def finished(self, key: str) -> dict[str, datetime]:
        """The raters who have read all of the recording, and when they said so."""
        return finishes.of(self._database, key)

    def finish(self, key: str, rater: str, *, finished: bool = True) -> None:
        with self._database.writing():
            self.entry(key)
            finishes.note(self._database, key, rater, finished=finished)

    def texts(self, key: str) -> dict[str, str]:
        """Free text by name, such as a report's history and impression."""
        return dict(self._database.rows("SELECT name, value FROM texts WHERE recording = ?", key))

    def set_text(self, key: str, name: str, value: str) -> None:
        self._database.write("REPLACE INTO texts VALUES (?, ?, ?)", key, name, value)

    def progress(self, key: str) -> ReviewProgress:
        marks, entry = self.annotations(key), self.entry(key)
        seen_s = sum(span.duration_s for span in self.seen(key))
        return ReviewProgress(
            len(confirmed_seizures(marks)),
            Counter(mark.status for mark in standing(marks))[Status.REJECTED],
            len(open_candidates(marks)),
            min(seen_s / (entry.recorded_s or 1), 1.0),
        )
