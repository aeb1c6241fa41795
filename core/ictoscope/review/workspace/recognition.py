"""Finding a recording in the workspace by its fingerprint, or entering it."""

import hashlib
import os
from datetime import UTC, datetime

from ictoscope.recording.base import Recording
from ictoscope.recording.formats.vendors.contents import VendorRecording
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.patient_hints import suggested_name
from ictoscope.review.workspace import layouts
from ictoscope.review.workspace.database import Database


def find(database: Database, recording: Recording, fingerprint: Fingerprint) -> str | None:
    """The recording's key. If it was stored as it was once read, that is brought up to date."""
    if key := _by_fingerprint(database, recording, fingerprint):
        return key
    if not isinstance(recording, VendorRecording):
        return None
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
            enter(database, key, recording, fingerprint)
    return key


def _released(database: Database, recording: Recording) -> tuple[str, layouts.Layout] | None:
    """The recording as the first release knew it. That means opening it again, and so is rare."""
    waiting = layouts.of_the_first_release(database)
    if not recording.path or recording.path.suffix.lower() not in waiting.values():
        return None
    from ictoscope.recording.formats.vendors.first_release import as_first_released

    former = as_first_released(recording.path)
    key = former and _by_fingerprint(database, former, Fingerprint(former))
    return (key, layouts.Layout.of(former)) if former and key and key in waiting else None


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
        if grown and ((path and path == _path(recording)) or fingerprint.distinctive_at(length)):
            return str(key)
    return None


def new_key(database: Database, fingerprint: Fingerprint) -> str:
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


def enter(database: Database, key: str, recording: Recording, fingerprint: Fingerprint) -> None:
    tail = fingerprint.tail_at(fingerprint.length)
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
        connection.execute(
            "INSERT OR IGNORE INTO fingerprints VALUES (?, ?, ?, ?, ?)",
            (key, fingerprint.header, fingerprint.length, tail, fingerprint.content),
        )
        if isinstance(recording, VendorRecording):
            layouts.remember(database, key, recording)


def _path(recording: Recording) -> bytes | None:
    return None if recording.path is None else os.fsencode(recording.path)
