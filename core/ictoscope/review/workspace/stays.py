"""Stays, as the workspace knows them. All but a report's texts is stored with their files."""

import hashlib
import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import astuple, dataclass, field
from datetime import UTC, datetime

from ictoscope.recording.formats.joined.obstacles import Consent
from ictoscope.recording.formats.joined.stay import Stay
from ictoscope.recording.formats.joined.timeline import Overlaps
from ictoscope.review.annotation import new_id
from ictoscope.review.workspace.database import Database, WorkspaceError
from ictoscope.span import Span, intersection

_PREFIX = "stay-"


@dataclass(frozen=True, slots=True)
class Member:
    """A file in a stay. A file that is opened alone is the only member of itself."""

    key: str
    offset_s: float = 0.0
    duration_s: float = float("inf")
    names: dict[str, str] = field(default_factory=dict)  # of channels, where the stay's differ

    @property
    def span(self) -> Span:
        return Span(self.offset_s, self.offset_s + self.duration_s)

    def own(self, spans: Iterable[Span]) -> list[Span]:
        """Those of the stay, as far as they are in the file, and by its time."""
        shared = intersection(spans, [self.span])
        return [Span(each.start_s - self.offset_s, each.end_s - self.offset_s) for each in shared]

    def in_the_file(self, names: Iterable[str]) -> set[str]:
        return {self.names.get(name, name) for name in names} - {""}

    def in_the_stay(self, names: Iterable[str]) -> set[str]:
        theirs = {own: name for name, own in self.names.items()}
        return {theirs.get(name, name) for name in names}

    def placed(self, start_s: float, end_s: float) -> Span:
        """Rounded, so that spans which met at a cut meet again."""
        if not self.offset_s:
            return Span(start_s, end_s)
        return Span(round(start_s + self.offset_s, 9), round(end_s + self.offset_s, 9))


def is_stay(key: str) -> bool:
    return key.startswith(_PREFIX)


