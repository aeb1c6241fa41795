"""Who has read a recording to its end. That is an answer, even where they have marked nothing."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from ictoscope.review.workspace.database import Database

_SLACK_S = 1e-3


class Finish(NamedTuple):
    """A rater's last word on it. Taking it back leaves no time read, and so differs from never."""

    time: datetime  # in UTC
    read_s: float | None


def of(database: Database, keys: Sequence[str]) -> dict[str, datetime]:
    """When each rater finished the last of these files, in UTC, if they have finished all."""
    files = [_of_file(database, key) for key in keys]
    raters = [rater for rater in files[0] if all(rater in each for each in files)]
    return {rater: max(each[rater] for each in files) for rater in raters}


def _of_file(database: Database, key: str) -> dict[str, datetime]:
    """One that has grown since is not finished."""
    rows = database.rows(
        "SELECT rater, time FROM finishes JOIN recordings ON key = recording"
        " WHERE key = ? AND read_s >= recorded_s - ? ORDER BY rater",
        key,
        _SLACK_S,
    )
    return {rater: datetime.fromisoformat(time) for rater, time in rows}


def stored(database: Database, key: str) -> dict[str, Finish]:
    rows = database.rows("SELECT rater, time, read_s FROM finishes WHERE recording = ?", key)
    return {rater: Finish(datetime.fromisoformat(time), read_s) for rater, time, read_s in rows}


def note(database: Database, key: str, rater: str, *, finished: bool) -> None:
    time = datetime.now(UTC)
    if last := stored(database, key).get(rater):  # it may be from a machine whose clock is ahead
        time = max(time, last.time + timedelta(microseconds=1))
    recorded_s = database.value("SELECT recorded_s FROM recordings WHERE key = ?", key)
    take(database, key, rater, Finish(time, recorded_s if finished else None))


def take(database: Database, key: str, rater: str, finish: Finish) -> bool:
    """Keep it, unless the rater has said something later."""
    last = stored(database, key).get(rater)
    if later := not last or (finish.time, finish.read_s or 0) > (last.time, last.read_s or 0):
        database.write(
            "REPLACE INTO finishes VALUES (?, ?, ?, ?)",
            *(key, rater, finish.read_s, finish.time.isoformat()),
        )
    return later
