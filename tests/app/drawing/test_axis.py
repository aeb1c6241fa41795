import re

import pytest
from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, paint_axis
from ictoscope_app.drawing.primitives import GUTTER_PX, Frame
from ictoscope_app.drawing.theme import LIGHT
from support.memory_recording import MemoryRecording


@pytest.mark.parametrize(
    ("day", "words"),
    [("", ["18 Mar", "19 Mar", "17 Mar 2021"]), ("Day 1", ["00:00", "00:00", "Day 1"])],
)
def test_midnights_are_dated_unless_the_date_is_withheld(qapp, day, words):
    svg, file = QSvgGenerator(), QBuffer()
    svg.setOutputDevice(file)
    frame = Frame(QRectF(GUTTER_PX, 0, 300, AXIS_PX), Span(0, 60 * 3600))
    with QPainter(svg) as painter:
        paint_axis(painter, frame, MemoryRecording(), LIGHT, day)
    assert re.findall(r">([^<]+)</text>", file.data().toStdString()) == words
