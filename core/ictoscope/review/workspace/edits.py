"""Changes to annotations: how they are stored, undone, and reconciled with another window's."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from itertools import chain
from typing import Any, NamedTuple, Protocol

from ictoscope.review.annotation import (
    Annotation,
    Edit,
    Status,
    history_from,
    history_rows,
    merged,
    new_id,
    split,
)
from ictoscope.review.seizure_types import type_of
from ictoscope.review.workspace.database import GONE, Database, WorkspaceError
from ictoscope.wording import elapsed

_FIELDS = [field.name for field in fields(Annotation) if field.name not in ("id", "history")]
# A start from one window and a duration from another would be a mark that nobody made.
_TOGETHER = [
    ("start_s", "duration_s"), ("channels", "channels_computed"), ("seizure_type", "onset_type")
]  # fmt: skip
_ASPECTS = [*_TOGETHER, *((name,) for name in _FIELDS if name not in chain(*_TOGETHER))]
# A stay's mark that lies wholly in a gap is stored with the file before, but is not its own.
_IN_THE_FILE = (
    "FROM annotations WHERE recording = ?1 AND id NOT IN (SELECT id FROM wholes JOIN recordings"
    " ON key = ?1 WHERE recording = ?1 AND start_s - offset_s"
    " + min(coalesce(wholes.duration_s, 0), 1e-5) > recordings.duration_s + 1e-6)"
)


@dataclass(frozen=True, slots=True)
class Change:
    """`Change(None, new)` adds, `Change(old, None)` deletes, and `Change(old, new)` edits."""

    before: Annotation | None
    after: Annotation | None

    def __post_init__(self) -> None:
        if len({mark.id for mark in (self.before, self.after) if mark}) != 1:
            raise ValueError("A change is to exactly one annotation.")


@dataclass(frozen=True, slots=True)
class Applied:
    """What is now on disk. Apply `inverse` to undo it, and the inverse of that to redo it.

    Attributes:
        changes: What was really done, with histories. After a conflict it is not what was asked.
        conflicts: A sentence for each mark that another window had changed meanwhile.
    """

    changes: tuple[Change, ...]
    conflicts: tuple[str, ...] = ()

    @property
    def inverse(self) -> tuple[Change, ...]:
        return tuple(Change(change.after, change.before) for change in reversed(self.changes))


class News(NamedTuple):
    """What has happened to a recording's annotations since a revision."""

    revision: int  # to ask with next time
    changed: list[Annotation]  # added or edited
    deleted: list[str]  # ids


def splitting(mark: Annotation, at_s: float) -> list[Change]:
    first, second = split(mark, at_s)
    return [Change(mark, first), Change(None, second)]


def merging(marks: Sequence[Annotation]) -> list[Change]:
    whole = merged(marks)
    return [Change(mark, whole if mark.id == whole.id else None) for mark in marks]


class MarkStore(Protocol):
    """Where a recording's marks are stored, during one transaction."""

    def last(self, mark_id: str) -> tuple[Annotation | None, bool]:
        """The mark as it last was, and whether it is gone."""

    def put(self, mark: Annotation, *, deleted: bool) -> None: ...


class FileMarks:
    """Those of one file. Making it begins a new revision."""

    def __init__(self, database: Database, key: str) -> None:
        self._database, self._key = database, key
        self._revision = database.value("SELECT revision + 1 FROM recordings WHERE key = ?", key)
        if self._revision is None:
            raise WorkspaceError(GONE)
        database.write("UPDATE recordings SET revision = ? WHERE key = ?", self._revision, key)

    def last(self, mark_id: str) -> tuple[Annotation | None, bool]:
        query = "SELECT body, deleted FROM annotations WHERE recording = ? AND id = ?"
        rows = self._database.rows(query, self._key, mark_id)
        return (decode(mark_id, rows[0][0]), bool(rows[0][1])) if rows else (None, True)

    def put(self, mark: Annotation, *, deleted: bool) -> None:
        self._database.write(
            "REPLACE INTO annotations VALUES (?, ?, ?, ?, ?)",
            *(self._key, mark.id, self._revision, deleted, encode(mark)),
        )


def file_marks(database: Database, key: str, *, deleted: bool) -> list[Annotation]:
    rows = database.rows(f"SELECT id, body {_IN_THE_FILE} AND deleted = ?", key, deleted)
    return [decode(*row) for row in rows]


