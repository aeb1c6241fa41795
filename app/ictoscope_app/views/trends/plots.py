"""The chosen trends, one above the other on a shared axis of clock time."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent

from ictoscope.findings.trends import Trends
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import date_text, tick_step_s, ticks
from ictoscope.span import Span
from ictoscope_app.drawing.axis import AXIS_PX, tick_text
from ictoscope_app.drawing.colour_map import ColourScale
from ictoscope_app.drawing.primitives import GUTTER_PX, Frame
from ictoscope_app.drawing.scales import SCALE_PX
from ictoscope_app.drawing.timeline import column_edges_s
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.trends.layers import Layers
from ictoscope_app.views.trends.marked_view import MarkedView
from ictoscope_app.views.trends.parts import Name, Note, Row
from ictoscope_app.views.trends.readout import NO_VALUE, power_readout, readout
from ictoscope_app.views.trends.review_rows import REVIEW_ROWS, ReviewRow
from ictoscope_app.views.trends.rows import TREND_ROWS, Spectrogram, TrendRow
from ictoscope_app.views.trends.strips import EVENTS_PX, STRIPS, chosen
from ictoscope_app.views.widgets.plots import pg, thin_pen

_BETWEEN_PX, _TICK_PX = 3, 90
_LEAST_WEIGHT_PX = 4  # or the rows' names would run into each other


class TrendPlots(MarkedView):
    """It draws only while it is on show, and only as many bins as it has pixels."""

    drawn = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.theme, "Trends")
        self._bench = bench
        self.rows: list[tuple[str, Row]] = []
        self.shown: Trends | None = None  # as they are drawn
        self._layout: object = None  # all that the choice of rows depends on
        self._fitted: Trends | None = None
        self._layers: Layers | None = None
        self._names: list[Name] = []
        self.ci.setContentsMargins(GUTTER_PX, 0, 0, 0)
        self.ci.setSpacing(_BETWEEN_PX)
        for signal in (
            bench.session.replaced,
            bench.session.grown,
            bench.trends.changed,
            bench.theme_changed,
        ):
            signal.connect(self.refresh)
        for signal in (bench.trends.zoom.changed, bench.trends.detail.changed):
            signal.connect(self._draw)
        for signal in (
            bench.burden.changed,
            bench.detections.events_changed,
            bench.queue.reset,
        ):
            signal.connect(self._draw_review)
        bench.preferences.changed.connect(self._preferences_changed)
        bench.display.page_changed.connect(self._page_changed)

    def time_frame(self) -> Frame:
        """The part that all rows share, and the time that it stands for."""
        width = max(self.width() - GUTTER_PX - SCALE_PX, 1)
        return Frame(
            QRectF(GUTTER_PX, 0, width, self.height() - AXIS_PX), self._bench.trends.zoom.span
        )

    @property
    def colours(self) -> ColourScale | None:
        return next((row.colours for _, row in self.rows if isinstance(row, Spectrogram)), None)

    def time_at(self, point: QPointF) -> float:
        frame = self.time_frame()
        return min(max(frame.time_s(point.x()), frame.span.start_s), frame.span.end_s)

    def words_at(self, point: QPointF) -> str:
        """The values of the row at a point or, beside it, what the row means."""
        frame = self.time_frame()
        column = Span(frame.time_s(point.x()), frame.time_s(point.x() + 0.99))
        for name, row in self.rows:
            rect = row.plot.sceneBoundingRect()
            if name not in STRIPS or not rect.top() <= point.y() < rect.bottom() + _BETWEEN_PX:
                continue
            if isinstance(row, Note) or not frame.rect.contains(point):
                return STRIPS[name].meaning
            if isinstance(row, Spectrogram) and self.shown:
                hz = row.plot.vb.mapSceneToView(point).y()
                return power_readout(self.shown, column, row.group, hz)
            return readout(self._bench, name, column, self.shown)
        return ""

    def summary_at(self, time_s: float) -> str:
        """The values of all rows that have a single one."""
        column = Span(time_s, time_s + 0.99 / self.time_frame().px_per_s)
        names = [name for name, _ in self.rows if name in TREND_ROWS]
        # The page may lie outside what is drawn.
        drawn = self.shown if column.overlaps(self.time_frame().span) else self._fitted
        words = (readout(self._bench, name, column, drawn) for name in names)
        return " · ".join(each for each in words if each != NO_VALUE)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        bench, whole = self._bench, self._bench.trends.trends
        kind = whole and (whole.groups, whole.paired, whole.in_microvolts, whole.has_ecg)
        layout = chosen(bench.preferences.now), bench.theme, kind, bench.trends.refusal
        if layout != self._layout:
            self._layout, self._fitted = layout, None
            self._build(whole)
        if whole and whole is not self._fitted:
            for row in self._trend_rows():
                row.fit(whole)
        self._fitted = whole
        if self._layers:
            self._layers.find_gaps()
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event and self.isVisible():  # pyqtgraph also calls this, with none
            self._arrange()

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if names & {"trends", "blind"}:
            self.refresh()

    def _build(self, whole: Trends | None) -> None:
        self.clear_plots()
        self.set_theme(self._bench.theme)
        for box in self._layers.boxes if self._layers else ():
            self.scene().removeItem(box)
            box.deleteLater()
        self._layers, self.rows, self._names = Layers(self, self._bench), [], []
        for name in ["events", *chosen(self._bench.preferences.now)]:
            self._add_rows(name, whole)
        plot = self._add_plot("")
        plot.hideAxis("right")
        plot.showAxis("bottom")
        plot.getAxis("bottom").setHeight(AXIS_PX)
        plot.getAxis("bottom").setStyle(tickLength=3, tickTextOffset=1)
        plot.layout.setContentsMargins(0, 0, SCALE_PX, 0)
        self.rows.append(("axis", Row(plot, self.theme)))

    def _add_rows(self, name: str, whole: Trends | None) -> None:
        title, theme = STRIPS[name].name if name in STRIPS else name, self.theme
        if name == "heart" and not (whole and whole.has_ecg):
            return
        if name in REVIEW_ROWS:
            rows: list[Row] = [REVIEW_ROWS[name](self._add_plot(title), theme)]
        elif not whole:
            rows = [Note(self._add_plot(title), theme, self._bench.trends.why_none)]
        elif name == "spectrogram":
            rows = [
                Spectrogram(self._add_plot(title, [side]), theme, whole.groups, group)
                for group, side in enumerate(whole.groups)
            ]
        elif lacks := (kind := TREND_ROWS[name]).lacks(whole):
            rows = [Note(self._add_plot(title), theme, lacks)]
        else:
            plot = self._add_plot(title, whole.groups if kind.by_side else ())
            rows = [kind(plot, theme, whole.groups)]
        self.rows += [(name, row) for row in rows]

    def _add_plot(self, title: str, groups: Sequence[str] = ()) -> pg.PlotItem:
        plot = self.add_plot(len(self._names))
        plot.disableAutoRange()
        plot.layout.setContentsMargins(0, 0, 0, 0)
        for side in ("left", "bottom"):
            plot.hideAxis(side)
        for side in ("top", "bottom") if title else ():  # hidden, they would still follow each zoom
            plot.getAxis(side).unlinkFromView()
        plot.showAxis("right")
        plot.vb.setBorder(thin_pen(self.theme.grid) if title else None)
        plot.getAxis("right").setWidth(SCALE_PX)
        plot.getAxis("right").setStyle(tickLength=3, tickTextOffset=2, hideOverlappingLabels=False)
        self._names.append(Name(plot, self.theme, title, groups))
        return plot

    def _arrange(self) -> None:
        if not self._layers:
            return
        fixed_px = {"events": EVENTS_PX, "axis": AXIS_PX}
        taken_px = sum(fixed_px.values()) + _BETWEEN_PX * (len(self.rows) - 1)
        weight = sum(row.weight for name, row in self.rows if name not in fixed_px)
        self.setMinimumHeight(taken_px + weight * _LEAST_WEIGHT_PX)
        free_px = self.height() - taken_px
        for (name, row), label in zip(self.rows, self._names, strict=True):
            height = fixed_px.get(name) or max(free_px * row.weight / weight, 1)
            row.plot.setFixedHeight(height)
            label.place(height)
        self.ci.setGeometry(QRectF(self.rect()))
        self.ci.layout.activate()
        self._layers.place(self.time_frame().rect)
        self._draw()

    def _draw(self) -> None:
        bench, frame = self._bench, self.time_frame()
        if not (self.isVisible() and self._layers and bench.session.recording):
            return
        for box in (*self._layers.boxes, *(row.plot.vb for _, row in self.rows)):
            box.setXRange(frame.span.start_s, frame.span.end_s, padding=0)
        rows, whole = self._trend_rows(), self._fitted
        self.shown = None
        if whole and rows:
            self.shown = shown = bench.trends.detail.over(whole, frame.span, frame.rect.width())
            for row in rows:
                row.draw(shown)
        recording = bench.session.recording
        self.rows[-1][1].plot.getAxis("bottom").setTicks([_clock_ticks(recording, frame)])
        self._names[-1].say(date_text(recording, frame.span.start_s) or "Elapsed")
        self._draw_review()

    def _draw_review(self) -> None:
        if self.isVisible() and self._layers and self._bench.session.recording:
            edges_s = column_edges_s(self.time_frame())
            for _, row in self.rows:
                if isinstance(row, ReviewRow):
                    row.draw(self._bench, edges_s)
            self._layers.draw(edges_s)
            self.scene().prepareForPaint()  # or pyqtgraph changes the scene as it is painted
            self.stale()
            self._page_changed()

    def _page_changed(self) -> None:
        if self.isVisible():
            frame, page = self.time_frame(), self._bench.display.page
            self.mark_page(frame.band(page.span, least_px=3) & frame.rect if page else QRectF())
            self.drawn.emit()

    def _trend_rows(self) -> list[TrendRow]:
        return [row for _, row in self.rows if isinstance(row, TrendRow)]


def _clock_ticks(recording: Recording, frame: Frame) -> list[tuple[float, str]]:
    step_s = tick_step_s(_TICK_PX / frame.px_per_s)
    times_s = ticks(recording, frame.span.start_s, frame.span.end_s, step_s)
    return [(time_s, tick_text(recording, time_s, step_s)) for time_s in times_s]
