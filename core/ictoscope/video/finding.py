"""The videos of a recording: those beside it that are named for it, and those placed by hand."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S
from ictoscope.review.workspace.videos import Placed
from ictoscope.video.names import SUFFIXES, Name, own_patients, read_name, time_in
from ictoscope.video.timeline import Video, VideoFile

_FOLDER = re.compile(r"vid[eé]os?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Found:
    videos: tuple[Video, ...] = ()
    others: int = 0  # videos that begin in its time, but are named for nobody or somebody else


def find_videos(recording: Recording, placed: Sequence[Placed] = ()) -> Found:
    """Of two placings of one video, the later counts. No video is opened."""
    named = dict(_named(recording))
    own = own_patients(recording, {name.patient for name in named.values()})
    videos, others = {}, set()
    for path, name in named.items():
        start_s = time_in(recording, name.start)
        if start_s is not None and -DAY_S < start_s < recording.duration_s:
            if name.patient not in own:
                others |= {path} if start_s >= 0 else set()
            elif file := video_file(path):
                videos[path] = Video(file, start_s, name.ending)
    for each in placed:
        file = _relocated(each)
        camera = known.ending if (known := read_name(file.path)) else ""
        videos[file.path] = Video(file, each.start_s, camera, placed_as=each.path)
    return Found(tuple(videos.values()), len(others - videos.keys()))


def video_file(path: Path) -> VideoFile | None:
    with suppress(OSError):
        if path.is_file():
            return VideoFile(Path(os.path.abspath(path)), path.stat().st_size)  # noqa: PTH100
    return None


def _named(recording: Recording) -> Iterator[tuple[Path, Name]]:
    for folder in filter(None, {part.recording.folder for part in recording.parts}):
        for path in _listed(Path(os.path.abspath(folder))):  # noqa: PTH100
            for each in _listed(path) if _FOLDER.fullmatch(path.name) else [path]:
                # macOS leaves a hidden twin beside each file on a shared drive.
                wanted = each.suffix.lower() in SUFFIXES and not each.name.startswith(".")
                if wanted and (name := read_name(each)):
                    yield each, name


def _listed(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _relocated(placed: Placed) -> VideoFile:
    """Another patient's video may have the same name, so one elsewhere must have the same size."""
    there = video_file(placed.path)
    files = [there, *map(video_file, placed.elsewhere)]
    same = next((file for file in files if file and file.size == placed.size), None)
    grown = there if there and there.size > placed.size else None
    return same or grown or VideoFile(placed.path, -1)
