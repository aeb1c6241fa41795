"""An event beside its background: its spectrogram, and each band's sigma against tau."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ictoscope.arrays import Floats
from ictoscope.features.wavelets import BANDS
from ictoscope.findings.inspection import INSPECTED_HZ, Inspection
from ictoscope.recording.clock import tick_step_s
from ictoscope_app.drawing.colour_map import ColourScale, decibels, paint_colour_bar
from ictoscope_app.drawing.primitives import CENTRE, RIGHT, Frame, pen, small_text, text
from ictoscope_app.drawing.scales import figure, paint_scale, signed, tiny_text
from ictoscope_app.drawing.strokes import polygon
from ictoscope_app.drawing.theme import BAND_COLOURS, Theme, faded

_TOP_HZ = float(INSPECTED_HZ[-1])
_TICKS_PX, _TITLE_PX, _LEFT_PX = 13, 15, 18
_MOST_POINTS = 150
_SHAPES = (0.5, 1, 2, 4)  # 2 is a normal distribution, and 1 is Laplace's


def spectrogram_frame(rect: QRectF, inspection: Inspection) -> Frame:
    return Frame(rect.adjusted(32, 6, -44, -_TICKS_PX), inspection.shown)


def paint_spectrogram(
    painter: QPainter, rect: QRectF, inspection: Inspection, colour: QColor, theme: Theme
) -> None:
    """The event itself lies under a bar of `colour`. Times count from its start."""
    frame, scale = spectrogram_frame(rect, inspection), ColourScale.of(inspection.power)
    plot, onset_s = frame.rect, inspection.span.start_s
    painter.drawImage(plot, scale.image(inspection.power))
    bar = QRectF(plot.right() + 4, plot.top(), 5, plot.height())
    paint_colour_bar(painter, bar)
    limits = [(0, signed(scale.low_db)), (1, f"{signed(scale.high_db)} dB")]
    paint_scale(painter, Frame(bar, frame.span), limits, theme)
    painter.fillRect(frame.strip(rect.top() + 1, 4).band(inspection.span, least_px=3), colour)
    painter.setPen(pen(faded(QColor("white"), 0.8), 1, Qt.PenStyle.DashLine))
    painter.drawLines([frame.upright(t) for t in {onset_s, inspection.span.end_s}])
    with tiny_text(painter):
        for hz in (0, 10, 20, _TOP_HZ):
            y = plot.bottom() - hz / _TOP_HZ * plot.height()
            box = QRectF(rect.left() - 4, min(y - 5, plot.bottom() - 9), 33, 10)
            text(painter, box, f"{hz:g}{' Hz' * (hz == _TOP_HZ)}", theme.faint_ink, RIGHT)
        step_s = tick_step_s(max(34 / frame.px_per_s, 1))
        first = math.ceil((frame.span.start_s - onset_s) / step_s)
        for count in range(first, math.floor((frame.span.end_s - onset_s) / step_s) + 1):
            x = frame.x(onset_s + count * step_s)
            painter.setPen(pen(theme.faint_ink))
            painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + 2))
            words = f"{signed(count * step_s)} s" if count else "start"
            text(painter, QRectF(x - 20, plot.bottom() + 2, 40, 11), words, theme.faint_ink, CENTRE)


def spectrogram_readout(rect: QRectF, inspection: Inspection, point: QPointF) -> str:
    frame = spectrogram_frame(rect, inspection)
    plot, (columns, rows) = frame.rect, inspection.power.shape
    if not plot.contains(point):
        return ""
    column = min(int((point.x() - plot.left()) / plot.width() * columns), columns - 1)
    row = min(int((plot.bottom() - point.y()) / plot.height() * rows), rows - 1)
    level = float(decibels(inspection.power[column, row]))
    after_s = signed(frame.time_s(point.x()) - inspection.span.start_s)
    value = "no value" if math.isnan(level) else f"{signed(level)} dB"
    return f"{after_s} s from the start, {INSPECTED_HZ[row]:g} Hz: {value}"


def paint_scatters(painter: QPainter, rect: QRectF, inspection: Inspection, theme: Theme) -> None:
    """Three plots above two, and the key. A dot is a 2 s window; both axes are logarithmic."""
    width, height = rect.width() / 3, rect.height() / 2
    *cells, key = (
        QRectF(rect.left() + width * (n % 3), rect.top() + height * (n // 3), width, height)
        for n in range(len(BANDS) + 1)
    )
    both = np.log(np.concatenate([inspection.background, inspection.during])[..., :2])
    split = [len(inspection.background)]
    shapes = _limits(np.split(both[..., 1], split), least=4, reach=3)
    for index, (band, cell) in enumerate(zip(BANDS, cells, strict=True)):
        plot, colour = cell.adjusted(_LEFT_PX, _TITLE_PX, -3, -_TICKS_PX), BAND_COLOURS[band.name]
        title = QRectF(cell.left() + 2, cell.top(), cell.width() - 5, _TITLE_PX)
        with small_text(painter):
            text(painter, title.adjusted(_LEFT_PX - 2, 0, 0, 0), band.name, theme.ink)
        painter.setPen(pen(theme.rule))
        painter.drawRect(plot)
        with tiny_text(painter):
            if np.isnan(both[:, index]).all():
                text(painter, plot, "no signal", theme.faint_ink, CENTRE)
                continue
            if not math.isnan(ratio := inspection.band_ratios[index]):
                text(painter, title, f"×{figure(ratio)}", theme.ink, RIGHT)
            sizes = _limits(np.split(both[:, index, 0], split), least=10, reach=12)
            _paint_axes(painter, plot, sizes, shapes, theme)
        background, during = np.split(both[:, index], split)
        for points, own in ((background, faded(theme.faint_ink, 0.35)), (during, colour)):
            known = points[~np.isnan(points[:, 0])]
            known = known[:: max(math.ceil(len(known) / _MOST_POINTS), 1)]
            xs = plot.left() + _shares(known[:, 0], sizes) * plot.width()
            ys = plot.bottom() - _shares(known[:, 1], shapes) * plot.height()
            painter.setPen(QPen(own, 2.6, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(polygon(xs, ys))
    _paint_key(painter, key.adjusted(6, _TITLE_PX - 3, 6, 0), inspection, theme)


def _paint_axes(
    painter: QPainter,
    plot: QRectF,
    sizes: tuple[float, float],
    shapes: tuple[float, float],
    theme: Theme,
) -> None:
    for shape in _SHAPES:
        if shapes[0] < math.log(shape) < shapes[1]:
            y = plot.bottom() - float(_shares(np.log(shape), shapes)) * plot.height()
            painter.setPen(pen(theme.grid))
            painter.drawLine(QLineF(plot.left() + 1, y, plot.right() - 1, y))
            box = QRectF(plot.left() - 26, y - 5, 24, 10)
            text(painter, box, f"{shape:g}", theme.faint_ink, RIGHT)
    ends = QRectF(plot.left(), plot.bottom() + 1, plot.width(), 11)
    text(painter, ends, figure(math.exp(sizes[0])), theme.faint_ink)
    text(painter, ends, figure(math.exp(sizes[1])), theme.faint_ink, RIGHT)


def _paint_key(painter: QPainter, rect: QRectF, inspection: Inspection, theme: Theme) -> None:
    background = "EEG before" if inspection.background_before else "EEG after"
    dots = {"this event": list(BAND_COLOURS.values())[::2]}
    if len(inspection.background):
        dots[background] = [faded(theme.faint_ink, 0.5)] * 3
    line = QRectF(rect.left(), rect.top(), rect.width(), 12)
    with tiny_text(painter):
        for words, colours in dots.items():
            for place, colour in enumerate(colours):
                painter.setPen(QPen(colour, 3.5, c=Qt.PenCapStyle.RoundCap))
                painter.drawPoint(QPointF(line.left() + 2 + 4 * place, line.center().y()))
            text(painter, line.adjusted(16, 0, 0, 0), words, theme.ink)
            line.translate(0, 12)
        for words in ("→ larger (σ)", "↓ spikier (τ)", "×2: size doubled"):
            text(painter, line, words, theme.faint_ink)
            line.translate(0, 12)


def _limits(groups: list[Floats], *, least: float, reach: float) -> tuple[float, float]:
    """A range of logarithms over a factor of `least` or more.

    A dropout can lie many decades away, so it follows no group beyond `reach` times its median.
    """
    ends = []
    for logs in groups:
        if (known := logs[~np.isnan(logs)]).size:
            near = known[abs(known - np.sort(known)[len(known) // 2]) <= math.log(reach)]
            ends += [float(near.min()), float(near.max())]
    low, high = min(ends, default=0), max(ends, default=0)
    half = max(1.1 * (high - low), math.log(least)) / 2
    return (low + high) / 2 - half, (low + high) / 2 + half


def _shares(logs: Floats, limits: tuple[float, float]) -> Floats:
    return ((logs - limits[0]) / (limits[1] - limits[0])).clip(0, 1)
