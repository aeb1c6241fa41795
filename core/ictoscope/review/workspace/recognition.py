"""Finding a recording in the workspace by its fingerprint, or entering it."""

import hashlib
import os
from datetime import UTC, datetime

from ictoscope.recording.base import Recording
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.patient_hints import suggested_name
from ictoscope.review.workspace.database import Database


def find(database: Database, recording: Recording, fingerprint: Fingerprint) -> str | None:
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


def new_key(fingerprint: Fingerprint) -> str:
    """Made from the content, so that two windows which open a file at once agree on it."""
    whole = f"{fingerprint.header} {fingerprint.length} {fingerprint.content}"
    return hashlib.sha256(whole.encode()).hexdigest()[:32]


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


def _path(recording: Recording) -> bytes | None:
    return None if recording.path is None else os.fsencode(recording.path)
