"""Answering the window: the very frame of a moment, or the frames of a video as it plays."""

from bisect import bisect_right

from PySide6.QtGui import QGuiApplication
from PySide6.QtMultimedia import QAudioOutput, QMediaDevices

from ictoscope.video.timeline import VideoFile
from ictoscope_app.jobs.video.decoder import Decoder, wait
from ictoscope_app.jobs.video.requests import (
    LONGEST_FRAME_S,
    Facts,
    Frame,
    Measure,
    Play,
    Played,
    Request,
    Show,
)

_SLACK_S = 1e-3
_NEAR_S = 1.0  # so far on, decoding is quicker than seeking
_RUN_UPS_S = (2, 12, 60)  # for formats in which a seek lands on the next key frame
_RUNNING_SPEED, _BRAKING_S = 40, 0.25
_STALLED_S, _NEXT_FRAME_S = 5, 0.1


class Player:
    def __init__(self) -> None:
        self._application = QGuiApplication([])
        self._stills, self._motion = _Stills(), _Motion()

    def answer(self, request: Request) -> Facts | Frame | Played | None:
        if isinstance(request, Play):
            return self._motion.play(request, self._stills.run_ups_s.get(request.file, 0))
        self.pause()
        if isinstance(request, Measure):
            self._motion.load(request.file)
            return self._motion.facts
        return self._stills.show(request)

    def pause(self) -> None:
        self._motion.pause()


class _Stills(Decoder):
    """It seeks to before the moment and decodes on, which is exact wherever a seek lands."""

    def __init__(self) -> None:
        super().__init__()
        self.run_ups_s: dict[VideoFile, float] = {}  # of the files in which a seek has landed late

    def show(self, request: Show) -> Frame | None:
        self.load(request.file)
        time_s = self.wanted_s = request.time_s + _SLACK_S
        frames, frame_s = self.frames, self.facts.frame_s
        if frames and frames[0][0] <= time_s < frames[-1][0] + _NEAR_S:
            self._run_to(time_s)
        if not self._holds(time_s):
            # One step back is followed by more, and each would decode from the last key frame.
            back = bool(frames) and 0 < frames[0][0] - time_s < 2 * frame_s
            self._reach(request.file, time_s, _NEAR_S if back else min(frame_s, _NEAR_S))
        return self.fitted(self._index(time_s), request.room_px) if self._holds(time_s) else None

    def _reach(self, file: VideoFile, time_s: float, least_s: float) -> None:
        least_s, late = max(least_s, self.run_ups_s.get(file, 0)), False
        for run_up_s in (least_s, *(each for each in _RUN_UPS_S if each > least_s)):
            self.seek(time_s - run_up_s)
            self._run_to(time_s)
            index = self._index(time_s)
            # With uneven frames, Qt may skip the right one and give an earlier, longer one.
            if index >= 0 and self.frames[index][0] > time_s - run_up_s - self.facts.frame_s:
                if late and self._fresh(index, time_s):
                    self.run_ups_s[file] = run_up_s
                return
            if time_s <= run_up_s:
                return
            late = index < 0

    def _index(self, time_s: float) -> int:
        return bisect_right(self.frames, time_s, key=lambda frame: frame[0]) - 1

    def _holds(self, time_s: float) -> bool:
        if (index := self._index(time_s)) < 0:
            return False
        if index == len(self.frames) - 1 and not self.ended:
            return self._fresh(index, time_s)
        return time_s - self.frames[index][0] < LONGEST_FRAME_S

    def _fresh(self, index: int, time_s: float) -> bool:
        return time_s < self.frames[index][0] + self.facts.frame_s

    def _run_to(self, time_s: float) -> None:
        frames = self.frames

        def there() -> bool:
            return self.ended or (bool(frames) and frames[-1][0] + self.facts.frame_s > time_s)

        if there():
            return
        self.player.setPlaybackRate(_RUNNING_SPEED)
        self.player.play()
        latest: object = ()
        while latest != (latest := frames[-1][0] if frames else None):
            if wait(there, _STALLED_S):
                break
        if not self.ended:
            self.player.pause()


class _Motion(Decoder):
    def __init__(self) -> None:
        super().__init__()
        self._speaker: QAudioOutput | None = None
        self._at_s: float | None = None  # the time of the last answer
        self._shown_s = 0.0

    def pause(self) -> None:
        if self.player.isPlaying():
            self.player.pause()

    def play(self, request: Play, run_up_s: float) -> Played:
        player, frames, time_s = self.player, self.frames, request.time_s
        if not (request.file == self.file and self._is_at(time_s)):
            self.load(request.file)
            self._wind_to(time_s, run_up_s)
        no_speaker = self._sound(request.sound and self.facts.has_sound)
        player.setPlaybackRate(request.speed)
        if not (player.isPlaying() or self.ended):
            player.play()
        frame = None
        if wait(lambda: frames or self.ended, _NEXT_FRAME_S) and frames:
            if frames[-1][0] > time_s - 2 * self.facts.frame_s:
                frame = self.fitted(-1, request.room_px)
                time_s = self._shown_s = max(frame.start_s, time_s)
            frames.clear()
        if self.clock_s > self._shown_s + LONGEST_FRAME_S:
            time_s = self.clock_s
        self._at_s = time_s
        return Played(time_s, frame, self.ended and not frame, no_speaker)

    def _is_at(self, time_s: float) -> bool:
        """Whether it can go on without seeking, as it can after a pause."""
        if self._at_s is None or abs(self._at_s - time_s) > _SLACK_S:
            return False
        return self.player.isPlaying() or self.ended or abs(self.clock_s - time_s) < _NEXT_FRAME_S

    def _wind_to(self, time_s: float, run_up_s: float) -> None:
        self._shown_s = time_s
        self.seek(time_s - run_up_s)
        if not run_up_s:
            wait(lambda: self.frames or self.ended, LONGEST_FRAME_S)  # or its clock runs ahead
            return

        def there() -> bool:
            """It slows down as it nears the moment, and so does not pass it."""
            left_s = time_s - self.clock_s
            self.player.setPlaybackRate(min(max(left_s // _BRAKING_S, 1), _RUNNING_SPEED))
            return left_s < self.facts.frame_s or self.ended

        self._sound(wanted=False)
        self.player.play()
        wait(there, _STALLED_S)

    def _sound(self, wanted: bool) -> bool:
        """Whether it is wanted in vain. Sound devices are looked for only if it is wanted."""
        if wanted and not self._speaker:
            if QMediaDevices.defaultAudioOutput().isNull():
                return True
            self._speaker = QAudioOutput(self)
            self.player.setAudioOutput(self._speaker)
        if self._speaker:
            self._speaker.setMuted(not wanted)
        return False
