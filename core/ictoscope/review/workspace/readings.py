"""What each rater has looked at, and where they stopped. It is stored with each file."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ictoscope.review.workspace.database import Database
from ictoscope.review.workspace.stays import Member
from ictoscope.span import Span, union


def seen(database: Database, members: Sequence[Member]) -> dict[str, list[Span]]:
    """By each rater who has opened any of the files."""
    spans: dict[str, list[Span]] = defaultdict(list)
    for member in members:
        query = "SELECT rater, seen FROM readings WHERE recording = ?"
        for rater, stored in database.rows(query, member.key):
            spans[rater] += (member.placed(*pair) for pair in json.loads(stored))
    return {rater: union(own) for rater, own in spans.items()}


def position_s(database: Database, members: Sequence[Member], rater: str) -> float | None:
    """In the last file that has one."""
    query = "SELECT position_s FROM readings WHERE recording = ? AND rater = ?"
    for member in reversed(members):
        if (own_s := database.value(query, member.key, rater)) is not None:
            return float(own_s + member.offset_s)
    return None


def note(
    database: Database,
    members: Sequence[Member],
    rater: str,
    spans: Iterable[Span],
    at_s: float | None,
) -> None:
    spans = union(spans)
    here = (
        None
        if at_s is None
        else next((member for member in reversed(members) if member.offset_s <= at_s), members[0])
    )
    query = "SELECT seen, position_s FROM readings WHERE recording = ? AND rater = ?"
    with database.writing() as connection:
        for member in members:
            row = next(iter(database.rows(query, member.key, rater)), None)
            stored, own_s = row or ("[]", None)
            own = union([*(Span(*pair) for pair in json.loads(stored)), *member.own(spans)])
            stored = json.dumps([(float(span.start_s), float(span.end_s)) for span in own])
            if here and at_s is not None and member.offset_s >= here.offset_s:
                own_s = float(at_s - member.offset_s) if member is here else None
            if (stored, own_s) != (row or ("[]", None)) or not (row or members[1:]):
                connection.execute(
                    "REPLACE INTO readings VALUES (?, ?, ?, ?)", (member.key, rater, stored, own_s)
                )
