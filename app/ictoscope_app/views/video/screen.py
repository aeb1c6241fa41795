"""The video's picture, or the reason why there is none."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ictoscope.recording.clock import clock_text, moment_text
from ictoscope.wording import counted
from ictoscope_app.drawing.theme import faded
from ictoscope_app.jobs.video.requests import Frame
from ictoscope_app.state.workbench import Workbench

_GROUND, _INK = QColor("#101010"), QColor("#E8E8E8")  # in either theme, for pictures of a dark room
_NEAR_S = 1.0  # a frame so near the cursor stays, with a label, so that scrubbing does not flash
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class VideoScreen(QWidget):
    """`words` says whatever keeps `frame` from being the picture at the cursor."""

    double_clicked = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(accessibleName="Video")
        self._bench = bench
        self.frame: Frame | None = None
        self.words = ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 100)
        bench.video_picture.changed.connect(self._refresh)

    def sizeHint(self) -> QSize:
        return QSize(290, 218)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange):
            room = self.size() * self.devicePixelRatioF()
            self._bench.video_picture.set_room(room.width(), room.height())
        return super().event(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = QRectF(self.rect())
        with QPainter(self) as painter:
            painter.fillRect(area, _GROUND)
            if frame := self.frame:
                image = QImage(frame.pixels, *frame.size_px, QImage.Format.Format_RGB32)
                fitted = (
                    image.size().toSizeF().scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio)
                )
                target = QRectF(area.topLeft(), fitted)
                target.moveCenter(area.center())
                painter.drawImage(target.toRect(), image)
                area.setHeight(self.fontMetrics().height() + 10)
                if self.words:
                    painter.fillRect(area, faded(_GROUND, 0.8))
            painter.setPen(_INK)
            painter.drawText(area.adjusted(12, 0, -12, 0), _CENTRED, self.words)

    def _refresh(self) -> None:
        state = self._bench.video_picture
        frame = state.picture.frame if state.picture and state.off_s < _NEAR_S else None
        words = _words(self._bench) if self._bench.videos.shown else ""
        if frame is not self.frame or words != self.words:
            self.frame, self.words = frame, words
            self.setAccessibleDescription(words)
            self.update()


def _words(bench: Workbench) -> str:
    state, videos, recording = bench.video_picture, bench.videos, bench.session.recording
    time_s, timeline = bench.viewport.cursor_s, videos.timeline
    if state.lacking or not recording:
        return state.lacking
    if not timeline.videos:
        others = videos.found.others
        unused = (
            f" Its folder has {counted(others, 'video')} of this time, not named for its patient."
        )
        return f"No video was found for this recording.{unused if others else ''}"
    if state.video and state.off_s:
        if bench.viewport.playing and not bench.viewport.carried:
            return "Too fast for the video"
        return f"Finding {clock_text(recording, time_s, 2)}…"
    if state.video:
        has_frame = state.picture and state.picture.frame
        return "" if has_frame else "The video has no picture for this time."
    last, coming = timeline.before(time_s), timeline.after(time_s)
    words = (last and videos.problems.get(last.file)) or "No video at this time."
    return (
        f"{words}\nThe next begins at {moment_text(recording, coming.start_s)}."
        if coming
        else words
    )
