"""The video's picture at the cursor. One request is out at a time, and the next is for now."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.video.timeline import Video, VideoFile
from ictoscope_app.jobs.video.process import VideoProcess
from ictoscope_app.jobs.video.requests import (
    LONGEST_FRAME_S,
    Facts,
    Frame,
    Measure,
    NoPlayerError,
    Play,
    Played,
    Request,
    Show,
    VideoError,
)
from ictoscope_app.jobs.worker import Job, Worker, explain
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session
from ictoscope_app.state.video.videos import Videos

SLACK_S = 2e-3
_REST_MS = 70  # longer than the pause between the strokes of a held key


@dataclass(frozen=True, slots=True)
class Picture:
    """What a video shows from `start_s` to `end_s` of its own time: a frame, or nothing."""

    file: VideoFile
    start_s: float
    end_s: float
    frame: Frame | None


class VideoPicture(QObject):
    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        videos: Videos,
        preferences: Preferences,
    ) -> None:
        super().__init__(parent)
        self._viewport, self._videos, self._preferences = viewport, videos, preferences
        self.worker, self._process = Worker(self, "video"), VideoProcess()
        self.video: Video | None = None  # at the cursor; perhaps not yet measured
        self.facts: dict[VideoFile, Facts] = {}
        self.lacking = ""  # why no video can be shown here
        self.no_speaker = False
        self._picture: Picture | None = None
        self._like: Video | None = None
        self._room_px = (320, 240)
        self._asked: Show | Play | None = None  # the last
        self._played_s = -1.0
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._update)
        session.leaving.connect(self._forget)
        viewport.changed.connect(self._page_moved)
        viewport.speed_changed.connect(self._update)
        for signal in (viewport.cursor_changed, viewport.playing_changed, videos.changed):
            signal.connect(self._update)

    @property
    def picture(self) -> Picture | None:
        """The last of the video at the cursor. It may be from another moment: see `off_s`."""
        picture, video = self._picture, self.video
        return picture if picture and video and picture.file.path == video.file.path else None

    @property
    def off_s(self) -> float:
        """How far the cursor is from the time that the picture holds for."""
        if not (self.picture and self.video):
            return math.inf
        time_s = self._viewport.cursor_s - self.video.start_s
        return max(self.picture.start_s - SLACK_S - time_s, time_s - self.picture.end_s, 0)

    @property
    def settled(self) -> bool:
        return not (self.worker.busy or self._rest.isActive())

    @property
    def cameras(self) -> list[Video]:
        """The videos that are known to show the cursor's moment, in a lasting order."""
        timeline = self._videos.timeline
        sure = (v for v in timeline.at(self._viewport.cursor_s) if v.file in timeline.lengths_s)
        return sorted(sure, key=lambda video: (video.camera, video.file.path))

    def prefer(self, video: Video) -> None:
        self._like = video
        self._update()

    def set_room(self, width_px: int, height_px: int) -> None:
        self._room_px = max(width_px, 16), max(height_px, 16)
        self._update()

    def _forget(self) -> None:
        self._stop()
        self.video = self._like = None
        self.facts.clear()

    def _stop(self) -> None:
        self.worker.cancel()
        self._process.end()
        self._picture = self._asked = None
        self.no_speaker = False

    def _page_moved(self) -> None:
        if self.video and abs(self._viewport.cursor_s - self._played_s) > SLACK_S:
            self._rest.start()
        self._update()

    def _update(self) -> None:
        videos = self._videos
        if not videos.problems:
            self.lacking = ""
        usable = videos.wanted and not self.lacking
        self.video = videos.timeline.best(self._viewport.cursor_s, self._like) if usable else None
        self.changed.emit()
        if not (usable and videos.timeline.videos):
            self._stop()
        elif self.settled and (request := self._request()):
            if not isinstance(request, Measure):
                self._asked = request
            self.worker.submit(partial(self._ask, request), partial(self._take, request))
        elif self.settled and not videos.shown:
            self._stop()

    def _request(self) -> Request | None:
        viewport, timeline, video = self._viewport, self._videos.timeline, self.video
        if video and video.file not in timeline.lengths_s:
            return Measure(video.file)
        was_playing = isinstance(self._asked, Play)
        if video:
            self._like = self._like or video
            time_s = viewport.cursor_s - video.start_s
            if viewport.carried:
                sound = self._preferences.now.video_sound and viewport.play_speed >= 1
                return Play(video.file, time_s, self._room_px, viewport.play_speed, sound)
            resized = not self._asked or self._asked.room_px != self._room_px
            if was_playing or resized or self.off_s:
                show = Show(video.file, time_s, self._room_px)
                return None if show == self._asked else show
        if self._asked and was_playing:  # the sound must stop
            file, self._asked = self._asked.file, None
            return Measure(file)
        unsure = (v for v in timeline.at(viewport.cursor_s) if v.file not in timeline.lengths_s)
        return next((Measure(each.file) for each in unsure), None)

    def _ask(self, request: Request, job: Job) -> object:
        """In the worker."""
        try:
            return self._process.ask(request, job.check)
        except VideoError as error:
            return error
        except Exception as error:
            return VideoError(explain(error))

    def _take(self, request: Request, answer: object) -> None:
        file = request.file
        if isinstance(answer, VideoError):
            self.lacking = str(answer) if isinstance(answer, NoPlayerError) else ""
            self._asked = None
            self._videos.measured(file, 0, str(answer))
        elif isinstance(answer, Facts):
            self.facts[file] = answer
            known_s = self._videos.timeline.lengths_s.get(file, answer.duration_s)
            self._videos.measured(file, known_s)
        elif isinstance(request, Play) and isinstance(answer, Played):
            self._move_on(request, answer)
        elif isinstance(request, Show):
            self._keep(file, request.time_s, answer if isinstance(answer, Frame) else None)
            if not answer and math.isinf(self.facts[file].duration_s):  # so it has ended by then
                self._videos.measured(file, max(request.time_s, SLACK_S))
        self._update()

    def _keep(self, file: VideoFile, time_s: float, frame: Frame | None) -> None:
        start_s = frame.start_s if frame else time_s
        end_s = max(start_s + self.facts[file].frame_s - SLACK_S, time_s + SLACK_S / 2)
        self._picture = Picture(file, start_s, end_s, frame)

    def _move_on(self, request: Play, played: Played) -> None:
        viewport, video = self._viewport, self.video
        self.no_speaker = played.no_speaker
        if not (video and video.file == request.file and viewport.carried):
            return
        if abs(viewport.cursor_s - video.start_s - request.time_s) > SLACK_S:
            return  # the reader has gone elsewhere
        time_s = played.time_s
        if played.ended:
            time_s += (facts := self.facts[video.file]).frame_s
            self._videos.timeline.lengths_s[video.file] = time_s
            if time_s + LONGEST_FRAME_S < facts.duration_s < math.inf:
                self._videos.problems[video.file] = "The video breaks off early: it may be damaged."
        elif played.frame or time_s > request.time_s:
            self._keep(video.file, time_s, played.frame)
        self._played_s = video.start_s + time_s
        viewport.put_cursor(self._played_s)
