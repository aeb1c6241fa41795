"""Saying when a video begins. The picture follows as it is changed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QDateTime, QTimeZone
from PySide6.QtWidgets import QCheckBox, QDateTimeEdit, QDoubleSpinBox, QFormLayout, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope.limits import MAX_DURATION_S
from ictoscope.recording.base import Recording
from ictoscope.video.timeline import Video
from ictoscope.wording import counted
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label

_NUDGES_S = (-1, -0.04, 0.04, 1)


class VideoTimeDialog(Dialog):
    """All of `videos` move with the first, and `others` too if the reader says so."""

    def __init__(
        self,
        parent: QWidget,
        bench: Workbench,
        recording: Recording,
        videos: Sequence[Video],
        others: Sequence[Video] = (),
        warning: str = "",
    ) -> None:
        super().__init__(parent, "The video’s time", "Save", width=460)
        self._bench, self._recording = bench, recording
        self._videos, self._others = videos, others
        more = f" and {len(videos) - 1} more" if videos[1:] else ""
        self.column.addWidget(label(videos[0].file.path.name + more, wrap=True, bold=True))
        if warning:
            self.column.addWidget(label(warning, wrap=True))
        self.offset = QDoubleSpinBox(decimals=3, singleStep=0.04, suffix=" s")
        self.offset.setRange(-MAX_DURATION_S, MAX_DURATION_S)
        self.offset.setValue(videos[0].start_s)
        self.clock = QDateTimeEdit(self, displayFormat="d MMM yyyy  HH:mm:ss.zzz")
        form = QFormLayout()
        if start := recording.start:
            self.clock.setTimeZone(QTimeZone.utc())  # the recorder's clock knows no summer time
            text = start.isoformat(timespec="milliseconds")[:23]
            self._origin = QDateTime.fromString(f"{text}Z", "yyyy-MM-ddTHH:mm:ss.zzzt")
            self.clock.dateTimeChanged.connect(
                lambda time: self.offset.setValue(self._origin.msecsTo(time) / 1000)
            )
            form.addRow("It &begins at", self.clock)
        else:
            self.clock.hide()
        form.addRow("&After the EEG’s start by", self.offset)
        self.column.addLayout(form)
        self.nudges = [
            self.button(f"{by_s:+g} s".replace("-", "−"), partial(self._nudge, by_s))
            for by_s in _NUDGES_S
        ]
        self.here = self.button(
            "At the &cursor", lambda: self.offset.setValue(bench.viewport.cursor_s)
        )
        self.column.addLayout(row_of(*self.nudges, None, self.here))
        self.together = QCheckBox(
            f"&Move the {counted(len(others), 'other video')} by as much", self
        )
        self.together.setVisible(bool(others))
        self.column.addWidget(self.together)
        advice = (
            "To check it, put the cursor on a blink in the EEG, and look for that in the picture."
        )
        self.column.addWidget(label(advice, wrap=True, faint=True))
        self.offset.valueChanged.connect(self._try_out)
        self.together.toggled.connect(self._try_out)
        self.finished.connect(lambda: bench.videos.try_out(()))
        self._try_out()

    def check(self) -> None:
        moved = self._moved()
        if self._bench.videos.timeline.lengths_s.get(moved[0].file) == 0:
            raise IctoscopeError(self._bench.videos.problems[moved[0].file])
        if moved[0].start_s >= self._recording.duration_s and not self._bench.following.on:
            raise IctoscopeError("The video would begin after the recording has ended.")
        ends_s = [self._bench.videos.timeline.end_s(video) for video in moved]
        if all(end_s is not None and end_s <= 0 for end_s in ends_s):
            raise IctoscopeError("The video would end before the recording begins.")
        self._bench.videos.place(moved)

    def _nudge(self, by_s: float) -> None:
        self.offset.setValue(self.offset.value() + by_s)

    def _moved(self) -> list[Video]:
        by_s = self.offset.value() - self._videos[0].start_s
        videos = [*self._videos, *(self._others if self.together.isChecked() else ())]
        return [replace(video, start_s=video.start_s + by_s) for video in videos]

    def _try_out(self) -> None:
        if self._recording.start and not self.clock.hasFocus():
            self.clock.blockSignals(True)
            self.clock.setDateTime(self._origin.addMSecs(round(self.offset.value() * 1000)))
            self.clock.blockSignals(False)
        self._bench.videos.try_out(moved := self._moved())
        self._bench.video_picture.prefer(moved[0])
