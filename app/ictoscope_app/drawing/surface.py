"""A page as a picture for the screen. Any thread may draw it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QImage, QPainter

from ictoscope.findings.bands.marks import Marked
from ictoscope.recording.base import Recording
from ictoscope.recording.page import Page
from ictoscope_app.drawing.marks import Mark
from ictoscope_app.drawing.overlays import Overlays
from ictoscope_app.drawing.page import PageLayout, paint_page
from ictoscope_app.drawing.primitives import GUTTER_PX
from ictoscope_app.drawing.theme import LIGHT, Theme


@dataclass(frozen=True, slots=True)
class Surface:
    """The view that a page is drawn for. Its size includes the labels and the time axis."""

    width_px: int = 1200
    height_px: int = 700
    px_per_mm: float = 4.0
    pixel_ratio: float = 1.0
    theme: Theme = LIGHT
    font: str = ""  # described in words, since threads must not share a QFont
    overlaid: tuple[str, ...] = ()  # the bands that are marked on the traces

    @property
    def columns(self) -> int:
        """The device's pixels across the traces."""
        return round(max(self.width_px - GUTTER_PX, 1) * self.pixel_ratio)

    def layout(self, page: Page) -> PageLayout:
        return PageLayout(QRectF(0, 0, self.width_px, self.height_px), page, self.px_per_mm)


@dataclass(frozen=True, slots=True)
class DrawnPage:
    page: Page
    marks: Sequence[Mark]
    marked: Sequence[Marked]
    surface: Surface
    picture: QImage  # without the rows' labels, which a page turn leaves as they are


def draw_page(
    recording: Recording,
    page: Page,
    marks: Sequence[Mark],
    marked: Sequence[Marked],
    surface: Surface,
) -> DrawnPage:
    ratio, font = surface.pixel_ratio, QFont()
    width, height = (math.ceil(px * ratio) for px in (surface.width_px, surface.height_px))
    picture = QImage(width, height, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(ratio)
    picture.fill(surface.theme.paper)
    with QPainter(picture) as painter:
        if surface.font and font.fromString(surface.font):
            painter.setFont(font)
        layout, overlays = surface.layout(page), Overlays(marked, surface.overlaid)
        paint_page(painter, layout, recording, marks, surface.theme, overlays=overlays)
    return DrawnPage(page, marks, marked, surface, picture)
