"""The side panel's answer to "why this candidate?"."""

from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QHideEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPixmap,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QFrame, QScrollArea, QToolTip, QVBoxLayout, QWidget

from ictoscope.findings.inspection import MOST_S, Inspection
from ictoscope.recording.clock import moment_text
from ictoscope.recording.naming import as_the_file_spells, is_contact
from ictoscope.wording import duration
from ictoscope_app.drawing.inspection import paint_scatters, paint_spectrogram, spectrogram_readout
from ictoscope_app.drawing.marks import colour_of
from ictoscope_app.drawing.primitives import small_text, text
from ictoscope_app.drawing.scalp import paint_spread
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import label, tooltip

_TITLE_PX = 18
_LEAST_PX = {"spectrogram": 72, "spread": 114, "scatters": 140}
_MOST_GROWTH = 1.7
_SCATTERS = (
    "Each dot is 2 s of all channels. Sigma (σ) is the size of the band’s waves. Tau (τ) is their"
    " shape: it falls when they are spiky, or large in only a few channels. The figure after ×"
    " is the band’s amplitude as a multiple of the background’s."
)
_BY_MODEL = (
    "The channels whose score passed the threshold, in the order in which they did."
    " This is where the model fired, and no localisation."
)
_BY_AMPLITUDE = (
    "The channels that reached twice the amplitude of their own background, in the order in"
    " which they did. This is no localisation."
)


class InspectorPanel(QScrollArea):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(widgetResizable=True)
        self._bench = bench
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.heading, self.summary = label(bold=True, wrap=True), label(wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        # So that the plots stay in their places from one candidate to the next.
        self.summary.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.plots, page = _Plots(bench), QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(8, 6, 6, 2)
        column.setSpacing(2)
        column.addWidget(self.heading)
        column.addWidget(self.summary)
        column.addWidget(self.plots, 1)
        self.setWidget(page)
        bench.inspector.changed.connect(self._refresh)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._bench.inspector.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._bench.inspector.watch(False)

    def _refresh(self) -> None:
        inspector, recording = self._bench.inspector, self._bench.session.recording
        subject, inspection = inspector.subject, inspector.inspection
        if not (subject and recording):
            wanted = "a mark" if self._bench.preferences.now.blind else "a candidate (J) or a mark"
            self.heading.setText("Nothing is selected")
            self.summary.setText(f"Choose {wanted} (M) to see how it differs from the background.")
            return
        span = subject.span
        length = f" · {duration(span.duration_s)}" if span.duration_s else ""
        self.heading.setText(
            f"{subject.title[:40]} · {moment_text(recording, span.start_s)}{length}"
        )
        words = inspector.refusal
        if inspection:
            words = inspection.summary
            if subject.confidence is not None:
                words += f" Score\u00a0{subject.confidence:.2f}."
            if inspection.span.duration_s < span.duration_s - 1:
                part = "first " * (inspection.span.duration_s == MOST_S)
                words += f" Only its {part}{duration(inspection.span.duration_s)} were inspected."
        self.summary.setText(words.replace(" Hz", "\u00a0Hz"))


class _Plots(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(accessibleName="Spectrogram, channels and bands of the selected event")
        self._bench = bench
        self._picture: QPixmap | None = None
        self.setMinimumHeight(sum(_LEAST_PX.values()) + len(_LEAST_PX) * _TITLE_PX)
        bench.inspector.changed.connect(self._redraw)
        bench.theme_changed.connect(self._redraw)

    def places(self) -> dict[str, QRectF]:
        """Where each plot lies, under its title."""
        room = self.height() - len(_LEAST_PX) * _TITLE_PX
        growth, places, top = min(room / sum(_LEAST_PX.values()), _MOST_GROWTH), {}, 0
        for name, least in _LEAST_PX.items():
            places[name] = QRectF(0, top + _TITLE_PX, self.width(), int(least * growth))
            top += _TITLE_PX + int(least * growth)
        return places

    def readout(self, point: QPointF) -> str:
        inspection, places = self._bench.inspector.inspection, self.places()
        if not inspection:
            return ""
        if point.y() < places["spectrogram"].bottom():
            return spectrogram_readout(places["spectrogram"], inspection, point)
        if point.y() < places["spread"].bottom():
            return _BY_MODEL if inspection.by_model else _BY_AMPLITUDE
        return _SCATTERS

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tooltip(self.readout(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (inspection := self._bench.inspector.inspection):
            return
        if not self._picture or self._picture.devicePixelRatio() != self.devicePixelRatioF():
            self._picture = QPixmap(self.size() * self.devicePixelRatioF())
            self._picture.setDevicePixelRatio(self.devicePixelRatioF())
            self._picture.fill(self._bench.theme.paper)
            with QPainter(self._picture) as painter:
                self._paint(painter, inspection)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def _paint(self, painter: QPainter, inspection: Inspection) -> None:
        bench, places, theme = self._bench, self.places(), self._bench.theme
        subject, recording = bench.inspector.subject, bench.session.recording
        if not (subject and recording):
            return
        painter.setFont(self.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        spelt = partial(as_the_file_spells, channels=recording.channels)
        everything = len(inspection.leading) == len(inspection.channels) > 1
        leading = "all channels" if everything else ", ".join(map(spelt, inspection.leading))
        joined = "the model fired on" if inspection.by_model else "that doubled in amplitude"
        titles = [f"Power in {leading}", f"Channels {joined}", "Each band against the background"]
        with small_text(painter):
            for place, title in zip(places.values(), titles, strict=True):
                line = QRectF(0, place.top() - _TITLE_PX + 2, place.width(), _TITLE_PX - 2)
                painter.fillRect(QRectF(0, line.top(), line.width(), 1), theme.grid)
                text(painter, line, title, theme.faint_ink)
        colour = colour_of(subject.look, theme)
        paint_spectrogram(painter, places["spectrogram"], inspection, colour, theme)
        drawable = inspection.channels if inspection.on_scalp else ()
        mapped = [name for name in drawable if not is_contact(name, recording.channels)]
        paint_spread(painter, places["spread"], mapped, inspection.delays_s, spelt, theme)
        paint_scatters(painter, places["scatters"], inspection, theme)
