"""The views of an open recording, laid out."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.overview import Overview
from ictoscope_app.views.page.lanes import LaneView
from ictoscope_app.views.page.traces import TraceView
from ictoscope_app.views.side_panel import SidePanel
from ictoscope_app.views.trends.panel import TrendPanel
from ictoscope_app.views.video.panel import VideoPanel
from ictoscope_app.views.widgets.layouts import stacked


class Reader(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.traces, self.lanes, self.overview = TraceView(bench), LaneView(bench), Overview(bench)
        self.panel = SidePanel(bench)
        self.panel.form.chosen.connect(self.traces.setFocus)
        self.splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.splitter.addWidget(stacked(QWidget(), self.traces, self.lanes))
        self.side = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.side.addWidget(self.panel)
        self.video = VideoPanel(bench, self.side, self.traces, self.lanes)
        self.splitter.addWidget(self.side)
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([1000, 290])
        self.trends = TrendPanel(bench)
        self.trend_splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.trend_splitter.addWidget(self.splitter)
        self.trend_splitter.addWidget(self.trends)
        self.trend_splitter.setSizes([10_000, 10_000])  # in proportion
        stacked(self, self.trend_splitter, self.overview)
        self._bench = bench
        bench.preferences.changed.connect(self._show_panels)
        bench.videos.changed.connect(self._show_panels)
        self._show_panels()

    def _show_panels(self) -> None:
        now = self._bench.preferences.now
        self.trends.setVisible(now.trend_panel)
        self.side.setVisible(now.side_panel or (self._bench.videos.shown and not now.video_apart))
