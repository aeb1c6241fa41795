"""What a report says, apart from how PDF or HTML lays it out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QPainter

from ictoscope_app.report.letterhead import Letterhead

PX_PER_MM = 4.4  # the painters' pixel on paper, which makes their small text 7 points
FIGURE_PX = 780  # the width of the text on either paper

Paint = Callable[[QPainter], None]


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str


@dataclass(frozen=True, slots=True)
class Footnote:
    """Small print, which stays on one page with the end of the block before it."""

    text: str


@dataclass(frozen=True, slots=True)
class Alert:
    title: str
    text: str


@dataclass(frozen=True, slots=True)
class Tiles:
    tiles: Sequence[tuple[str, str, str]]  # each a name, its figure, and a remark


@dataclass(frozen=True, slots=True)
class Fields:
    fields: Sequence[tuple[str, str]]  # one with no value is left out


@dataclass(frozen=True, slots=True)
class Table:
    columns: Sequence[tuple[str, float]]  # each a title, and its part of the width
    rows: Sequence[tuple[Sequence[str], str]]  # each its cells, and a remark below them


@dataclass(frozen=True, slots=True)
class Figure:
    """It paints from the origin, in pixels of `PX_PER_MM`."""

    description: str
    width: float
    height: float
    paint: Paint


@dataclass(frozen=True, slots=True)
class Sheet:
    """A figure that has a landscape page to itself."""

    title: str
    caption: str
    figure: Figure


Block = Heading | Paragraph | Footnote | Alert | Tiles | Fields | Table | Figure


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    patient: str  # named on every page
    flag: str  # a few words that every page must carry, or none
    letterhead: Letterhead
    blocks: Sequence[Block]
    sheets: Sequence[Sheet] = ()
