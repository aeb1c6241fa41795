"""Laying a document out on numbered pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, zip_longest

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from ictoscope_app.drawing.primitives import RIGHT, pen, text
from ictoscope_app.drawing.theme import LIGHT
from ictoscope_app.report import lettering
from ictoscope_app.report.document import (
    FIGURE_PX,
    PX_PER_MM,
    Alert,
    Block,
    Document,
    Fields,
    Figure,
    Footnote,
    Heading,
    Paint,
    Paragraph,
    Sheet,
    Table,
    Tiles,
)
from ictoscope_app.report.letterhead import PAPERS_MM
from ictoscope_app.report.lettering import BODY, LABEL, SMALL, SMALL_FAINT, STRONG, Style

_TOP_PX, _BOTTOM_PX, _FOOT_PX = 60, 76, 52  # the foot's line lies this far above the edge
_SHEET_TOP_PX, _SHEET_HEAD_PX = 36, 60
_LABELS_PX = 170
_LOGO_PX = QSizeF(220, 64)
_KEPT_LINES = 5  # a table's row of no more lines is never divided between pages
_CLOSING_STRIPS = 10
_KEPT_FIELDS = 12  # lines, likewise

Cell = tuple[float, Style, list[str]]  # its left edge and its lines


@dataclass(frozen=True, slots=True)
class Leaf:
    """One page. It paints from its top left corner."""

    size: QSizeF
    paint: Paint


@dataclass(frozen=True, slots=True)
class _Strip:
    """What a page break may not divide."""

    height: float
    paint: Paint | None = None  # None for a space
    keep: bool = False  # with the next
    head: "_Strip | None" = None  # to repeat, if a page begins here


def sheet_height_px(paper: str) -> float:
    """The room for a `Sheet`'s figure."""
    return PAPERS_MM[paper][0] * PX_PER_MM - _SHEET_TOP_PX - _SHEET_HEAD_PX - _FOOT_PX - 6


def lay_out(document: Document) -> list[Leaf]:
    upright = QSizeF(*PAPERS_MM[document.letterhead.paper]) * PX_PER_MM
    strips: list[_Strip] = []
    for block in document.blocks:
        if isinstance(block, Footnote):
            strips[-2:] = _kept(strips[-2:])  # the end of the block before, and the space after it
        strips += _strips(block)
    # A signature must not stand on a page with nothing that it signs.
    strips[-_CLOSING_STRIPS:] = _kept(strips[-_CLOSING_STRIPS:])
    room = upright.height() - _TOP_PX - _BOTTOM_PX
    bodies: list[tuple[QSizeF, float, Paint]] = [
        (upright, FIGURE_PX, partial(_paint_strips, page))
        for page in (_broken([_masthead(document), *strips], room) if strips else [])
    ]
    bodies += [
        (upright.transposed(), sheet.figure.width, partial(_paint_sheet, sheet))
        for sheet in document.sheets
    ]
    return [
        Leaf(size, partial(_paint_leaf, document, size, width, body, f"Page {n} of {len(bodies)}"))
        for n, (size, width, body) in enumerate(bodies, start=1)
    ]


def paint_figure(figure: Figure, painter: QPainter) -> None:
    painter.save()
    painter.setFont(SMALL.font)
    figure.paint(painter)
    painter.restore()


def _kept(strips: Sequence[_Strip]) -> list[_Strip]:
    return [replace(strip, keep=True) for strip in strips]


def _broken(strips: Sequence[_Strip], room: float) -> list[list[_Strip]]:
    groups: list[list[_Strip]] = [[]]
    for strip in strips:
        groups[-1].append(strip)
        if not strip.keep:
            groups.append([])
    pages: list[list[_Strip]] = [[]]
    used = 0.0
    for group in filter(None, groups):
        if used + sum(strip.height for strip in group) > room and pages[-1]:
            if not (group := [strip for n, strip in enumerate(group) if n or strip.paint]):
                continue
            group = [*filter(None, [group[0].head]), *group]
            pages.append([])
            used = 0
        pages[-1] += group
        used += sum(strip.height for strip in group)
    return pages


