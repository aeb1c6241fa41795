"""Finding a recording in the workspace by its fingerprint, or entering it."""

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime

from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.joined.obstacles import JoinError, disagreement
from ictoscope.recording.formats.joined.stay import Stay, join
from ictoscope.recording.formats.vendors.contents import VendorRecording
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.patient_hints import suggested_name
from ictoscope.review.workspace import layouts, titles
from ictoscope.review.workspace.database import Database, WorkspaceError
from ictoscope.review.workspace.stays import Stays

_BY_STAMP = "SELECT recording FROM stamps WHERE stamp = ?"


class Registry:
    """Gives recordings their keys. `Workspace` says what its methods do."""

    def __init__(self, database: Database, stays: Stays) -> None:
        self._database, self._stays = database, stays

    def register(self, recording: Recording, *, hurried: bool = False) -> str:
        if isinstance(recording, Stay):
            return self._register_stay(recording, hurried=hurried)
        fingerprint = Fingerprint(recording)
        known = _find(self._database, recording, fingerprint)
        key = known or _new_key(self._database, fingerprint)
        try:
            _enter(self._database, key, recording, fingerprint)
        except WorkspaceError:
            if not known:  # a full disk must not keep anyone from reading their marks
                raise
        self._follow_titles(key, recording)
        return key

    def find(self, recording: Recording) -> str | None:
        if isinstance(recording, Stay):
            known = any(self.find(part.recording) for part in recording.parts)
            return self.register(recording) if known else None
        if key := _find(self._database, recording, Fingerprint(recording)):
            self._follow_titles(key, recording)
        return key

    def _register_stay(self, stay: Stay, *, hurried: bool) -> str:
        files = [part.recording for part in stay.parts]
        keys = _at_a_glance(self._database, files, enter_new=hurried)
        for file in files:
            if file in keys and (hurried or not _is_unread(self._database, keys[file])):
                self._follow_titles(keys[file], file)
            else:
                keys[file] = self.register(file)
        words = "are filed under different patients"
        clash = disagreement(files, lambda file: self._stays.patient([keys[file]]), words)
        if clash and not stay.consent.one_patient:
            raise JoinError([clash])
        return self._stays.enter(stay, [keys[file] for file in files])

    def as_stays(self, recordings: Sequence[Recording]) -> list[Recording]:
        keys = {each: self.find(each) for each in recordings if each.channels}
        joined = list(recordings)
        for group, consent in self._stays.groups({*filter(None, keys.values())}):
            files = [each for each in joined if keys.get(each) in group]
            with suppress(JoinError):
                stay = join(files, consent)
                self.register(stay)
                joined[joined.index(files[0])] = stay
                joined = [each for each in joined if each not in files]
        return joined

    def _follow_titles(self, key: str, recording: Recording) -> None:
        try:
            titles.follow(self._database, key, recording.channels)
        except WorkspaceError as error:
            self._database.notices.append(
                f"The marks still name channels as they were before. {error}"
            )


def _find(database: Database, recording: Recording, fingerprint: Fingerprint) -> str | None:
    """The recording's key. If it was stored as it was once read, that is brought up to date."""
    if key := _by_fingerprint(database, recording, fingerprint):
        return key
    if not isinstance(recording, VendorRecording):
        unread: str | None = database.value(_BY_STAMP, _stamp(recording, fingerprint))
        return unread if unread and _is_unread(database, unread) else None
    if not (
        earlier := layouts.at_the_same_path(database, recording) or _released(database, recording)
    ):
        return None
    key, layout = earlier
    with database.writing():
        # Another window may have done it meanwhile, and marks must not move twice.
        if not _by_fingerprint(database, recording, fingerprint):
            layouts.move(database, key, layout, recording)
            database.write("DELETE FROM fingerprints WHERE recording = ?", key)
            _enter(database, key, recording, fingerprint)
    return key


def _at_a_glance(
    database: Database, files: Sequence[Recording], *, enter_new: bool
) -> dict[Recording, str]:
    """The keys of a stay's files, as far as one read of each tells them.

    With `enter_new`, a file whose header is unknown gets its stamp for a key, and `is_unread`.
    """
    keys, fingerprints = {}, {file: Fingerprint(file) for file in files}
    for file, fingerprint in fingerprints.items():
        stamp, query = _stamp(file, fingerprint), "SELECT 1 FROM fingerprints WHERE header = ?"
        # The last may be growing, and would then lose its stamp before it is read.
        may_wait = enter_new and isinstance(file, EdfRecording) and file is not files[-1]
        if key := database.value(_BY_STAMP, stamp):
            keys[file] = key
        elif may_wait and stamp and not database.value(query, fingerprint.header):
            keys[file] = stamp
    try:
        with database.writing():
            for file, key in keys.items():
                _note(database, key, file, fingerprints[file])
    except WorkspaceError:  # a full disk must not keep anyone from reading their marks
        return {file: key for file, key in keys.items() if not _is_unread(database, key)}
    return keys


