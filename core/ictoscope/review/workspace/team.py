"""The raters' work as it passes between workspaces, and who is who among them."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ictoscope.recording.naming import Titles, renaming
from ictoscope.review.annotation import Annotation, new_id
from ictoscope.review.versions import BRANCH, Version, latest
from ictoscope.review.workspace import finishes, readings, titles
from ictoscope.review.workspace.database import Database
from ictoscope.review.workspace.edits import decode, encode
from ictoscope.review.workspace.finishes import Finish
from ictoscope.review.workspace.patients import Entry, entries
from ictoscope.review.workspace.stays import Member, Stays
from ictoscope.span import Span, union


class Digests(NamedTuple):
    """A `Fingerprint`, as it is stored."""

    header: str
    length: int
    content: str


@dataclass(frozen=True, slots=True)
class Work:
    """What raters have done in one recording. `titles` are those by which marks name channels."""

    versions: Sequence[Version] = ()
    finishes: Mapping[str, Finish] = field(default_factory=dict)
    readings: Mapping[str, Sequence[Span]] = field(default_factory=dict)
    titles: Titles = field(default_factory=dict)

    @property
    def raters(self) -> set[str]:
        """Every name in it, also those in the marks' histories."""
        marks = [version.mark for version in self.versions]
        editors = (edit.rater for mark in marks for edit in mark.history)
        return {*(mark.rater for mark in marks), *editors, *self.finishes, *self.readings}

    def renamed(self, name: Callable[[str], str]) -> "Work":
        def signed(mark: Annotation) -> Annotation:
            history = tuple(replace(edit, rater=name(edit.rater)) for edit in mark.history)
            return replace(mark, rater=name(mark.rater), history=history)

        return Work(
            [replace(version, mark=signed(version.mark)) for version in self.versions],
            {name(rater): finish for rater, finish in self.finishes.items()},
            {name(rater): seen for rater, seen in self.readings.items()},
            self.titles,
        )


@dataclass(slots=True)
class Merged:
    """What a merge has changed. `conflicts` are the marks that both sides had edited."""

    added: int = 0
    edited: int = 0
    deleted: int = 0
    finishes: int = 0
    conflicts: list[list[Version]] = field(default_factory=list)