def _strips(block: Block) -> Iterator[_Strip]:
    match block:
        case Heading():
            yield _Strip(14, keep=True)
            yield _Strip(30, partial(_paint_heading, block.text), keep=True)
            return
        case Paragraph() | Footnote():
            style = SMALL_FAINT if isinstance(block, Footnote) else BODY
            yield from _lines([(0, style, style.lines(block.text, FIGURE_PX))])
        case Alert():
            yield _alert(block)
        case Tiles():
            yield _Strip(80, partial(_paint_tiles, block))
        case Fields():
            yield from _fields(block)
        case Table():
            yield from _table(block)
        case Figure():
            yield _Strip(block.height, partial(paint_figure, block))
    yield _Strip(9)


def _lines(cells: Sequence[Cell]) -> Iterator[_Strip]:
    rows = list(zip_longest(*(lines for _, _, lines in cells), fillvalue=""))
    for number, row in enumerate(rows, start=1):
        own = [(x, style, [line]) for (x, style, _), line in zip(cells, row, strict=True)]
        keep = number < len(rows) <= _KEPT_LINES
        yield _Strip(cells[0][1].line_px, partial(_paint_cells, own, 0), keep)


def _fields(block: Fields) -> list[_Strip]:
    strips: list[_Strip] = []
    for name, value in (field for field in block.fields if field[1]):
        lines = BODY.lines(value, FIGURE_PX - _LABELS_PX)
        strips += _lines([(0, LABEL, [name]), (_LABELS_PX, BODY, lines)])
    if len(strips) <= _KEPT_FIELDS:
        strips[:-1] = _kept(strips[:-1])
    return strips


def _table(table: Table) -> Iterator[_Strip]:
    parts = [part for _, part in table.columns]
    widths = [FIGURE_PX * part / sum(parts) for part in parts]
    lefts = [0, *accumulate(widths)]

    def cells(texts: Sequence[str], style: Style) -> list[Cell]:
        return [
            (left, style, style.lines(words, width - 8))
            for left, width, words in zip(lefts, widths, texts, strict=False)
        ]

    titles = cells([title for title, _ in table.columns], lettering.SMALL_STRONG)
    height = max(len(lines) for _, _, lines in titles) * SMALL.line_px + 7
    head = _Strip(height, partial(_paint_head, titles, height), keep=True)
    yield head
    for texts, remark in table.rows:
        strips = list(_lines(cells(texts, SMALL)))
        if remark:
            strips[-1] = replace(strips[-1], keep=True)
            strips += _lines([(lefts[1], SMALL, SMALL.lines(remark, FIGURE_PX - lefts[1]))])
        strips[-1] = replace(strips[-1], keep=True)
        strips.append(_Strip(6, partial(_paint_rule, 3)))
        yield from (replace(strip, head=head) for strip in strips)


def _alert(alert: Alert) -> _Strip:
    title, words = STRONG.lines(alert.title, FIGURE_PX - 34), BODY.lines(alert.text, FIGURE_PX - 34)
    height = (len(title) + len(words)) * BODY.line_px + 16

    def paint(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, 7, height), LIGHT.ink)
        painter.setPen(pen(LIGHT.ink, 1.5))
        painter.drawRect(QRectF(0, 0, FIGURE_PX, height))
        _paint_cells([(20, STRONG, title)], 8, painter)
        _paint_cells([(20, BODY, words)], 8 + len(title) * BODY.line_px, painter)

    return _Strip(height, paint)


