"""The trends as strips on paper, each named on its left and with its scale on its right.

The overview, which must be there before pyqtgraph is, borrows the spectrogram.
"""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from ictoscope.arrays import Floats, Integers, runs
from ictoscope.features.spectra import BIN_HZ
from ictoscope.findings.trends import SPECTROGRAM_HZ, Trends
from ictoscope_app.drawing.colour_map import ColourScale, paint_colour_bar
from ictoscope_app.drawing.primitives import (
    CENTRE,
    RIGHT,
    TINY_PX,
    Frame,
    small_text,
    text,
    text_width,
)
from ictoscope_app.drawing.scales import figure, paint_level, paint_scale, signed
from ictoscope_app.drawing.strokes import polygon
from ictoscope_app.drawing.theme import Theme, faded
from ictoscope_app.drawing.timeline import column_edges_s
from ictoscope_app.drawing.trend_scales import (
    MOST_ASYMMETRY,
    UNPAIRED,
    AeegScale,
    burden_top,
    envelope_range,
    side_colour,
)

HEIGHTS_PX = {"spectrogram": 60, "aeeg": 88, "asymmetry": 38, "envelope": 30}

_BETWEEN_PX = 2
_TOP_HZ = float(SPECTROGRAM_HZ[-1])


def paint_trend(painter: QPainter, frame: Frame, name: str, trends: Trends, theme: Theme) -> None:
    """Paint the strip of one of `HEIGHTS_PX`. Where there is no usable EEG it stays blank."""
    with small_text(painter):
        _PAINTERS[name](painter, frame, trends, theme)


def spectrogram_place(frame: Frame, trends: Trends, y: float) -> tuple[int, float]:
    """The group and the frequency at a height in the spectrograms' strip."""
    parts = _parts(frame, trends)
    group = int(y > parts[0].rect.bottom() and len(parts) > 1)
    share = (parts[group].rect.bottom() - y) / parts[group].rect.height()
    return group, share * _TOP_HZ + BIN_HZ / 2


def paint_burden(
    painter: QPainter, frame: Frame, edges_s: Floats, shares: Floats, theme: Theme
) -> None:
    """A bar for the share of each hour that was spent in seizure. The hours lie between edges."""
    rect = frame.rect
    top = burden_top(shares)
    paint_name(painter, frame, "hourly burden", theme)
    paint_level(painter, frame, 0, theme.rule)
    paint_scale(painter, frame, [(1, f"{100 * top:g} %"), (0, "0")], theme)
    xs = frame.xs(edges_s).clip(rect.left(), rect.right())
    for hour in np.flatnonzero((shares > 0) & (np.diff(xs) > 0)).tolist():
        height, width = max(shares[hour] / top * rect.height(), 2), xs[hour + 1] - xs[hour]
        bar = QRectF(xs[hour], rect.bottom() - height, max(width - 1, 1), height)
        # Pale and labelled, so that a wide bar is not taken for one long seizure.
        painter.fillRect(bar, faded(theme.confirmed, 0.22))
        painter.fillRect(QRectF(bar.left(), bar.top(), bar.width(), 1.5), theme.confirmed)
        with small_text(painter, TINY_PX):
            words = f"{figure(100 * shares[hour])} %"
            if text_width(painter, words) < bar.width():
                box = QRectF(bar.left(), bar.top() + (2 if height > 13 else -12), bar.width(), 11)
                text(painter, box, words, theme.ink, CENTRE)


def paint_name(painter: QPainter, frame: Frame, name: str, theme: Theme) -> None:
    with small_text(painter):
        text(painter, frame.gutter(), name, theme.faint_ink, RIGHT)


def _paint_spectrogram(painter: QPainter, frame: Frame, trends: Trends, theme: Theme) -> None:
    power = _means(frame, trends, trends.power)
    scale, marks = ColourScale.of(power), [(1, f"{_TOP_HZ:g} Hz"), (0.5, f"{_TOP_HZ / 2:g}")]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    for group, part in enumerate(_parts(frame, trends)):
        painter.drawImage(part.rect, scale.image(power[:, group]))
        name = trends.groups[group]
        text(
            painter,
            part.gutter(),
            "all channels" if name == "all" else name,
            side_colour(name, theme),
            RIGHT,
        )
        paint_scale(painter, part, marks, theme)
    gutter = frame.gutter()
    bar = QRectF(gutter.left() + 2, gutter.top(), 5, gutter.height())
    paint_colour_bar(painter, bar)
    painter.restore()
    limits = [(0, signed(scale.low_db)), (1, f"{signed(scale.high_db)} dB")]
    paint_scale(painter, Frame(bar, frame.span), limits, theme)


