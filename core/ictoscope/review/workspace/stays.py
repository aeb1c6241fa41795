"""Stays, as the workspace knows them. All but a report's texts is stored with their files."""

import hashlib
import json
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, field
from datetime import UTC, datetime

from ictoscope.recording.formats.joined.obstacles import Consent
from ictoscope.recording.formats.joined.stay import Stay
from ictoscope.recording.formats.joined.timeline import Overlaps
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
    """A stay's key names exactly its files and their places, so a new file gives a new key."""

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
        key = _key_of(members)
        self._members[key] = members
        with suppress(WorkspaceError):  # a full disk must not keep anyone from reading their marks
            self._store(key, stay.consent)
        return key

    def texts(self, key: str) -> dict[str, str]:
        """With those that were written when it had fewer files. The latest of each counts."""
        rows = self._database.rows(
            "SELECT stay, name, value FROM stay_texts ORDER BY stay = ?, written", key
        )
        within = {*self._within(key), key}
        return {name: value for stay, name, value in rows if stay in within}

    def set_text(self, key: str, name: str, value: str) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "INSERT OR IGNORE INTO stays VALUES (?, ?, '[]')", (key, self._encoded(key))
            )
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
                self._database.purge_later([f"cache/{key}"])
        # Its cache outlives a stay that a longer one has replaced, if a window still shows it.
        folders = (path.name for path in (self._database.folder / "cache").glob(f"{_PREFIX}*"))
        self._database.purge_later(f"cache/{name}" for name in {*folders} - {*self._all()})

    def _store(self, key: str, consent: Consent) -> None:
        agreed = [consent.overlaps and consent.overlaps.name, consent.by_name, consent.one_patient]
        with self._database.writing() as connection:
            connection.execute(
                "INSERT INTO stays VALUES (?, ?, ?) ON CONFLICT (key) DO UPDATE SET"
                " members = excluded.members, consent = excluded.consent",
                (key, self._encoded(key), json.dumps(agreed)),
            )
            members, within = self._members[key], self._within(key)
            for own in within.values():
                if patient := self.patient(member.key for member in own):
                    # The user has filed the stay, and so the files that it gains.
                    connection.executemany(
                        "UPDATE recordings SET patient = ? WHERE key = ? AND patient IS NULL",
                        [(patient, member.key) for member in members],
                    )
            shorter = [each for each, own in within.items() if _key_of(members[: len(own)]) == each]
            for earlier in sorted(shorter, key=lambda each: -len(within[each])):
                self._take_over(earlier, key)

    def _take_over(self, earlier: str, key: str) -> None:
        """The stay has grown, as a file does, and what was computed of its beginning holds."""
        if not (cache := self._database.folder / "cache" / key).exists():
            with suppress(OSError):
                cache.with_name(earlier).rename(cache)
        self._database.write(
            "DELETE FROM stays WHERE key = ? AND key NOT IN (SELECT stay FROM stay_texts)", earlier
        )

    def _within(self, key: str) -> dict[str, list[Member]]:
        """The other stays that have no file but those of this one."""
        ours = set(self.keys(key))
        return {
            other: members
            for other, members in self._all().items()
            if other != key and ours.issuperset(member.key for member in members)
        }

    def _all(self) -> dict[str, list[Member]]:
        rows = self._database.rows("SELECT key, members FROM stays")
        return {key: _decoded(members) for key, members in rows}

    def _encoded(self, key: str) -> str:
        return json.dumps([astuple(member) for member in self.members(key)])


def _key_of(members: Sequence[Member]) -> str:
    places = ascii([(member.key, round(member.offset_s, 6)) for member in members])
    return _PREFIX + hashlib.sha256(places.encode()).hexdigest()[:27]


def _decoded(stored: str) -> list[Member]:
    return [Member(*each) for each in json.loads(stored)]
