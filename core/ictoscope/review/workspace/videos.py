"""Videos that have been placed by hand. They are kept apart from all that is exported."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ictoscope.recording.base import Recording
from ictoscope.review.workspace.database import Database
from ictoscope.review.workspace.stays import Stays
from ictoscope.span import Span


@dataclass(frozen=True, slots=True)
class Placed:
    path: Path
    size: int
    start_s: float
    elsewhere: tuple[Path, ...] = ()  # where else it may be, or has been


class PlacedVideos:
    """`Workspace.videos`. In a stay, a video is stored with each of the files that it shows."""

    def __init__(self, database: Database, stays: Stays) -> None:
        self._database, self._stays = database, stays

    def of(self, key: str, recording: Recording) -> list[Placed]:
        """In the order in which they were placed."""
        found = {}
        query = "SELECT rowid, path, relative, size, start_s FROM videos WHERE recording = ?"
        for member, part in zip(self._stays.members(key), recording.parts, strict=False):
            folder = part.recording.folder or Path()
            for turn, stored, relative, size, start_s in self._database.rows(query, member.key):
                path = Path(os.fsdecode(stored))
                elsewhere = folder / os.fsdecode(relative), folder / path.name
                found[turn] = Placed(path, size, start_s + member.offset_s, elsewhere)
        return [found[turn] for turn in sorted(found)]

    def place(self, key: str, recording: Recording, lengths_s: Mapping[Placed, float]) -> None:
        """Each takes the place of any that is stored under its `path`, or its `elsewhere`."""
        pairs = zip(self._stays.members(key), recording.parts, strict=False)
        files = [(member, part.span, part.recording.folder) for member, part in pairs]
        with self._database.writing():
            for video, length_s in lengths_s.items():
                for path in (video.path, *video.elsewhere):
                    self.remove(key, path)
                shown = Span(video.start_s, video.start_s + length_s)
                nearest = min(files, key=lambda file: abs(file[1].start_s - shown.start_s))
                for member, _, folder in [f for f in files if f[1].overlaps(shown)] or [nearest]:
                    relative = video.path.name
                    with suppress(ValueError):  # it is on another drive
                        relative = os.path.relpath(video.path, folder)
                    self._database.write(
                        "INSERT INTO videos VALUES (?, ?, ?, ?, ?)",
                        *(member.key, os.fsencode(video.path), os.fsencode(relative), video.size),
                        video.start_s - member.offset_s,
                    )

    def remove(self, key: str, path: Path) -> None:
        with self._database.writing() as connection:
            connection.executemany(
                "DELETE FROM videos WHERE recording = ? AND path = ?",
                [(member.key, os.fsencode(path)) for member in self._stays.members(key)],
            )
