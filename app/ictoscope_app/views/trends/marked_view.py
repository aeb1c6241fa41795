"""Plots under the marks of the page and the pointer, which move far more often than they change."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap

from ictoscope_app.drawing.primitives import pen
from ictoscope_app.drawing.theme import Theme, faded
from ictoscope_app.views.widgets.plots import PlotView


class MarkedView(PlotView):
    """The plots are kept as a picture, so that a page turn only copies it."""

    def __init__(self, theme: Theme, accessible_name: str) -> None:
        super().__init__(theme, accessible_name)
        self._picture: QPixmap | None = None
        self._page, self._pointer = QRectF(), QLineF()
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.scene().changed.connect(self.stale)

    def stale(self) -> None:
        self._picture = None
        self.viewport().update()

    def mark_page(self, page: QRectF) -> None:
        self._repaint(self._page, page)
        self._page = page

    def mark_pointer(self, line: QLineF) -> None:
        if line != self._pointer:
            self._repaint(*(QRectF(each.p1(), each.p2()) for each in (self._pointer, line)))
            self._pointer = line

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio, theme = self.devicePixelRatioF(), self.theme
        if not self._picture or self._picture.size() != self.size() * ratio:
            self._picture = picture = QPixmap(self.size() * ratio)
            picture.setDevicePixelRatio(ratio)
            picture.fill(theme.paper)
            with QPainter(picture) as painter:
                self.render(painter, QRectF(self.rect()), self.rect())
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.fillRect(self._page, faded(theme.accent, 0.1))
            # A halo sets each off from a spectrogram.
            for colour, width in ((theme.paper, 3), (theme.accent, 1)):
                painter.setPen(pen(colour, width))
                painter.drawRects([self._page] if self._page.isValid() else [])
            for colour, style in (
                (theme.paper, Qt.PenStyle.SolidLine),
                (theme.ink, Qt.PenStyle.DotLine),
            ):
                painter.setPen(pen(colour, 1, style))
                painter.drawLines([] if self._pointer.isNull() else [self._pointer])

    def _repaint(self, *places: QRectF) -> None:
        for place in places:
            self.viewport().update(place.adjusted(-3, -3, 3, 3).toAlignedRect())
