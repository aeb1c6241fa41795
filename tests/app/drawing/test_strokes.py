"""Qt's own polyline, which is called past PySide."""

import ctypes

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage, QPainter

from ictoscope_app.drawing import strokes


def drawn(ratio):
    image = QImage(300, 150, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill("white")
    xs = np.arange(100.0)
    with QPainter(image) as painter:
        strokes.thin_lines(painter, xs, np.sin(xs / 3) * 9 + [[20], [50]], QColor("black"))
    return np.frombuffer(image.constBits(), np.uint32).copy()


@pytest.mark.parametrize("ratio", [1, 1.25, 1.5, 2])
def test_it_is_found_and_draws_what_pysides_does(qapp, monkeypatch, ratio):
    assert strokes.native_polyline()
    native = drawn(ratio)
    assert (native != native[0]).sum() > 2 * 99 * ratio
    monkeypatch.setattr(strokes, "native_polyline", lambda: None)
    np.testing.assert_array_equal(drawn(ratio), native)


def test_a_qt_that_names_it_otherwise_is_left_to_pyside(monkeypatch):
    monkeypatch.setattr(strokes, "_DRAW_POLYLINE", ("drawSomethingElse",))
    assert strokes.native_polyline.__wrapped__() is None


def test_a_qt_that_cannot_be_loaded_is_left_to_pyside(monkeypatch):
    def refuse(name):
        raise FileNotFoundError(name)

    monkeypatch.setattr(ctypes, "CDLL", refuse)
    assert strokes.native_polyline.__wrapped__() is None
