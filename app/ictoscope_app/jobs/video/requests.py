"""What the window asks of the video's process, and its answers. Times are those of the video."""

from dataclasses import dataclass

from ictoscope.errors import IctoscopeError
from ictoscope.video.timeline import VideoFile

LONGEST_FRAME_S = 2.0  # where a camera has stopped for longer, its last picture is stale


class VideoError(IctoscopeError):
    """One video cannot be shown. The message never names it, since a name tells whose it is."""


class NoPlayerError(VideoError):
    """No video can be shown on this computer."""


@dataclass(frozen=True, slots=True)
class Measure:
    """Answered by `Facts`."""

    file: VideoFile


@dataclass(frozen=True, slots=True)
class Facts:
    duration_s: float
    frame_s: float
    has_sound: bool


@dataclass(frozen=True, slots=True)
class Show:
    """Stop playing. Answered by the `Frame` at a time, or by None."""

    file: VideoFile
    time_s: float
    room_px: tuple[int, int]


@dataclass(frozen=True, slots=True)
class Play:
    """Answered by `Played`. The video plays only for as long as it is asked again at once."""

    file: VideoFile
    time_s: float
    room_px: tuple[int, int]
    speed: float
    sound: bool


@dataclass(frozen=True, slots=True)
class Frame:
    start_s: float
    size_px: tuple[int, int]
    pixels: bytes  # as in `QImage.Format_RGB32`


@dataclass(frozen=True, slots=True)
class Played:
    time_s: float  # to ask with next, unless the reader has gone elsewhere
    frame: Frame | None  # if there is a new one
    ended: bool
    no_speaker: bool


Request = Measure | Show | Play
