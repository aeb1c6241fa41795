"""Who has read a recording to its end. That is an answer, even where they have marked nothing."""

from datetime import UTC, datetime

from ictoscope.review.workspace.database import Database

_SLACK_S = 1e-3


def of(database: Database, key: str) -> dict[str, datetime]:
    """When each rater finished it, in UTC. One that has grown since is not finished."""
    rows = database.rows(
        "SELECT rater, time FROM finishes JOIN recordings ON key = recording"
        " WHERE key = ? AND read_s >= recorded_s - ? ORDER BY rater",
        key,
        _SLACK_S,
    )
    return {rater: datetime.fromisoformat(time) for rater, time in rows}


def note(database: Database, key: str, rater: str, *, finished: bool) -> None:
    """Taking it back leaves a row with no time read, so that it can be told from never."""
    database.write(
        "REPLACE INTO finishes SELECT key, ?, iif(?, recorded_s, NULL), ? FROM recordings"
        " WHERE key = ?",
        *(rater, finished, datetime.now(UTC).isoformat(), key),
    )