def _masthead(document: Document) -> _Strip:
    letterhead, title = document.letterhead, lettering.TITLE
    logo = QImage.fromData(letterhead.logo) if letterhead.logo else QImage()
    size = QSizeF(logo.size()).scaled(_LOGO_PX, Qt.AspectRatioMode.KeepAspectRatio)
    name = LABEL.lines(letterhead.institution, FIGURE_PX - _LOGO_PX.width() - 20)[:8]
    name = name if letterhead.institution else []
    height = max(title.line_px + len(name) * LABEL.line_px, 0 if logo.isNull() else size.height())

    def paint(painter: QPainter) -> None:
        title.write(painter, 0, 0, document.title)
        _paint_cells([(0, LABEL, name)], title.line_px, painter)
        if not logo.isNull():
            painter.drawImage(
                QRectF(FIGURE_PX - size.width(), 0, size.width(), size.height()), logo
            )

    return _Strip(height + 14, paint)


def _paint_leaf(
    document: Document, size: QSizeF, width: float, body: Paint, number: str, painter: QPainter
) -> None:
    painter.save()
    painter.translate((size.width() - width) / 2, 0)
    painter.save()
    body(painter)
    painter.restore()
    painter.translate(0, size.height() - _FOOT_PX)
    _paint_rule(0, painter, width)
    right = "  ·  ".join(filter(None, [document.flag, number]))
    painter.setFont(SMALL.font)
    left = lettering.printable(f"{document.title}: {document.patient}")
    text(painter, QRectF(0, 4, width - SMALL.width(right) - 24, 16), left, LIGHT.ink)
    text(painter, QRectF(0, 4, width, 16), right, LIGHT.ink, RIGHT)
    painter.restore()


def _paint_strips(strips: Sequence[_Strip], painter: QPainter) -> None:
    painter.translate(0, _TOP_PX)
    for strip in strips:
        if strip.paint:
            strip.paint(painter)
        painter.translate(0, strip.height)


def _paint_sheet(sheet: Sheet, painter: QPainter) -> None:
    width, heading = sheet.figure.width, lettering.HEADING
    painter.translate(0, _SHEET_TOP_PX)
    _paint_cells([(0, heading, heading.lines(sheet.title, width)[:1])], 0, painter)
    _paint_cells([(0, SMALL, SMALL.lines(sheet.caption, width)[:2])], heading.line_px, painter)
    painter.translate(0, _SHEET_HEAD_PX)
    paint_figure(sheet.figure, painter)


def _paint_cells(cells: Sequence[Cell], top: float, painter: QPainter) -> None:
    for x, style, lines in cells:
        for number, line in enumerate(lines):
            style.write(painter, x, top + number * style.line_px, line)


def _paint_head(titles: Sequence[Cell], height: float, painter: QPainter) -> None:
    _paint_cells(titles, 0, painter)
    _paint_rule(height - 3, painter)


def _paint_heading(words: str, painter: QPainter) -> None:
    lettering.HEADING.write(painter, 0, 0, words)
    painter.setPen(pen(LIGHT.ink))
    painter.drawLine(QLineF(0, 24, FIGURE_PX, 24))


def _paint_rule(y: float, painter: QPainter, width: float = FIGURE_PX) -> None:
    painter.setPen(pen(LIGHT.rule, 0.7))
    painter.drawLine(QLineF(0, y, width, y))


def _paint_tiles(tiles: Tiles, painter: QPainter) -> None:
    pitch = (FIGURE_PX + 8) / len(tiles.tiles)
    for place, (name, figure, remark) in enumerate(tiles.tiles):
        x = place * pitch + 10
        painter.fillRect(QRectF(x - 10, 0, pitch - 8, 80), LIGHT.panel)
        SMALL.write(painter, x, 7, name)
        sizes = (Style(px, bold=True) for px in range(24, 10, -1))
        style = next((each for each in sizes if each.width(figure) < pitch - 26), SMALL)
        style.write(painter, x, 49 - 1.04 * style.px, figure)
        SMALL_FAINT.write(painter, x, 57, remark)