def _is_unread(database: Database, key: str) -> bool:
    return not database.value("SELECT 1 FROM fingerprints WHERE recording = ?", key)


def _stamp(recording: Recording, fingerprint: Fingerprint) -> str | None:
    """It stays the same for as long as nothing writes to the file."""
    try:
        times = [path.stat().st_mtime_ns for path in recording.files]
    except OSError:
        return None
    facts = fingerprint.header, fingerprint.length, fingerprint.tail, recording.name, times
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:32] if times else None


def _released(database: Database, recording: Recording) -> tuple[str, layouts.Layout] | None:
    """The recording as the first release knew it. That means opening it again, and so is rare."""
    waiting = layouts.of_the_first_release(database)
    if not recording.path or recording.path.suffix.lower() not in waiting.values():
        return None
    from ictoscope.recording.formats.former_reading import former_readings

    for former in former_readings(recording.path):
        key = _by_fingerprint(database, former, Fingerprint(former))
        if key and key in waiting:
            return key, layouts.Layout.of(former)
    return None


def _by_fingerprint(
    database: Database, recording: Recording, fingerprint: Fingerprint
) -> str | None:
    """The recording with this very content, or else the longest that has grown into it."""
    same = "SELECT recording FROM fingerprints WHERE header = ? AND length = ? AND content = ?"
    if key := database.value(same, fingerprint.header, fingerprint.length, fingerprint.content):
        return str(key)
    # SQLite takes the other columns from the row that has the maximum.
    shorter = database.rows(
        "SELECT key, path, max(length) AS longest, tail, content FROM fingerprints"
        " JOIN recordings ON key = recording WHERE header = ?"
        " GROUP BY key HAVING longest < ? ORDER BY longest DESC",
        fingerprint.header,
        fingerprint.length,
    )
    for key, path, length, tail, content in shorter:
        grown = fingerprint.tail_at(length) == tail and fingerprint.content_at(length) == content
        # Any recording may begin with the same calibration, so that alone proves nothing.
        if grown and (layouts.is_at(path, recording) or fingerprint.distinctive_at(length)):
            return str(key)
    return None


def _new_key(database: Database, fingerprint: Fingerprint) -> str:
    """Made from the content, so that two windows which open a file at once agree on it."""
    key = f"{fingerprint.header} {fingerprint.length} {fingerprint.content}"
    # A recording that has since been read otherwise keeps the key that this fingerprint gave it.
    taken = (
        "SELECT 1 FROM recordings WHERE key = ?1 AND NOT EXISTS (SELECT 1 FROM fingerprints"
        " WHERE recording = ?1 AND header = ?2 AND content = ?3)"
    )
    while True:
        key = hashlib.sha256(key.encode()).hexdigest()[:32]
        if not database.value(taken, key, fingerprint.header, fingerprint.content):
            return key


def _enter(database: Database, key: str, recording: Recording, fingerprint: Fingerprint) -> None:
    digests = fingerprint.header, fingerprint.length, fingerprint.tail, fingerprint.content
    with database.writing() as connection:
        _note(database, key, recording, fingerprint)
        connection.execute(
            "INSERT OR IGNORE INTO fingerprints VALUES (?, ?, ?, ?, ?)", (key, *digests)
        )
        if isinstance(recording, VendorRecording):
            layouts.remember(database, key, recording)


def _note(database: Database, key: str, recording: Recording, fingerprint: Fingerprint) -> None:
    """Where the file is now, and how long."""
    hint, _ = suggested_name(recording) or (None, None)
    with database.writing() as connection:
        connection.execute(
            "INSERT INTO recordings (key, path, hint, start, duration_s, recorded_s, opened)"
            " VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (key) DO UPDATE SET"
            " path = coalesce(excluded.path, path), opened = excluded.opened,"
            " duration_s = max(duration_s, excluded.duration_s),"
            " recorded_s = max(recorded_s, excluded.recorded_s)",
            (
                key,
                _path(recording),
                hint and ascii(hint),
                recording.start and recording.start.isoformat(),
                recording.duration_s,
                recording.recorded_s,
                datetime.now(UTC).isoformat(),
            ),
        )
        if stamp := _stamp(recording, fingerprint):
            connection.execute("REPLACE INTO stamps VALUES (?, ?)", (stamp, key))


def _path(recording: Recording) -> bytes | None:
    return None if recording.path is None else os.fsencode(recording.path)
