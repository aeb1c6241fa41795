"""The strips that a reader can choose for the overview, and what each shows now."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from ictoscope.recording.clock import clock_text
from ictoscope.span import Span
from ictoscope.wording import duration
from ictoscope_app.drawing.primitives import CENTRE, Frame, small_text, text
from ictoscope_app.drawing.scales import paint_level, paint_scale
from ictoscope_app.drawing.timeline import paint_score
from ictoscope_app.drawing.trends import (
    HEIGHTS_PX,
    paint_burden,
    paint_name,
    paint_trend,
    trend_readout,
)
from ictoscope_app.state.workbench import Workbench


@dataclass(frozen=True, slots=True)
class Strip:
    name: str  # beside the strip
    title: str  # in a menu
    meaning: str
    height_px: int = 26
    from_a_detector: bool = False


STRIPS = {
    "spectrogram": Strip(
        "spectrogram",
        "&Spectrograms",
        "Power from 0.5 to 20 Hz, averaged over the channels of each side",
        HEIGHTS_PX["spectrogram"],
    ),
    "aeeg": Strip(
        "aEEG",
        "&aEEG",
        "The range of the amplitude from 2 to 15 Hz; linear up to 10 µV, and logarithmic above",
        HEIGHTS_PX["aeeg"],
    ),
    "asymmetry": Strip(
        "asymmetry",
        "As&ymmetry",
        "Upwards where the left is larger than the right, from 1 to 20 Hz",
        HEIGHTS_PX["asymmetry"],
    ),
    "envelope": Strip(
        "envelope",
        "&Envelope",
        "All channels as one signal, and its highest value in the next 10 s",
        HEIGHTS_PX["envelope"],
        from_a_detector=True,
    ),
    "score": Strip(
        "score",
        "S&core",
        "The model’s seizure score; candidates are made above the dotted line",
        from_a_detector=True,
    ),
    "burden": Strip(
        "hourly burden", "Hourly seizure &burden", "The share of each hour in confirmed seizures"
    ),
}


class TrendStrips:
    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    @property
    def shown(self) -> list[str]:
        chosen = self._bench.preferences.now.trends
        return [name for name in STRIPS if name in chosen and self.allowed(name)]

    def allowed(self, name: str) -> bool:
        return not (STRIPS[name].from_a_detector and self._bench.preferences.now.blind)

    def paint(self, painter: QPainter, frame: Frame, name: str) -> None:
        bench, theme = self._bench, self._bench.theme
        if name == "burden":
            paint_burden(painter, frame, bench.burden.edges_s, bench.burden.shares, theme)
        elif name == "score":
            paint_name(painter, frame, name, theme)
            paint_level(painter, frame, 0, theme.grid)
            paint_scale(painter, frame, [(1, "1"), (0, "0")], theme)
            if scores := bench.detections.scores.get("candidates"):
                paint_score(painter, frame, scores, bench.detections.threshold, theme)
        elif bench.trends.trends:
            paint_trend(painter, frame, name, bench.trends.trends, theme)
        else:
            paint_name(painter, frame, STRIPS[name].name, theme)
            painter.fillRect(frame.rect, theme.panel)
            with small_text(painter):
                words = bench.trends.refusal or "Follows as soon as detection is done"
                text(painter, frame.rect, words, theme.faint_ink, CENTRE)

    def readout(self, frame: Frame, name: str, point: QPointF) -> str:
        """The value at a point of a strip or, beside it, what the strip means."""
        if not frame.rect.left() <= point.x() < frame.rect.right():
            return STRIPS[name].meaning
        if name == "burden":
            return self._burden_readout(frame.time_s(point.x()))
        if name == "score":
            scores = self._bench.detections.scores.get("candidates")
            column = Span(frame.time_s(point.x()), frame.time_s(point.x() + 1))
            highest = [each.overall.max() for each in scores.within(column)] if scores else []
            return f"score {max(highest):.2f}" if highest else "no score"
        trends = self._bench.trends.trends
        return trend_readout(frame, name, trends, point.x(), point.y()) if trends else ""

    def _burden_readout(self, time_s: float) -> str:
        burden, recording = self._bench.burden, self._bench.session.recording
        hour = int(np.searchsorted(burden.edges_s, time_s, side="right")) - 1
        if not (recording and burden.recorded_s[hour]):
            return "not recorded"
        start, end = (clock_text(recording, t)[:-3] for t in burden.edges_s[hour : hour + 2])
        if not burden.seizure_s[hour]:
            return f"{start} to {end}: no time in confirmed seizures"
        return (
            f"{start} to {end}: {100 * burden.shares[hour]:.1f} % in confirmed seizures,"
            f" {duration(burden.seizure_s[hour])} of {duration(burden.recorded_s[hour])} recorded"
        )
