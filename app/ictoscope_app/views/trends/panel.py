"""The trend panel: its plots, worked by the mouse, and above them the buttons and the values."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QMouseEvent, QPainter, QPaintEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMenu,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ictoscope.recording.clock import moment_text
from ictoscope_app.drawing.colour_map import ColourScale, paint_colour_bar
from ictoscope_app.drawing.primitives import RIGHT, small_text, text, text_width
from ictoscope_app.drawing.scales import signed
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trends.strips import go_to_click

if TYPE_CHECKING:
    from ictoscope_app.views.trends.plots import TrendPlots

_BAR_PX = 70
_AFTER_THE_PAGE_MS = 100
_NOTCH, _NOTCH_ZOOM, _NOTCH_MOVE = 120, 1.4, 0.1


class TrendPanel(QWidget):
    """Its plots are made only once a page is on the screen, since pyqtgraph is slow to import."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(accessibleName="Trend panel")
        self._bench = bench
        self.plots: TrendPlots | None = None
        self.caption = Caption(bench)
        self._pointer: QPointF | None = None
        self._pressed_x: float | None = None  # while the button is down and has not dragged
        self._buttons = QHBoxLayout()
        self._buttons.addWidget(self.caption, 1)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addLayout(self._buttons)
        self._column.addStretch()
        self._begun = False
        self._later = QTimer(self, singleShot=True, interval=_AFTER_THE_PAGE_MS)
        self._later.timeout.connect(lambda: bench.plot_library.load(self._make_plots))
        bench.display.page_changed.connect(self._page_changed)
        bench.trends.detail.worker.busy_changed.connect(self._read_out)

    def add_button(self, words: str, does: QAction | QMenu) -> None:
        button = QToolButton(autoRaise=True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # each has a key, or its menu
        button.setText(words)
        if isinstance(does, QMenu):
            button.clicked.connect(
                lambda: does.popup(button.mapToGlobal(button.rect().bottomLeft()))
            )
        else:
            button.clicked.connect(does.trigger)
            button.setToolTip(does.toolTip())
            button.setAccessibleName(does.iconText())
        self._buttons.insertWidget(self._buttons.count() - 1, button)

    def showEvent(self, event: QShowEvent) -> None:
        self._page_changed()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The plots' mouse, which means the same over every row and over the axis."""
        if isinstance(event, QWheelEvent):
            self._wheel(event)
        elif isinstance(event, QMouseEvent):
            self._mouse(event)
        elif event.type() == QEvent.Type.Leave:
            self._pointer = None
        else:
            return False
        self._read_out()
        return True

    def _page_changed(self) -> None:
        if self.isVisible() and self._bench.display.page and not self._begun:
            self._begun = True
            self._later.start()

    def _make_plots(self) -> None:
        from ictoscope_app.views.trends.plots import TrendPlots

        self.plots = TrendPlots(self._bench)
        self.plots.viewport().installEventFilter(self)
        self.plots.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.plots.drawn.connect(self._read_out)
        self._column.takeAt(1)
        self._column.addWidget(self.plots, 1)

    def _wheel(self, event: QWheelEvent) -> None:
        assert self.plots
        turn, zoom = event.angleDelta(), self._bench.trends.zoom
        self._pointer = event.position()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            zoom.move(-max(turn.x(), turn.y(), key=abs) / _NOTCH * _NOTCH_MOVE)
        else:
            zoom.scale(_NOTCH_ZOOM ** (-turn.y() / _NOTCH), self.plots.time_at(self._pointer))

    def _mouse(self, event: QMouseEvent) -> None:
        assert self.plots
        before, self._pointer = self._pointer, event.position()
        frame, x = self.plots.time_frame(), self._pointer.x()
        if event.button() == Qt.MouseButton.LeftButton:
            clicked = self._pressed_x is not None and frame.rect.left() <= x <= frame.rect.right()
            if event.type() != QEvent.Type.MouseButtonRelease:
                self._pressed_x = x
            elif clicked:
                go_to_click(self._bench, self.plots.time_at(self._pointer), frame.px_per_s)
        elif before is not None and event.buttons() & Qt.MouseButton.LeftButton:
            pressed_x = self._pressed_x
            if pressed_x is None or abs(x - pressed_x) >= QApplication.startDragDistance():
                self._pressed_x, from_x = None, before.x() if pressed_x is None else pressed_x
                self._bench.trends.zoom.move((from_x - x) / frame.rect.width())

    def _read_out(self) -> None:
        """The row under the mouse or, without it, every row at the middle of the page."""
        plots, recording = self.plots, self._bench.session.recording
        if not (plots and recording and self.isVisible()):
            return
        if self._pointer is not None:
            time_s, words = plots.time_at(self._pointer), plots.words_at(self._pointer)
            plots.mark_pointer(plots.time_frame().upright(time_s))
        else:
            time_s = self._bench.trends.zoom.page_middle_s or 0
            words = plots.summary_at(time_s)
            plots.mark_pointer(QLineF())
        moment = moment_text(recording, time_s)
        self.caption.say(f"{moment} · {words}" if words else moment, plots.colours)


class Caption(QWidget):
    """The values, and the spectrograms' colours. As a label it would lay the window out anew."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self.words = bench, ""
        self._colours: ColourScale | None = None

    def say(self, words: str, colours: ColourScale | None) -> None:
        self.words, self._colours = words, colours
        self.setAccessibleName(words)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, free = self._bench.theme, QRectF(self.rect()).adjusted(6, 0, -6, 0)

        def from_the_right(words: str) -> None:
            text(painter, free, words, theme.faint_ink, RIGHT)
            free.setRight(free.right() - text_width(painter, words) - 4)

        with QPainter(self) as painter:
            with small_text(painter):
                if self._colours:
                    from_the_right(f"{signed(self._colours.high_db)} dB")
                    free.setRight(free.right() - _BAR_PX - 4)
                    paint_colour_bar(
                        painter, QRectF(free.right() + 4, free.center().y() - 4, _BAR_PX, 8)
                    )
                    from_the_right(signed(self._colours.low_db))
                    free.setRight(free.right() - 12)
                if self._bench.trends.detail.worker.busy:
                    from_the_right("Adding detail…")
            text(painter, free, self.words, theme.ink)
