"""Painting pages and figures into a PDF, an SVG, an image, or a printer."""

import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize
from PySide6.QtGui import (
    QFont,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from ictoscope.errors import IctoscopeError
from ictoscope.progress import Progress, ignore_progress
from ictoscope_app.drawing.theme import LIGHT
from ictoscope_app.report.document import PX_PER_MM
from ictoscope_app.report.lettering import without_controls
from ictoscope_app.report.pages import Leaf

CREATOR = "Ictoscope"
_MM_PER_INCH = 25.4
_Orientation = QPageLayout.Orientation


def start_qt() -> None:
    """Fonts need an application, but no display. Call it on the main thread."""
    if not QApplication.instance():
        find_fonts()
        # Windows' own platform works with no display too, and knows its fonts better.
        QApplication(
            ["ictoscope", *([] if sys.platform == "win32" else ["-platform", "offscreen"])]
        )


def find_fonts() -> None:
    """Before Qt starts. Offscreen on Windows it would find none, and then take any for text."""
    if sys.platform == "win32":
        folder = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "Fonts")
        os.environ.setdefault("QT_QPA_FONTDIR", str(folder))
        QFont.insertSubstitutions("Sans Serif", ["Segoe UI", "Arial", "DejaVu Sans"])


def pdf_bytes(
    leaves: Sequence[Leaf], paper: str, title: str, progress: Progress = ignore_progress
) -> bytes:
    """It is made in memory, since Qt does not report a full disk."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"{CREATOR} {version('ictoscope')}")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId[paper]))
    writer.setPageMargins(QMarginsF())
    paint_leaves(writer, leaves, progress)
    return bytes(buffer.data().data())


def paint_leaves(
    device: QPagedPaintDevice, leaves: Sequence[Leaf], progress: Progress = ignore_progress
) -> None:
    """At their true size, from the corner of the paper."""
    painter = QPainter()
    try:
        for done, leaf in enumerate(leaves):
            progress(done / len(leaves))
            wide = leaf.size.width() > leaf.size.height()
            device.setPageOrientation(_Orientation.Landscape if wide else _Orientation.Portrait)
            if not (device.newPage() if done else painter.begin(device)):
                raise IctoscopeError("The printer did not take the page.")
            per_px = 1 / _MM_PER_INCH / PX_PER_MM
            _paint(painter, leaf, device.logicalDpiX() * per_px, device.logicalDpiY() * per_px)
    finally:
        if painter.isActive():
            painter.end()


def image_of(leaf: Leaf, scale: float) -> QImage:
    """`scale` is the image's pixels to each of the page's. The image states its true size."""
    image = QImage((leaf.size * scale).toSize(), QImage.Format.Format_RGB32)
    if image.isNull():
        raise IctoscopeError("The picture would be too large; choose a shorter page.")
    image.fill(LIGHT.paper)
    with QPainter(image) as painter:
        _paint(painter, leaf, scale, scale)
    image.setDotsPerMeterX(round(1000 * PX_PER_MM * scale))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def svg_text(leaf: Leaf) -> str:
    buffer, width, height = QBuffer(), leaf.size.width(), leaf.size.height()
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setSize(QSize(round(width), round(height)))
    generator.setViewBox(QRectF(0, 0, width, height))
    with QPainter(generator) as painter:
        painter.fillRect(generator.viewBoxF(), LIGHT.paper)
        _paint(painter, leaf, 1, 1)
    drawing = without_controls(bytes(buffer.data().data()).decode(errors="replace"))
    size = f'<svg width="{width / PX_PER_MM:.3f}mm" height="{height / PX_PER_MM:.3f}mm"'
    drawing = re.sub(r'<svg width="[^"]*" height="[^"]*"', size, drawing, count=1)
    drawing = re.sub(r"<(title|desc)>.*?</\1>|<g [^<>]*>\s*</g>\s*", "", drawing)
    drawing = re.sub(r'(?<=\s)font-family="([^"<]*)"', r'font-family="\1, sans-serif"', drawing)
    return re.sub(r'<polyline ([^<>]*?)points="([^"]*)"', _as_steps, drawing)


def _as_steps(polyline: re.Match[str]) -> str:
    """A trace as steps of a fortieth of a millimetre, in half the bytes."""
    points = np.rint(np.array(polyline[2].replace(",", " ").split(), float) * 10).reshape(-1, 2)
    steps = np.diff(points, axis=0, prepend=0).ravel() / 10
    path = " ".join(f"{step:g}" for step in steps.tolist())
    path = re.sub("(?<![0-9])0[.]", ".", path).replace(" -", "-")
    return f'<path {polyline[1]}d="m{path}"'


def _paint(painter: QPainter, leaf: Leaf, x_scale: float, y_scale: float) -> None:
    painter.save()
    try:
        painter.scale(x_scale, y_scale)
        hints = QPainter.RenderHint
        painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)
        leaf.paint(painter)
    finally:
        painter.restore()
