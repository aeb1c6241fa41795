"""The inspector's three figures, each under its title. This module imports pyqtgraph."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from ictoscope.recording.naming import as_the_file_spells, is_contact
from ictoscope_app.drawing.marks import colour_of
from ictoscope_app.drawing.primitives import small_text, text
from ictoscope_app.drawing.scalp import paint_spread
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.inspector.plots import Scatters, Spectrogram
from ictoscope_app.views.widgets.plain_text import tooltip
from ictoscope_app.views.widgets.probed_plots import ZOOMING

_TITLE_PX = 17
_LEAST_PX = (72, 114, 140)
_MOST_GROWTH = 2
_POWER = "Power, in dB above 1 µV²/Hz. The event lies under the bar."
_SCATTERS = (
    "Each dot is 2 s of all channels. Sigma (σ) is the size of the band’s waves. Tau (τ) is their"
    " shape: it falls when they are spiky, or large in only a few channels. The figure after ×"
    " is the band’s amplitude as a multiple of the background’s."
)
_BY_MODEL = (
    "The channels whose score passed the threshold, in the order in which they did."
    " This is where the model fired, and no localisation."
)
_BY_AMPLITUDE = (
    "The channels that reached twice the amplitude of their own background, in the order in"
    " which they did. This is no localisation."
)


class Figures(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.spectrogram, self.scatters = Spectrogram(bench.theme), Scatters(bench.theme)
        self.spread = _Spread(bench)
        self.titles = [_Title(bench) for _ in _LEAST_PX]
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        figures: list[QWidget] = [self.spectrogram, self.spread, self.scatters]
        for title, figure, least_px in zip(self.titles, figures, _LEAST_PX, strict=True):
            figure.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            figure.setMinimumHeight(least_px)
            figure.setMaximumHeight(_MOST_GROWTH * least_px)
            column.addWidget(title)
            column.addWidget(figure, least_px)
        column.addStretch()
        self.spectrogram.pointed.connect(self.titles[0].show_reading)
        self.scatters.pointed.connect(self.titles[2].show_reading)
        bench.theme_changed.connect(self.refresh)

    def refresh(self) -> None:
        bench = self._bench
        subject, inspection = bench.inspector.subject, bench.inspector.inspection
        if not (subject and inspection and (recording := bench.session.recording)):
            return
        for plots in (self.spectrogram, self.scatters):
            if plots.theme is not bench.theme:
                plots.set_theme(bench.theme)
        self.spectrogram.show_inspection(inspection, colour_of(subject.look, bench.theme))
        self.scatters.show_inspection(inspection)
        everything = len(inspection.leading) == len(inspection.channels) > 1
        leading = ", ".join(as_the_file_spells(n, recording.channels) for n in inspection.leading)
        joined = "the model fired on" if inspection.by_model else "that doubled in amplitude"
        meaning = _BY_MODEL if inspection.by_model else _BY_AMPLITUDE
        power, spread, bands = self.titles
        power.name(f"Power in {'all channels' if everything else leading}", f"{_POWER} {ZOOMING}")
        spread.name(f"Channels {joined}", meaning)
        bands.name("Each band against the background", f"{_SCATTERS} {ZOOMING}")
        self.spread.setToolTip(tooltip(meaning))
        self.update()


class _Title(QWidget):
    """While the mouse is on its plot, it gives way to the value there."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.words = self.reading = ""
        self.setFixedHeight(_TITLE_PX)

    def name(self, words: str, meaning: str) -> None:
        self.words = words
        self.setAccessibleName(words)
        self.setToolTip(tooltip(meaning))
        self.show_reading("")

    def show_reading(self, reading: str) -> None:
        self.reading = reading
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = self._bench.theme, QRectF(self.rect()).adjusted(0, 2, 0, 0)
        with QPainter(self) as painter, small_text(painter):
            painter.fillRect(QRectF(0, 1, line.width(), 1), theme.grid)
            colour = theme.ink if self.reading else theme.faint_ink
            text(painter, line, self.reading or self.words, colour)


class _Spread(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(accessibleName="The channels of the selected event, in order")
        self._bench = bench

    def paintEvent(self, event: QPaintEvent) -> None:
        inspection, recording = self._bench.inspector.inspection, self._bench.session.recording
        if not (inspection and recording):
            return
        spelt = partial(as_the_file_spells, channels=recording.channels)
        drawable = inspection.channels if inspection.on_scalp else ()
        mapped = [name for name in drawable if not is_contact(name, recording.channels)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            rect, theme = QRectF(self.rect()), self._bench.theme
            paint_spread(painter, rect, mapped, inspection.delays_s, spelt, theme)
