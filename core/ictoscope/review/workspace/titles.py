"""Keeping marks on their signals when a correction gives channels other titles."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from ictoscope.recording.channel import Channel
from ictoscope.recording.naming import Titles, renaming, titles_of
from ictoscope.review.workspace.database import Database

_NAMED_UNDER = "channel titles"  # among a recording's texts: the titles that its marks use


def follow(database: Database, key: str, channels: Sequence[Channel]) -> None:
    """Rename the channels in a recording's marks, if their titles have changed since."""
    if stored(database, key) != (titles := titles_of(channels)):
        with database.writing():
            retitle(database, key, titles)


def retitle(database: Database, key: str, titles: Titles) -> None:
    """Call it in a transaction, so that two windows cannot both swap left and right."""
    renamed = renaming(stored(database, key), titles)
    rewrite_marks(database, key, lambda mark: {"channels": list(map(renamed, mark["channels"]))})
    database.write("DELETE FROM texts WHERE recording = ? AND name = ?", key, _NAMED_UNDER)
    if titles:
        database.write("INSERT INTO texts VALUES (?, ?, ?)", key, _NAMED_UNDER, json.dumps(titles))


def rewrite_marks(
    database: Database, key: str, changes: Callable[[dict[str, Any]], dict[str, Any]]
) -> None:
    """Deleted marks too. It is no rater's edit, so it does not enter their histories."""
    revision = database.value("SELECT revision + 1 FROM recordings WHERE key = ?", key)
    database.write("UPDATE recordings SET revision = ? WHERE key = ?", revision, key)
    for mark_id, body in database.rows("SELECT id, body FROM annotations WHERE recording = ?", key):
        mark = json.loads(body)
        if (changed := mark | changes(mark)) != mark:
            database.write(
                "UPDATE annotations SET body = ?, revision = ? WHERE recording = ? AND id = ?",
                *(json.dumps(changed), revision, key, mark_id),
            )


def stored(database: Database, key: str) -> Titles:
    query = "SELECT value FROM texts WHERE recording = ? AND name = ?"
    titles: Titles = json.loads(database.value(query, key, _NAMED_UNDER) or "{}")
    return titles
