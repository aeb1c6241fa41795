"""Keeping marks on their samples when a file comes to be read with other times or names.

That happens to a file with pauses that the first release closed up, and when a side file such as a
.vmrk or a .21E turns up later. EDF has no side files and has always had true times.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ictoscope.recording.base import Recording
from ictoscope.recording.formats.vendors.contents import VendorRecording
from ictoscope.recording.formats.vendors.timeline import stored_time_s
from ictoscope.review.fingerprint import samples_digest
from ictoscope.review.workspace.database import Database
from ictoscope.review.workspace.titles import retitle, rewrite_marks
from ictoscope.span import Span, intersection


@dataclass(frozen=True, slots=True)
class Layout:
    """How a file was read when its marks were stored."""

    delays_s: list[tuple[float, float]]  # as in `Timeline`
    names: list[str]

    @classmethod
    def of(cls, recording: VendorRecording) -> "Layout":
        return cls(recording.timeline.delays_s, [channel.name for channel in recording.channels])


def remember(database: Database, key: str, recording: VendorRecording) -> None:
    layout = json.dumps(asdict(Layout.of(recording)))
    database.write("REPLACE INTO layouts VALUES (?, ?, ?)", key, samples_digest(recording), layout)


def is_at(stored: bytes | None, recording: Recording) -> bool:
    """Paths are compared as this system does, so on Windows in any letter case."""
    return stored is not None and Path(os.fsdecode(stored)) == recording.path


def at_the_same_path(database: Database, recording: VendorRecording) -> tuple[str, Layout] | None:
    """The recording whose very samples this file holds, and how it was read then."""
    rows = database.rows(
        "SELECT key, path, samples, layout FROM layouts JOIN recordings ON key = recording"
        " WHERE samples != ''"
    )
    for key, path, samples, layout in rows:
        if is_at(path, recording) and samples == samples_digest(recording):
            return key, Layout(**json.loads(layout))
    return None


def of_the_first_release(database: Database) -> dict[str, str]:
    """The recordings that have no layout, each with its file's suffix."""
    rows = database.rows(
        "SELECT key, path FROM recordings WHERE key NOT IN (SELECT recording FROM layouts)"
    )
    return {key: Path(os.fsdecode(path or b"")).suffix.lower() for key, path in rows}


def move(database: Database, key: str, before: Layout, recording: VendorRecording) -> None:
    """Rewrite all that is stored by time or by channel. Call it in a transaction."""
    moved = _Moved(before, recording)
    bad = database.value("SELECT bad FROM recordings WHERE key = ?", key)
    database.write(
        "UPDATE recordings SET start = ?, duration_s = ?, recorded_s = ?, bad = ? WHERE key = ?",
        recording.start and recording.start.isoformat(),
        recording.duration_s,
        recording.recorded_s,
        json.dumps(sorted(map(moved.name, json.loads(bad)))),
        key,
    )
    retitle(database, key, {})  # a layout holds the stored names, and not their corrections
    rewrite_marks(database, key, moved.mark)
    readings = database.rows(
        "SELECT rater, seen, position_s FROM readings WHERE recording = ?", key
    )
    for rater, seen, position_s in readings:
        times = (moved.time(start_s, end_s - start_s) for start_s, end_s in json.loads(seen))
        spans = intersection(
            (Span(at_s, at_s + for_s) for at_s, for_s in times), recording.segments
        )
        database.write(
            "UPDATE readings SET seen = ?, position_s = ? WHERE recording = ? AND rater = ?",
            json.dumps([(span.start_s, span.end_s) for span in spans]),
            *(position_s and moved.time(position_s, 0)[0], key, rater),
        )


class _Moved:
    def __init__(self, before: Layout, recording: VendorRecording) -> None:
        self._before, self._timeline = before, recording.timeline
        names = Layout.of(recording).names
        # The first release saw only the stub of an EEG-1200A file, which has another channel.
        alike = len(names) == len(before.names)
        self._names: Mapping[str, str] = (
            dict(zip(before.names, names, strict=True)) if alike else {}
        )

    def time(self, start_s: float, duration_s: float) -> tuple[float, float]:
        if list(map(tuple, self._before.delays_s)) == self._timeline.delays_s:
            return start_s, duration_s
        first_s, last_s = (
            stored_time_s(self._before.delays_s, t) for t in (start_s, start_s + duration_s)
        )
        start_s, duration_s = self._timeline.placed_s(first_s, last_s - first_s)
        return round(start_s, 9), round(duration_s, 9)

    def mark(self, mark: dict[str, Any]) -> dict[str, Any]:
        start_s, duration_s = self.time(mark["start_s"], mark["duration_s"] or 0)
        channels = list(map(self.name, mark["channels"]))
        return {"start_s": start_s, "duration_s": duration_s or None, "channels": channels}

    def name(self, name: str) -> str:
        """Of a stored channel, or of the difference between two."""
        return self._names.get(name) or "-".join(self._names.get(n, n) for n in name.split("-"))
