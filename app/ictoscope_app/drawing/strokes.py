"""Lines of many points, drawn fast."""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
import shiboken6
from PySide6 import QtGui
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ictoscope.arrays import Floats

# QPainter::drawPolyline(const QPointF *, int), as each kind of compiler names it.
_DRAW_POLYLINE = (
    "_ZN8QPainter12drawPolylineEPK7QPointFi",
    "?drawPolyline@QPainter@@QEAAXPEBVQPointF@@H@Z",
)


def polygon(xs: Floats, ys: Floats) -> QPolygonF:
    """Written in place, a hundred times as fast as point by point."""
    points = QPolygonF()
    if len(xs):
        points.resize(len(xs))
        memory = shiboken6.VoidPtr(points.data(), 16 * len(xs), True)  # type: ignore
        pairs = np.frombuffer(memory, np.float64).reshape(-1, 2)  # type: ignore[call-overload]
        pairs[:, 0], pairs[:, 1] = xs, ys
    return points


def thin_lines(painter: QPainter, xs: Floats, ys: Floats, colour: QColor) -> None:
    """A trace about one logical pixel wide for each row of `ys`.

    On a screen, a pen wider than one device pixel is many times slower. So on a dense screen each
    is drawn twice, a device pixel apart.
    """
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    engine, draw = painter.paintEngine(), native_polyline()
    on_screen = engine.type() == engine.Type.Raster
    painter.setPen(QPen(colour, 0) if on_screen else QPen(colour, 0.7, j=Qt.PenJoinStyle.RoundJoin))
    scale = painter.deviceTransform().m11() if on_screen else 1
    lines = np.empty((*ys.shape, 2))
    for shift in (0,) if scale < 1.5 else (-0.4 / scale, 0.4 / scale):
        lines[..., 0], lines[..., 1] = xs + shift, ys + shift if shift else ys
        for line in lines:
            if draw and on_screen:
                draw(shiboken6.getCppPointer(painter)[0], line.ctypes.data, len(line))
            else:
                painter.drawPolyline(polygon(*line.T))


@cache
def native_polyline() -> Callable[[int, int, int], None] | None:
    """Qt's own `drawPolyline`, where it can be found.

    PySide keeps the interpreter while Qt draws, which would stall the window whenever a worker
    draws a page. ctypes lets go of it. Windows knows a loaded library by its name; Linux and macOS
    search those that PySide's module is linked to.
    """
    for name in _DRAW_POLYLINE:
        with suppress(OSError, AttributeError):
            draw = ctypes.CDLL("Qt6Gui" if sys.platform == "win32" else QtGui.__file__)[name]
            draw.argtypes, draw.restype = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int], None
            return draw
    return None
