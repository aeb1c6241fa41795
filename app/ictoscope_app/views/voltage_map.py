"""The side panel's map of the voltage over the scalp, at the cursor."""

from functools import partial

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ictoscope.findings.fields import BASELINE_S, VoltageMap
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text
from ictoscope.recording.filters import Filters
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.sides import GUESSED, doubt_about_sides
from ictoscope.wording import listed
from ictoscope_app.drawing.scales import amount
from ictoscope_app.drawing.voltage_map import BAR_PX, paint_map
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label
from ictoscope_app.views.widgets.watched_panel import WatchedPanel

_LEAST_PX, _MOST_PX = 180, 480


class MapPanel(WatchedPanel):
    def __init__(self, bench: Workbench) -> None:
        super().__init__("Voltage map", bench.voltage_map.watch)
        self._bench = bench
        self.heading, self.head = label(bold=True, wrap=True), _Head(bench)
        self.reading, self.method = label(wrap=True), label(wrap=True, faint=True)
        for widget in (self.heading, self.head, self.reading, self.method):
            self.column.addWidget(widget)
        self.column.addStretch(1)
        bench.voltage_map.changed.connect(self._refresh)
        bench.theme_changed.connect(self.head.update)
        self._refresh()

    def _refresh(self) -> None:
        state, recording = self._bench.voltage_map, self._bench.session.recording
        self.head.setVisible(state.map is not None)
        self.head.update()
        if state.map and recording:
            self.heading.setText(f"Voltage at {clock_text(recording, state.map.time_s, 3)}")
            self.reading.setText(_reading(state.map, recording))
            self.method.setText(_method(state.map))
        else:
            self.heading.setText("Voltage at the cursor")
            self.reading.setText(state.refusal)
            self.method.clear()


class _Head(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(accessibleName="The head from above")
        self._bench = bench
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def heightForWidth(self, width: int) -> int:  # noqa: N802
        return min(width, _MOST_PX) + BAR_PX

    def minimumSizeHint(self) -> QSize:
        return QSize(_LEAST_PX, _LEAST_PX + BAR_PX)

    def paintEvent(self, event: QPaintEvent) -> None:
        state, recording = self._bench.voltage_map, self._bench.session.recording
        if not (state.map and recording):
            return
        spelt = partial(as_the_file_spells, channels=recording.channels)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            paint_map(
                painter, QRectF(self.rect()), state.map, state.limit, spelt, self._bench.theme
            )


def _reading(found: VoltageMap, recording: Recording) -> str:
    spelt = partial(as_the_file_spells, channels=recording.channels)
    voltages, unit = found.voltages, "µV" if found.in_microvolts else ""
    lowest, highest = (pick(voltages, key=voltages.__getitem__) for pick in (min, max))
    lines = [
        f"Most negative: {spelt(lowest)}, {amount(voltages[lowest], unit)}",
        f"Most positive: {spelt(highest)}, +{amount(voltages[highest], unit)}",
    ]
    if found.left_out:
        lines.append(f"Left out: {listed([*map(spelt, found.left_out)])}")
    return "\n".join([*lines, GUESSED] if doubt_about_sides(recording) else lines)


def _method(found: VoltageMap) -> str:
    words = f"Against the average of {len(found.voltages)} electrodes; {_filters(found.filters)}."
    if not found.filters.low_hz:
        words += f" Zero is each one’s median over {BASELINE_S}\u00a0s."
    return words if found.in_microvolts else f"{words} The size in µV is unknown."


def _filters(filters: Filters) -> str:
    corners = {"LF": filters.low_hz, "HF": filters.high_hz, "notch": filters.notch_hz}
    acting = [f"{name}\u00a0{hz:g}\u00a0Hz" for name, hz in corners.items() if hz]
    return ", ".join(acting) or "no filters"
