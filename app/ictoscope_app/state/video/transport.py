"""Moving the cursor by the video: on where there is none, by single frames, and back to replay."""

import math

from PySide6.QtCore import QObject

from ictoscope.span import Span
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.session import Session
from ictoscope_app.state.video.picture import SLACK_S, VideoPicture
from ictoscope_app.state.video.videos import Videos

REPLAY_S = 5
_USUAL_FRAME_S = 0.04


class VideoTransport(QObject):
    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        videos: Videos,
        picture: VideoPicture,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport = session, viewport
        self._videos, self._picture = videos, picture
        videos.changed.connect(self._take_over)

    @property
    def active(self) -> bool:
        return (
            self._videos.shown and bool(self._videos.timeline.videos) and not self._picture.lacking
        )

    def step(self, frames: int) -> None:
        self._viewport.play(False)
        time_s, state = self._viewport.cursor_s, self._picture
        facts = state.facts.get(state.video.file) if state.video else None
        frame_s = facts.frame_s if facts else _USUAL_FRAME_S
        if state.video and state.picture and state.picture.frame:
            begins_s = state.video.start_s + state.picture.start_s
            if -SLACK_S < time_s - begins_s < frame_s:
                time_s = begins_s + SLACK_S / 4
        self._viewport.put_cursor(time_s + frames * frame_s)

    def replay(self) -> None:
        self._viewport.put_cursor(self._viewport.cursor_s - REPLAY_S)
        self._viewport.play(True)

    def _take_over(self) -> None:
        self._viewport.carry_by(self._carry if self.active else None)

    def _carry(self, by_s: float) -> None:
        """A video moves the cursor itself. With neither video nor EEG, there is nothing to see."""
        recording, time_s = self._session.recording, self._viewport.cursor_s
        if self._picture.video or not recording:
            return
        later = recording.segments[recording.segments_in(Span(time_s, math.inf)).start :]
        coming = self._videos.timeline.after(time_s)
        time_s = max(time_s + by_s, later[0].start_s if later else 0)
        self._viewport.put_cursor(min(time_s, coming.start_s) if coming else time_s)