def _paint_aeeg(painter: QPainter, frame: Frame, trends: Trends, theme: Theme) -> None:
    margins = np.exp(_means(frame, trends, np.log(trends.aeeg)))
    scale = AeegScale.of(trends)
    marks = scale.marks()
    for group, part in enumerate(_parts(frame, trends)):
        name = trends.groups[group]
        paint_level(painter, part, 0, theme.rule)
        for share, _ in marks:
            paint_level(painter, part, share, theme.grid)
        low, high = scale.shares(margins[:, group]).T
        _fill(
            painter, part, np.minimum(low, high - 0.03), high, faded(side_colour(name, theme), 0.75)
        )
        gutter = part.gutter().adjusted(0, 0 if trends.in_microvolts else -12, 0, 0)
        text(painter, gutter, f"aEEG {name}".removesuffix(" all"), side_colour(name, theme), RIGHT)
        if not trends.in_microvolts:
            text(painter, gutter.translated(0, 12), "unit unknown", theme.faint_ink, RIGHT)
        paint_scale(painter, part, marks, theme)


def _paint_asymmetry(painter: QPainter, frame: Frame, trends: Trends, theme: Theme) -> None:
    paint_name(painter, frame, "asymmetry", theme)
    if not trends.paired:
        text(painter, frame.rect, UNPAIRED, theme.faint_ink, CENTRE)
        return
    shares = (0.5 - _means(frame, trends, trends.asymmetry) / (2 * MOST_ASYMMETRY)).clip(0, 1)
    middle = np.full_like(shares, 0.5)
    paint_level(painter, frame, 0.5, theme.rule)
    _fill(painter, frame, middle, np.maximum(shares, middle), faded(theme.left, 0.75))
    _fill(painter, frame, np.minimum(shares, middle), middle, faded(theme.right, 0.75))
    most = f"{100 * MOST_ASYMMETRY:g} %"
    paint_scale(painter, frame, [(0, f"R {most}"), (0.5, "0"), (1, f"L {most}")], theme)


def _paint_envelope(painter: QPainter, frame: Frame, trends: Trends, theme: Theme) -> None:
    paint_name(painter, frame, "envelope", theme)
    paint_level(painter, frame, 0, theme.rule)
    highest = _pooled(np.fmax, trends.envelope, _first_bins(frame, trends))
    if not np.isnan(highest).all():
        low, high = envelope_range(highest)
        shares = ((highest - low) / (high - low)).clip(0, 1)
        _fill(painter, frame, np.zeros_like(shares), shares, faded(theme.auxiliary, 0.7))
        paint_scale(painter, frame, [(0, figure(low)), (1, figure(high))], theme)


_PAINTERS: dict[str, Callable[[QPainter, Frame, Trends, Theme], None]] = {
    "spectrogram": _paint_spectrogram,
    "aeeg": _paint_aeeg,
    "asymmetry": _paint_asymmetry,
    "envelope": _paint_envelope,
}


def _parts(frame: Frame, trends: Trends) -> list[Frame]:
    """A strip for each group of channels, left above right."""
    pitch = (frame.rect.height() + _BETWEEN_PX) / len(trends.groups)
    tops = (frame.rect.top() + group * pitch for group in range(len(trends.groups)))
    return [frame.strip(top, pitch - _BETWEEN_PX) for top in tops]


def _first_bins(frame: Frame, trends: Trends) -> Integers:
    """The first bin of each pixel column, and then the one after the last column's."""
    edges, bins = column_edges_s(frame) / trends.bin_s, len(trends.envelope)
    firsts = (edges + min((edges[1] - edges[0]) / 2, 0.5)).astype(int).clip(0, bins - 1)
    firsts[-1] = np.clip(np.ceil(edges[-1]), firsts[-2] + 1, bins)
    return firsts


def _pooled(how: np.ufunc, values: Floats, firsts: Integers) -> Floats:
    pooled: Floats = how.reduceat(values[: firsts[-1]], firsts[:-1])
    return pooled


def _means(frame: Frame, trends: Trends, values: Floats) -> Floats:
    firsts, known = _first_bins(frame, trends), ~np.isnan(values)
    counts = _pooled(np.add, known.astype(np.float32), firsts)
    sums = _pooled(np.add, np.where(known, values, 0), firsts)
    return sums / np.where(counts > 0, counts, np.nan)


def _fill(painter: QPainter, frame: Frame, low: Floats, high: Floats, colour: QColor) -> None:
    """Between two shares of the height in each column, except where either is NaN."""
    rect, edges = frame.rect, frame.xs(column_edges_s(frame))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for first, stop in runs(~np.isnan(low + high)).tolist():
        xs = edges[first : stop + 1].repeat(2)[1:-1]
        shares = np.concatenate([high[first:stop], low[first:stop][::-1]]).repeat(2)
        painter.drawPolygon(
            polygon(np.concatenate([xs, xs[::-1]]), rect.bottom() - shares * rect.height())
        )
    painter.setBrush(Qt.BrushStyle.NoBrush)
