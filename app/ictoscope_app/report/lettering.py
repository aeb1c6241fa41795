"""Plain text on paper: fonts, and breaking it into lines."""

import re
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QPointF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetricsF,
    QPainter,
    QTextLayout,
    QTextOption,
)

from ictoscope_app.drawing.theme import LIGHT

_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Style:
    px: int
    bold: bool = False
    faint: bool = False

    @property
    def line_px(self) -> float:
        return round(1.38 * self.px)

    @property
    def font(self) -> QFont:
        font = QFont(_family())
        font.setPixelSize(self.px)
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # a search of the PDF would miss "confirmed"
        return font

    @property
    def colour(self) -> QColor:
        return LIGHT.faint_ink if self.faint else LIGHT.ink

    def lines(self, words: str, width: float) -> list[str]:
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        lines = []
        for paragraph in printable(words).expandtabs(4).splitlines() or [""]:
            layout, units = QTextLayout(paragraph, self.font), paragraph.encode("utf-16-le")
            layout.setTextOption(option)
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                first, stop = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
                lines.append(units[first:stop].decode("utf-16-le", "replace").rstrip())
            layout.endLayout()
        return lines or [""]

    def width(self, line: str) -> float:
        return QFontMetricsF(self.font).horizontalAdvance(line)

    def write(self, painter: QPainter, x: float, top: float, line: str) -> None:
        painter.setFont(self.font)
        painter.setPen(self.colour)
        painter.drawText(QPointF(x, top + 1.04 * self.px), line)


BODY, LABEL, STRONG = Style(14), Style(14, faint=True), Style(14, bold=True)
SMALL, SMALL_FAINT, SMALL_STRONG = Style(12), Style(12, faint=True), Style(12, bold=True)
TITLE, HEADING = Style(26, bold=True), Style(16, bold=True)


def without_controls(words: str) -> str:
    return _CONTROLS.sub(" ", words.replace("\r\n", "\n").replace("\r", "\n"))


def printable(words: str) -> str:
    """A letter that no font has would vanish, so its place is shown."""
    words = without_controls(words)
    return words.translate(dict.fromkeys(map(ord, unprintable(words)), "\ufffd"))


def unprintable(words: str) -> list[str]:
    """The letters for which this computer has no font."""
    letters = dict.fromkeys(words)
    return [each for each in letters if each > "~" and each.isprintable() and not _has_font(each)]


@cache
def _has_font(letter: str) -> bool:
    return QFontMetricsF(BODY.font).inFontUcs4(ord(letter))


@cache
def _family() -> str:
    return QFontInfo(QFont()).family()
