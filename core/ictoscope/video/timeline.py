"""A recording's videos on its time axis. They may leave pauses, and overlap."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ictoscope.recording.clock import DAY_S

_SLACK_S = 1e-4


@dataclass(frozen=True, slots=True)
class VideoFile:
    """A file as it was at one time: once it has grown, it is another."""

    path: Path
    size: int


@dataclass(frozen=True, slots=True)
class Video:
    file: VideoFile
    start_s: float  # in the recording
    camera: str = ""  # what its name ends in
    placed_as: Path | None = None  # its path when it was placed by hand


@dataclass(slots=True)
class Timeline:
    """A name gives a video's start. Its length is known only once the file has been opened."""

    videos: list[Video] = field(default_factory=list)
    lengths_s: dict[VideoFile, float] = field(default_factory=dict)

    def replace(self, videos: Iterable[Video]) -> None:
        self.videos = sorted(videos, key=lambda video: (video.start_s, video.file.path))

    def end_s(self, video: Video) -> float | None:
        length_s = self.lengths_s.get(video.file)
        return None if length_s is None else video.start_s + length_s

    def at(self, time_s: float) -> list[Video]:
        """Those that show a moment, and those that may; the last to have begun comes first."""
        return [
            video
            for video in reversed(self._recent(time_s))
            if (end_s := self.end_s(video)) is None or time_s + _SLACK_S < end_s
        ]

    def best(self, time_s: float, like: Video | None) -> Video | None:
        """The one to show, or to measure first. It keeps to the camera of `like` if it can."""
        latest = {video.camera: video for video in self._recent(time_s)}

        def rank(video: Video) -> tuple[bool, ...]:
            unlikely = video.file not in self.lengths_s and video is not latest[video.camera]
            if not like:
                return (unlikely,)
            return video.file.path != like.file.path, unlikely, video.camera != like.camera

        return min(self.at(time_s), key=rank, default=None)

    def before(self, time_s: float) -> Video | None:
        """The last to have begun."""
        return self.videos[begun - 1] if (begun := self._begun(time_s)) else None

    def after(self, time_s: float) -> Video | None:
        """The next to begin."""
        return next(iter(self.videos[self._begun(time_s) :]), None)

    def _recent(self, time_s: float) -> list[Video]:
        """A week has thousands, and few of them last longer than a day."""
        begun, reach_s = self._begun(time_s), max([DAY_S, *self.lengths_s.values()])
        return self.videos[min(self._begun(time_s - reach_s), max(begun - 1, 0)) : begun]

    def _begun(self, time_s: float) -> int:
        return bisect_right(self.videos, time_s + _SLACK_S, key=lambda video: video.start_s)
