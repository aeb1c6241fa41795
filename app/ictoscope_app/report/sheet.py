"""A page of EEG with its band lanes and its settings, true to scale, by the screen's painters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ictoscope.analysis.scores import Scores
from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.features.wavelets import BANDS, Band
from ictoscope.findings.bands.marks import RowMarker
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.filters import Filters
from ictoscope.recording.gain import fitting_uv_per_mm
from ictoscope.recording.page import Page, Row, read_page
from ictoscope.recording.sides import GUESSED, doubt_about_sides
from ictoscope.recording.traces import rate_of
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX
from ictoscope_app.drawing.lanes import LANE_PX, lanes_of, paint_lanes
from ictoscope_app.drawing.marks import LABELS_PX, Mark
from ictoscope_app.drawing.overlays import Overlays
from ictoscope_app.drawing.page import PageLayout, paint_page, paint_row_labels
from ictoscope_app.drawing.primitives import GUTTER_PX
from ictoscope_app.drawing.theme import LIGHT
from ictoscope_app.report.document import PX_PER_MM, Figure
from ictoscope_app.report.lettering import SMALL, SMALL_FAINT, SMALL_STRONG

TRACES_MM = 240  # the widest that both A4 and Letter hold

_MOST_ROWS = 34
_FOOT_PX = 76  # the scale bar's greatest height
_TALLEST_ROW_PX = 80 * PX_PER_MM
_EDGE_ROWS = 1.2  # so that the first trace is not cut off
_COLUMNS_PER_MM = 6
_SENSITIVITIES = (7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)
_COMPUTED = "Band colours and lanes are computed, and a mark is no verdict."


@dataclass(frozen=True, slots=True)
class EegPage:
    """`rows` are at `uv_per_mm`. With `fit`, that is raised until the traces can be told apart."""

    recording: Recording
    span: Span
    rows: Sequence[Row]
    montage: str
    filters: Filters
    uv_per_mm: float
    mm_per_s: float
    marks: Sequence[Mark] = ()
    scores: Scores | None = None
    discriminants: BandDiscriminants | None = None
    bands: Sequence[Band] = BANDS
    overlaid: bool = True
    fit: bool = False
    day: str = ""

    def figure(self, most_px: float) -> Figure:
        """Its samples are read when it is painted."""
        width = GUTTER_PX + self.span.duration_s * self.mm_per_s * PX_PER_MM
        below = len(self.bands) * LANE_PX + _FOOT_PX
        height = min(most_px, below + LABELS_PX + AXIS_PX + len(self.rows) * _TALLEST_ROW_PX)
        rect = QRectF(0, 0, width, height - below)
        return Figure("A page of EEG", width, height, lambda painter: self._paint(painter, rect))

    def _paint(self, painter: QPainter, rect: QRectF) -> None:
        columns = round(self.span.duration_s * self.mm_per_s * _COLUMNS_PER_MM)
        page = read_page(
            self.recording, self.rows, self.span, self.filters, self.uv_per_mm, columns
        )
        layout = PageLayout(rect, page, PX_PER_MM, min(len(self.rows) / 16, _EDGE_ROWS))
        if self.fit:
            layout = replace(layout, page=_fitted(page, layout.row_px / PX_PER_MM))
        lanes = layout.frame.strip(rect.bottom(), len(self.bands) * LANE_PX)
        foot = lanes.rect.bottom()
        corner = QPointF(rect.right() - 2, foot + _FOOT_PX - 3)
        painter.fillRect(rect, LIGHT.paper)
        paint_row_labels(painter, layout, LIGHT)
        marker = RowMarker(self.recording, self.rows)
        marked = marker.marked(self.span, self.discriminants) if self.bands else []
        overlays = Overlays(marked, tuple(band.name for band in self.bands if self.overlaid))
        paint_page(
            painter, layout, self.recording, self.marks, LIGHT,
            overlays=overlays, day=self.day, scale_corner=corner,
        )  # fmt: skip
        bars = lanes_of(self.recording, page, marked, self.scores)
        paint_lanes(painter, lanes, self.recording, bars, self.bands, LIGHT)
        room = rect.width() - GUTTER_PX - 2.5 * self.mm_per_s * PX_PER_MM
        lines = [(SMALL, line) for line in SMALL.lines(self._settings(layout.page), max(room, 400))]
        if doubt_about_sides(self.recording):
            lines.insert(0, (SMALL_STRONG, GUESSED))
        if self.bands:
            lines.append((SMALL_FAINT, _COMPUTED))
        top = foot + 10
        for style, line in lines[:4]:
            style.write(painter, GUTTER_PX, top, line)
            top += style.line_px

    def _settings(self, page: Page) -> str:
        eeg = [row for row in page.rows if row.derivation.terms and row.derivation.kind is Kind.EEG]
        rates_hz = [rate_of(self.recording, row.derivation) for row in eeg]
        filters = self.filters.at_rate(max(rates_hz, default=np.inf))
        scaled = any(not row.own_gain for row in eeg)
        return "  ·  ".join([
            self.montage,
            f"{page.uv_per_mm:g} µV/mm" if scaled else "size in µV unknown",
            f"{self.mm_per_s:.3g} mm/s",
            f"low filter {_hz(filters.low_hz)}",
            f"high filter {_hz(filters.high_hz)}",
            f"notch {_hz(filters.notch_hz)}",
            "negative up",
        ])  # fmt: skip


def divided(rows: Sequence[Row]) -> list[Sequence[Row]]:
    """The rows in equal parts, of which each fits a page."""
    size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_ROWS)) if rows else 1
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def _fitted(page: Page, row_mm: float) -> Page:
    choices = [page.uv_per_mm, *(each for each in _SENSITIVITIES if each > page.uv_per_mm)]
    uv_per_mm = fitting_uv_per_mm(page, row_mm, choices) or page.uv_per_mm
    follows = [row.derivation.kind is Kind.EEG for row in page.rows]
    rows = [
        replace(row, per_mm=row.per_mm * uv_per_mm / page.uv_per_mm) if is_eeg else row
        for row, is_eeg in zip(page.rows, follows, strict=True)
    ]
    return replace(page, rows=rows, uv_per_mm=uv_per_mm)


def _hz(hz: float | None) -> str:
    return f"{hz:g} Hz" if hz else "off"