class Team:
    """`Workspace.team`."""

    def __init__(self, database: Database, stays: Stays) -> None:
        self._database, self._stays = database, stays

    def recordings(self) -> list[Entry]:
        return entries(self._database)

    def stays_among(self, keys: Collection[str]) -> list[set[str]]:
        """The files that have been read as one stay."""
        return [group for group, _ in self._stays.groups(keys)]

    def stay_of(self, key: str) -> tuple[str, list[Member]] | None:
        """The key and the files of the longest stay in which this file has been read."""
        stay = self._stays.longest_with(key)
        return (stay, self._stays.members(stay)) if stay else None

    def digests(self, key: str) -> Digests:
        """Of the recording at the greatest length that it has had."""
        query = "SELECT header, max(length), content FROM fingerprints WHERE recording = ?"
        return Digests(*self._database.rows(query, key)[0])

    def key_of(self, digests: Digests) -> str | None:
        query = "SELECT recording FROM fingerprints WHERE header = ? AND length = ? AND content = ?"
        key: str | None = self._database.value(query, *digests)
        return key

    def raters(self) -> set[str]:
        """The names that are in use here."""
        rows = self._database.rows(
            "SELECT rater FROM readings UNION SELECT rater FROM finishes"
            " UNION SELECT name FROM raters UNION SELECT json_extract(body, '$.rater')"
            " FROM annotations"
        )
        return {name for (name,) in rows}

    def names(self) -> dict[str, str]:
        """What raters are called here, by the random identities that travel with their work."""
        return dict(self._database.rows("SELECT identity, name FROM raters"))

    def identities(self, raters: Iterable[str]) -> dict[str, list[str]]:
        """Each rater's, made if need be. Someone who works on two machines has two."""
        with self._database.writing():
            self.name({new_id(): rater for rater in set(raters) - {*self.names().values()}})
            names = sorted(self.names().items())
        return {rater: [each for each, name in names if name == rater] for rater in sorted(raters)}

    def name(self, names: Mapping[str, str]) -> None:
        with self._database.writing() as connection:
            connection.executemany("INSERT OR IGNORE INTO raters VALUES (?, ?)", names.items())

    def readings(self, key: str) -> dict[str, list[Span]]:
        """What each rater who has opened the recording has looked at."""
        return readings.seen(self._database, self._stays.members(key))

    def work(self, key: str) -> Work:
        query = "SELECT id, body, deleted FROM annotations WHERE recording = ? ORDER BY id"
        rows = self._database.rows(query, key)
        return Work(
            [Version(decode(mark_id, body), bool(deleted)) for mark_id, body, deleted in rows],
            finishes.stored(self._database, key),
            self.readings(key),
            titles.stored(self._database, key),
        )

    def merge(self, key: str, theirs: Work) -> Merged:
        """Take in another workspace's work on a recording: all of it, or none."""
        merged = Merged()
        with self._database.writing() as connection:
            ours = self.work(key)
            retitled = renaming(theirs.titles, ours.titles)
            families: dict[str, tuple[list[Version], list[Version]]] = defaultdict(lambda: ([], []))
            for version in ours.versions:
                families[version.family][0].append(version)
            for version in theirs.versions:
                mark = replace(version.mark, channels=tuple(map(retitled, version.mark.channels)))
                families[version.family][1].append(replace(version, mark=mark))
            rows = [row for a, b in families.values() if b for row in _rows(a, b, merged)]
            connection.execute("UPDATE recordings SET revision = revision + 1 WHERE key = ?", [key])
            connection.executemany(
                "REPLACE INTO annotations SELECT key, ?, revision, ?, ? FROM recordings"
                " WHERE key = ?",
                [(row.mark.id, row.deleted, encode(row.mark), key) for row in rows],
            )
            for rater, finish in theirs.finishes.items():
                merged.finishes += finishes.take(self._database, key, rater, finish)
            for rater, seen in theirs.readings.items():
                spans = union([*ours.readings.get(rater, ()), *seen])
                connection.execute(
                    "INSERT INTO readings (recording, rater, seen) VALUES (?, ?, ?)"
                    " ON CONFLICT (recording, rater) DO UPDATE SET seen = excluded.seen",
                    (key, rater, json.dumps([(span.start_s, span.end_s) for span in spans])),
                )
        return merged


def _rows(ours: list[Version], theirs: list[Version], merged: Merged) -> list[Version]:
    """What to write for one family of marks. It is counted in `merged`."""
    kept = latest([*ours, *theirs])
    contents, rows = [version.content for version in kept], []
    # A row keeps its id, and with it the selection and the steps to undo in an open window.
    places = {version.content: version for version in ours if version.content in contents}
    free = [version for version in ours if version not in places.values()]
    taken = {version.mark.id for version in ours}
    for version in kept:
        before = places.get(version.content) or (free.pop(0) if free else None)
        mark_id = before.mark.id if before else _free_id(version, taken)
        taken.add(mark_id)
        row = replace(version, mark=replace(version.mark, id=mark_id))
        if row != before or row.mark.history != before.mark.history:
            rows.append(row)
        was_there = bool(before and not before.deleted)
        merged.added += not was_there and not row.deleted
        merged.edited += was_there and not row.deleted and row != before
        merged.deleted += was_there and row.deleted
    rows += [replace(version, deleted=True) for version in free if not version.deleted]
    standing = [version for version in kept if not version.deleted]
    new = {*contents} - {*places}
    unknown_there = {*contents} - {version.content for version in theirs}
    if new and standing and (standing[1:] or unknown_there):
        merged.conflicts.append(kept)
    return rows


def _free_id(version: Version, taken: set[str]) -> str:
    """Made from the history, which the pieces of a mark across two files have in common."""
    mark_id, seed = version.family, repr(version.mark.history)
    while mark_id in taken:
        seed = hashlib.sha256(seed.encode(errors="replace")).hexdigest()[:8]
        mark_id = f"{version.family}{BRANCH}{seed}"
    return mark_id
