"""The page on the screen, as a picture or on paper."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QImage, QPainter

from ictoscope.errors import IctoscopeError
from ictoscope.recording.clock import clock_text, date_text
from ictoscope_app.report.devices import image_of, svg_text
from ictoscope_app.report.document import Document, Sheet
from ictoscope_app.report.letterhead import Letterhead, png_bytes
from ictoscope_app.report.pages import Leaf, paint_figure, sheet_height_px
from ictoscope_app.report.phrases import patient_title
from ictoscope_app.report.sheet import TRACES_MM, EegPage, divided
from ictoscope_app.report.writing import write_bytes, write_document

_MARGIN_PX = 12
_SHARPNESS = 2  # image pixels to each of the page's
_SPEEDS = (60, 30, 25, 20, 15, 12, 10, 8, 6, 4, 2, 0.8, 0.4)  # mm/s


def picture(page: EegPage, height_px: float) -> Leaf:
    """As large as on the screen. It does not name the patient, since pictures get passed on."""
    figure = page.figure(height_px)

    def paint(painter: QPainter) -> None:
        painter.translate(0, _MARGIN_PX)
        paint_figure(figure, painter)

    return Leaf(QSizeF(figure.width + _MARGIN_PX, figure.height + 2 * _MARGIN_PX), paint)


def image(page: EegPage, height_px: float) -> QImage:
    return image_of(picture(page, height_px), _SHARPNESS)


def on_paper(page: EegPage, patient: str, letterhead: Letterhead) -> Document:
    """A page that is wider than the paper takes the next slower speed that fits, and says so."""
    recording, span = page.recording, page.span
    most = min(TRACES_MM / span.duration_s, page.mm_per_s) + 1e-6
    page = replace(page, mm_per_s=next((each for each in _SPEEDS if each <= most), most))
    begins = ", ".join(
        filter(None, [date_text(recording, span.start_s), clock_text(recording, span.start_s)])
    )
    height = sheet_height_px(letterhead.paper)
    sheets = [
        Sheet(begins, recording.name, replace(page, rows=rows).figure(height))
        for rows in divided(page.rows)
    ]
    return Document("EEG", patient_title(recording, patient), "", letterhead, [], sheets)


def write_page(path: Path, page: EegPage, height_px: float, patient: str) -> list[str]:
    """The suffix chooses the format. Returns what the reader should be told."""
    match path.suffix.lower():
        case ".pdf":
            return write_document(on_paper(page, patient, Letterhead.remembered()), path)
        case ".png":
            write_bytes(path, png_bytes(image(page, height_px)))
        case ".svg":
            write_bytes(path, svg_text(picture(page, height_px)).encode())
        case _:
            raise IctoscopeError(f"The name {path.name} must end in .png, .svg or .pdf.")
    return []
