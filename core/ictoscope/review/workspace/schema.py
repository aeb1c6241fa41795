"""The workspace's tables, and the steps by which an older one is brought up to date."""

import sqlite3

# Step n takes format n to format n + 1. A step that has been released is never edited.
_STEPS = [
    """
    CREATE TABLE state (writes INTEGER NOT NULL);
    INSERT INTO state VALUES (0);
    CREATE TABLE purges (folder TEXT PRIMARY KEY);
    CREATE TABLE patients (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, folded TEXT NOT NULL UNIQUE,
        last_version INTEGER NOT NULL DEFAULT 0);
    CREATE TABLE recordings (
        key TEXT PRIMARY KEY, patient TEXT REFERENCES patients ON DELETE CASCADE,
        path BLOB, hint TEXT, start TEXT, duration_s REAL NOT NULL, recorded_s REAL NOT NULL,
        opened TEXT NOT NULL, bad TEXT NOT NULL DEFAULT '[]', revision INTEGER NOT NULL DEFAULT 0);
    CREATE TABLE fingerprints (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, header TEXT NOT NULL,
        length INTEGER NOT NULL, tail TEXT NOT NULL, content TEXT NOT NULL,
        PRIMARY KEY (header, length, content));
    CREATE TABLE annotations (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, id TEXT NOT NULL,
        revision INTEGER NOT NULL, deleted INTEGER NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (recording, id));
    CREATE INDEX annotations_by_revision ON annotations (recording, revision);
    CREATE TABLE readings (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, rater TEXT NOT NULL,
        seen TEXT NOT NULL DEFAULT '[]', position_s REAL, PRIMARY KEY (recording, rater));
    CREATE TABLE texts (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, name TEXT NOT NULL,
        value TEXT NOT NULL, PRIMARY KEY (recording, name));
    CREATE TABLE models (
        patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, version INTEGER NOT NULL,
        file TEXT NOT NULL, created TEXT NOT NULL, rater TEXT NOT NULL, detector TEXT NOT NULL,
        note TEXT NOT NULL, recordings TEXT NOT NULL, PRIMARY KEY (patient, version));
    CREATE TABLE adoptions (
        turn INTEGER PRIMARY KEY, patient TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        version INTEGER)
    """,
    """
    CREATE TABLE layouts (
        recording TEXT PRIMARY KEY REFERENCES recordings ON DELETE CASCADE, samples TEXT NOT NULL,
        layout TEXT NOT NULL)
    """,
    # From here on, a mark's body has a seizure's type, a side and a region.
    """
    CREATE TABLE videos (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, path BLOB NOT NULL,
        relative BLOB NOT NULL, size INTEGER NOT NULL, start_s REAL NOT NULL,
        PRIMARY KEY (recording, path));
    CREATE TABLE stays (key TEXT PRIMARY KEY, members TEXT NOT NULL, consent TEXT NOT NULL);
    CREATE TABLE stay_texts (
        stay TEXT NOT NULL REFERENCES stays ON DELETE CASCADE, name TEXT NOT NULL,
        value TEXT NOT NULL, written TEXT NOT NULL, PRIMARY KEY (stay, name));
    CREATE TABLE wholes (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, id TEXT NOT NULL,
        offset_s REAL NOT NULL, start_s REAL NOT NULL, duration_s REAL,
        PRIMARY KEY (recording, id));
    CREATE TABLE stamps (
        stamp TEXT PRIMARY KEY, recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE);
    CREATE TABLE finishes (
        recording TEXT NOT NULL REFERENCES recordings ON DELETE CASCADE, rater TEXT NOT NULL,
        read_s REAL, time TEXT NOT NULL, PRIMARY KEY (recording, rater));
    CREATE TABLE raters (identity TEXT PRIMARY KEY, name TEXT NOT NULL)
    """,
]
FORMAT_VERSION = len(_STEPS)


def format_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def upgrade(connection: sqlite3.Connection) -> None:
    """Take the missing steps, inside the caller's transaction."""
    for step in _STEPS[format_of(connection) :]:
        for statement in step.split(";"):
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
