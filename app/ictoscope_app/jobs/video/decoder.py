"""One of Qt's players, worked by calls that wait. Only the video's process imports it."""

import time
from collections import deque
from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QObject, Qt, QUrl
from PySide6.QtMultimedia import QMediaMetaData, QMediaPlayer, QVideoFrame, QVideoSink

from ictoscope.video.timeline import VideoFile
from ictoscope_app.jobs.video.requests import Facts, Frame, NoPlayerError, VideoError

_Status = QMediaPlayer.MediaStatus
_HELD_FRAMES = 40
_LOADING_S, _FIRST_FRAME_S = 30, 5
_REORDERING_S = 0.25  # by so much, a file may stamp all its frames late
_UNPLAYABLE = "This video cannot be played: it is damaged, or of a kind that is not supported."


class Decoder(QObject):
    """`frames` holds the last ones since the last seek, in order, each with its time."""

    def __init__(self) -> None:
        super().__init__()
        self.player, self._sink = QMediaPlayer(self), QVideoSink(self)
        self.frames: deque[tuple[float, QVideoFrame]] = deque(maxlen=_HELD_FRAMES)
        self.file: VideoFile | None = None
        self.facts = Facts(0, 0, has_sound=False)
        self.wanted_s = float("inf")  # frames far beyond it must not push it out
        self._origin_s = 0.0
        self.player.setVideoSink(self._sink)
        self._sink.videoFrameChanged.connect(self._take)

    @property
    def ended(self) -> bool:
        return self.player.mediaStatus() in (_Status.EndOfMedia, _Status.InvalidMedia)

    @property
    def clock_s(self) -> float:
        return self.player.position() / 1000 - self._origin_s

    def load(self, file: VideoFile) -> None:
        """Up to its first frame, which shows that it can be decoded."""
        if file == self.file:
            return
        player, self.file, self._origin_s = self.player, None, 0.0
        if not player.isAvailable():
            raise NoPlayerError(
                "Qt Multimedia cannot load FFmpeg, perhaps for lack of a system library."
                " The manual’s Installing page lists them."
            )
        if not file.path.is_file():
            raise VideoError("This video’s file is no longer there.")
        player.setSource(QUrl())  # or Qt would not look again at a file that has grown
        self._forget()
        player.setSource(QUrl.fromLocalFile(file.path))
        wait(lambda: player.mediaStatus() is not _Status.LoadingMedia, _LOADING_S)
        if player.hasVideo():
            player.pause()
            wait(lambda: self.frames or self.ended, _FIRST_FRAME_S)
        if not self.frames:
            raise VideoError(_UNPLAYABLE)
        first_s, frame = self.frames.popleft()
        self._origin_s = first_s if first_s < _REORDERING_S else 0.0
        self.frames.append((first_s - self._origin_s, frame))
        rate = player.metaData().value(QMediaMetaData.Key.VideoFrameRate)
        frame_s = (frame.endTime() - frame.startTime()) / 1e6
        frame_s = frame_s if frame_s > 0 else 1 / (rate or 25)
        # A file that is still being written, or was never closed, may not give its length.
        duration_s = player.duration() / 1000 or float("inf")
        self.file, self.facts = file, Facts(duration_s, frame_s, player.hasAudio())

    def seek(self, time_s: float) -> None:
        """Where it lands depends on the format: at that frame, beside it, or at a key frame."""
        if time_s <= 0 and (file := self.file):  # some formats cannot seek to their first frames
            self.file = None
            self.load(file)
            return
        self.player.pause()
        self._forget()
        self.player.setPosition(round((time_s + self._origin_s) * 1000))

    def fitted(self, index: int, room_px: tuple[int, int]) -> Frame:
        start_s, frame = self.frames[index]
        image = frame.toImage().scaled(
            *room_px, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        image.convertTo(image.Format.Format_RGB32)
        if image.isNull():
            raise VideoError(_UNPLAYABLE)
        return Frame(start_s, (image.width(), image.height()), bytes(image.constBits()))

    def _forget(self) -> None:
        QCoreApplication.processEvents()  # frames that were already on their way
        self.frames.clear()

    def _take(self, frame: QVideoFrame) -> None:
        if not frame.isValid():
            return
        time_s, frames = frame.startTime() / 1e6 - self._origin_s, self.frames
        if frames and time_s < frames[-1][0]:  # those were from before a seek
            frames.clear()
        if len(frames) < _HELD_FRAMES or frames[1][0] <= self.wanted_s:
            frames.append((time_s, QVideoFrame(frame)))


def wait(condition: Callable[[], object], most_s: float) -> bool:
    deadline = time.monotonic() + most_s
    while True:
        QCoreApplication.processEvents()
        if condition() or time.monotonic() > deadline:
            return bool(condition())
        time.sleep(0.002)