class Stays:
    """A stay's key names exactly its files and their places, so a new file gives a new key.

    But the part before its dot, which names its cache, stays while files are added at the end.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._members: dict[str, list[Member]] = {}

    def members(self, key: str) -> list[Member]:
        """The last has no end, since it may be growing."""
        if not is_stay(key):
            return [Member(key)]
        if key not in self._members:
            stored = self._database.value("SELECT members FROM stays WHERE key = ?", key)
            if not stored:
                return [Member(key)]
            self._members[key] = _decoded(stored)
        return self._members[key]

    def keys(self, key: str) -> list[str]:
        return [member.key for member in self.members(key)]

    def longest_with(self, key: str) -> str | None:
        """The key of the stay with the most files, among those that have this file."""
        rows = self._database.rows("SELECT key FROM stays WHERE instr(members, ?)", key)
        return max((stay for (stay,) in rows), key=lambda s: len(self.members(s)), default=None)

    def patient(self, keys: Iterable[str]) -> str | None:
        """The id of the one under whom all of these files are filed."""
        found = self._database.rows(
            "SELECT DISTINCT patient FROM recordings WHERE key IN (SELECT value FROM json_each(?))",
            json.dumps(list(keys)),
        )
        return found[0][0] if len(found) == 1 else None

    def enter(self, stay: Stay, keys: Sequence[str]) -> str:
        members = []
        for number, (part, key) in enumerate(zip(stay.parts, keys, strict=True)):
            own, places = part.recording.channels, stay.places[number].items()
            names = {stay.channels[at].name: own[index].name for at, index in places}
            # A name that the stay has for another signal, or that the file lacks, is nothing here.
            names = {c.name: names.get(c.name, "") for c in stay.channels}
            length_s = part.recording.duration_s if number + 1 < len(keys) else float("inf")
            differing = {name: other for name, other in names.items() if name != other}
            members.append(Member(key, part.offset_s, length_s, differing))
        try:
            key = self._store(members, stay.consent)
        except WorkspaceError:  # a full disk must not keep anyone from reading their marks
            key = self._stored_key(members) or f"{_PREFIX}{new_id()}.{_digest(members)}"
        self._members[key] = members
        return key

    def texts(self, key: str) -> dict[str, str]:
        """With those that were written when it had fewer files. The latest of each counts."""
        rows = self._database.rows("SELECT stay, name, value FROM stay_texts ORDER BY written")
        within = self._within(self.members(key))
        return {name: value for stay, name, value in rows if stay in within}

    def set_text(self, key: str, name: str, value: str) -> None:
        with self._database.writing() as connection:
            query = "INSERT OR IGNORE INTO stays VALUES (?, ?, '[]')"
            connection.execute(query, (key, _encoded(self.members(key))))
            connection.execute(
                "REPLACE INTO stay_texts VALUES (?, ?, ?, ?)",
                (key, name, value, datetime.now(UTC).isoformat()),
            )

    def groups(self, keys: Collection[str]) -> list[tuple[set[str], Consent]]:
        """Those among some files that have been read as one stay, and with what consent."""
        groups: list[tuple[set[str], Consent]] = []
        for members, stored in self._database.rows("SELECT members, consent FROM stays"):
            own = {member.key for member in _decoded(members)}.intersection(keys)
            overlaps, *flags = json.loads(stored) or [None]
            consent = Consent(overlaps and Overlaps[overlaps], *flags)
            if len(own) > 1:
                met = [each for each in groups if each[0] & own]
                groups = [each for each in groups if each not in met]
                groups.append((own.union(*(files for files, _ in met)), consent))
        return groups

    def forget(self, keys: Collection[str]) -> None:
        """Remove each stay that has any of these files. Call it in a transaction."""
        for key, members in self._all().items():
            if any(member.key in keys for member in members):
                self._database.write("DELETE FROM stays WHERE key = ?", key)
                self._database.purge_later([f"cache/{_line(key)}"])

    def _store(self, members: list[Member], consent: Consent) -> str:
        agreed = [consent.overlaps and consent.overlaps.name, consent.by_name, consent.one_patient]
        with self._database.writing() as connection:
            key = self._stored_key(members) or self._new_key(members)
            connection.execute(
                "INSERT INTO stays VALUES (?, ?, ?) ON CONFLICT (key) DO UPDATE SET"
                " members = excluded.members, consent = excluded.consent",
                (key, _encoded(members), json.dumps(agreed)),
            )
        return key

    def _stored_key(self, members: Sequence[Member]) -> str | None:
        query = "SELECT key FROM stays WHERE key LIKE ?"
        key: str | None = self._database.value(query, f"%.{_digest(members)}")
        return key

    def _new_key(self, members: list[Member]) -> str:
        """Take over from the stays that have gained files to become this one."""
        within, stored = self._within(members), self._all()
        for own in within.values():
            if patient := self.patient(member.key for member in own):
                for member in members:
                    query = "UPDATE recordings SET patient = ? WHERE key = ? AND patient IS NULL"
                    self._database.write(query, patient, member.key)
        longest = {_line(key): key for key in sorted(stored, key=lambda key: len(stored[key]))}
        for key in sorted(within.keys() & longest.values(), key=lambda key: -len(stored[key])):
            if key.endswith(_digest(members[: len(stored[key])])):
                query = (
                    "DELETE FROM stays WHERE key = ? AND key NOT IN (SELECT stay FROM stay_texts)"
                )
                self._database.write(query, key)
                return f"{_line(key)}.{_digest(members)}"
        return f"{_PREFIX}{new_id()}.{_digest(members)}"

    def _within(self, members: Sequence[Member]) -> dict[str, list[Member]]:
        """The stays that have no file but these."""
        ours = {member.key for member in members}
        return {
            key: own for key, own in self._all().items() if ours >= {member.key for member in own}
        }

    def _all(self) -> dict[str, list[Member]]:
        rows = self._database.rows("SELECT key, members FROM stays")
        return {key: _decoded(members) for key, members in rows}


def _line(key: str) -> str:
    return key.partition(".")[0]


def _digest(members: Sequence[Member]) -> str:
    places = ascii([(member.key, round(member.offset_s, 6)) for member in members])
    return hashlib.sha256(places.encode()).hexdigest()[:24]


def _encoded(members: Sequence[Member]) -> str:
    return json.dumps([astuple(member) for member in members])


def _decoded(stored: str) -> list[Member]:
    return [Member(*each) for each in json.loads(stored)]