def file_news(database: Database, key: str, since: int) -> News:
    query = f"SELECT revision, deleted, id, body {_IN_THE_FILE} AND revision > ?"
    rows = database.rows(query, key, since)
    return News(
        max((row[0] for row in rows), default=since),
        [decode(mark_id, body) for _, deleted, mark_id, body in rows if not deleted],
        [mark_id for _, deleted, mark_id, _ in rows if deleted],
    )


def apply_changes(marks: MarkStore, changes: Iterable[Change], rater: str) -> Applied:
    done, conflicts, now = [], [], datetime.now(UTC).replace(microsecond=0)
    for asked in changes:
        mark = asked.after or asked.before
        assert mark
        last, gone = marks.last(mark.id)
        change, outcome = _reconciled(asked, None if gone else last)
        if outcome:
            conflicts.append(
                f"The {mark.kind} at {elapsed(mark.start_s)} was changed in another window, so"
                f" {outcome}."
            )
        if change is None:
            continue
        kept = change.after or change.before
        assert kept
        history = (last or kept).history
        # A mark that arrives with a history, from another workspace, keeps it as it is.
        if last or not history:
            action = _action(change, known=last is not None and last.id == kept.id)
            history = (*history, Edit(now, rater, action))
        kept = replace(kept, history=history)
        marks.put(kept, deleted=change.after is None)
        done.append(Change(change.before, change.after and kept))
    return Applied(tuple(done), tuple(conflicts))


def _reconciled(asked: Change, stored: Annotation | None) -> tuple[Change | None, str]:
    """What to do, given what is on disk. When in doubt, a mark is kept."""
    before, after = asked.before, asked.after
    if stored == after:
        return None, ""
    if stored == before:
        return Change(stored, after), ""
    if after is None:
        return None, "it has not been deleted"
    if stored is None:
        return Change(None, after), "it is back, although it was deleted there"
    if before:
        ours, theirs = _differing(before, after), _differing(before, stored)
        if not set(ours) & set(theirs) & set(_differing(after, stored)):
            values: dict[str, Any] = {n: getattr(after, n) for names in ours for n in names}
            return Change(stored, replace(stored, **values)), "it now has both changes"
    return Change(None, replace(after, id=new_id())), "both versions have been kept"


def _differing(a: Annotation, b: Annotation) -> list[tuple[str, ...]]:
    return [names for names in _ASPECTS if any(getattr(a, n) != getattr(b, n) for n in names)]


def as_last_edited(whole: Annotation, pieces: Sequence[Annotation]) -> Annotation:
    """`whole`, with what has since been edited in only some of its pieces. The last edit counts."""
    shared = set.intersection(*({*piece.history} for piece in pieces))
    values: dict[str, Any] = {}
    for names in _ASPECTS[1:]:
        words = f"{names[0].replace('_', ' ')} (was"
        edits = [
            (e.time, p) for p in pieces for e in p.history if e not in shared and words in e.action
        ]
        if edits and names == ("note",):  # words are never dropped
            values["note"] = "\n".join(dict.fromkeys(p.note for _, p in edits if p.note))
        elif edits:
            _, last = max(edits, key=lambda edit: edit[0])
            values |= {name: getattr(last, name) for name in names}
    return replace(whole, **values)


def _action(change: Change, *, known: bool) -> str:
    before, after = change.before, change.after
    if not before or not after:
        return "deleted" if before else "restored" if known else "added"
    parts = []
    for name, *_ in _differing(before, after):
        old = getattr(before, name)
        if name == "start_s":
            name, old = "time", f"{before.start_s:.2f} to {before.end_s:.2f} s"
        elif name == "channels":
            old = ", ".join(old)
        elif name == "seizure_type":
            old = type_of(before)
        parts.append(f"{name.replace('_', ' ')} (was {'empty' if old in ('', None) else old})")
    return f"changed {', '.join(parts)}"


def encode(mark: Annotation) -> str:
    values = {name: getattr(mark, name) for name in _FIELDS}
    return json.dumps(values | {"history": history_rows(mark.history)}, separators=(",", ":"))


def decode(mark_id: str, body: str) -> Annotation:
    values = json.loads(body)
    mark = Annotation(**values | {"id": mark_id, "history": history_from(values["history"])})
    if "channels_computed" not in values and took_over_channels(mark):
        return replace(mark, channels_computed=True)
    return mark


def took_over_channels(mark: Annotation) -> bool:
    """Before format 3 a verdict took over its candidate's channels, and nothing said so."""
    copied = mark.model and mark.channels and mark.status is not Status.CANDIDATE
    return bool(copied) and not any(e.action.startswith("changed channels") for e in mark.history)
