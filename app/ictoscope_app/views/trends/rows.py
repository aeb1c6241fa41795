"""The rows of the trend panel that show the EEG's and the ECG's trends."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QRectF

from ictoscope.features.spectra import BIN_HZ
from ictoscope.findings.trends import SPECTROGRAM_HZ, Trends
from ictoscope_app.drawing.colour_map import ColourScale, decibels
from ictoscope_app.drawing.scales import figure
from ictoscope_app.drawing.theme import Theme, faded
from ictoscope_app.drawing.trend_scales import (
    MOST_ASYMMETRY,
    UNPAIRED,
    AeegScale,
    envelope_range,
    round_down,
    side_colour,
)
from ictoscope_app.views.trends.parts import Bars, Row
from ictoscope_app.views.widgets.plots import pg, power_colours, thin_pen

_LEAST_RHYTHM_UV = 60  # the top of its scale, or a quiet background would fill the row
_LEAST_BAND = 0.04  # of the aEEG's row, so that a steady amplitude is still a line


class TrendRow(Row):
    """Its scale is fitted to the whole recording, so that it stays as the panel zooms."""

    by_side: ClassVar[bool] = False

    def __init__(self, plot: pg.PlotItem, theme: Theme, groups: Sequence[str]) -> None:
        super().__init__(plot, theme)
        self.groups = groups
        self.build()

    @staticmethod
    def lacks(whole: Trends) -> str:
        """What a recording lacks for this trend."""
        return ""

    def build(self) -> None:
        """Adds the items."""

    def fit(self, whole: Trends) -> None:
        """Sets the scale."""

    def draw(self, shown: Trends) -> None:
        """Fills the items."""

    def side_bars(self, opacity: float) -> list[Bars]:
        colours = (side_colour(group, self.theme) for group in self.groups)
        return [Bars(self.plot, faded(colour, opacity)) for colour in colours]


class Spectrogram(TrendRow):
    """Of one group."""

    weight = 5

    def __init__(self, plot: pg.PlotItem, theme: Theme, groups: Sequence[str], group: int) -> None:
        self.group = group
        super().__init__(plot, theme, groups)

    def build(self) -> None:
        self.image = pg.ImageItem(
            axisOrder="col-major", lut=power_colours().getLookupTable(nPts=255)
        )
        self.plot.addItem(self.image)
        self._low_hz, self._high_hz = SPECTROGRAM_HZ[[0, -1]] + [-BIN_HZ / 2, BIN_HZ / 2]
        self.set_scale(self._low_hz, self._high_hz, [(10, "10 Hz")], [(5, "5"), (15, "15")])

    def fit(self, whole: Trends) -> None:
        self.colours = ColourScale.of(whole.power)

    def draw(self, shown: Trends) -> None:
        levels, edges_s = (self.colours.low_db, self.colours.high_db), shown.edges_s
        self.image.setImage(decibels(shown.power[:, self.group]), levels=levels)
        size = edges_s[-1] - edges_s[0], self._high_hz - self._low_hz
        self.image.setRect(QRectF(edges_s[0], self._low_hz, *size))


class Rhythmicity(TrendRow):
    """The left is drawn upwards and the right downwards, so that a side shows by its shape."""

    weight, by_side = 5, True

    def build(self) -> None:
        self.bars = self.side_bars(0.85)
        self.add_level(0, self.theme.rule)

    def fit(self, whole: Trends) -> None:
        sizes = np.nan_to_num(whole.rhythm)
        # One artefact must not flatten all the rest.
        top = min(sizes.max(), 3 * np.percentile(sizes[sizes > 0], 99)) if sizes.any() else 1
        top = max(float(top), _LEAST_RHYTHM_UV * whole.in_microvolts)
        tick = round_down(0.65 * top)
        words = f"{tick:g}"
        if whole.in_microvolts:  # an axis leaves out a label that is too wide for it
            words = f"{tick:g} µV" if tick < 1000 else f"{tick / 1000:g} mV"
        if len(self.groups) > 1:
            self.set_scale(-top, top, [(tick, words), (-tick, words)])
        else:
            self.set_scale(0, top, [(tick, words)])

    def draw(self, shown: Trends) -> None:
        for bars, sign, sizes in zip(self.bars, (1, -1), shown.rhythm.T, strict=False):
            bars.between(shown.edges_s, 0 * sizes, sign * sizes)


class Aeeg(TrendRow):
    weight, by_side = 5, True

    def build(self) -> None:
        self.levels = [self.add_level(0, self.theme.grid) for _ in range(2)]
        self.bars = self.side_bars(0.55)

    def fit(self, whole: Trends) -> None:
        self.scale = scale = AeegScale.of(whole)
        marks = scale.marks()
        self.set_scale(0, 1.04, marks[:2], marks[2:])
        for line, (share, _) in zip(self.levels, marks, strict=False):
            line.setValue(share)

    def draw(self, shown: Trends) -> None:
        for bars, (low, high) in zip(
            self.bars, self.scale.shares(shown.aeeg).transpose(1, 2, 0), strict=True
        ):
            bars.between(shown.edges_s, np.minimum(low, high - _LEAST_BAND), high)


class Suppression(TrendRow):
    by_side = True

    @staticmethod
    def lacks(whole: Trends) -> str:
        return "" if whole.in_microvolts else "Needs true amplitudes, and the file gives no unit"

    def build(self) -> None:
        self.bars = self.side_bars(0.45)
        self.add_level(0.5, self.theme.grid)
        self.set_scale(-0.06, 1, [(0.5, "50 %")])

    def draw(self, shown: Trends) -> None:
        # A rim below zero tells no suppression from no value.
        for bars, shares in zip(self.bars, shown.suppression.T, strict=True):
            bars.between(shown.edges_s, np.full(len(shares), -0.06), shares)


class Asymmetry(TrendRow):
    weight, by_side = 3, True

    @staticmethod
    def lacks(whole: Trends) -> str:
        return "" if whole.paired else UNPAIRED

    def build(self) -> None:
        self.bars = self.side_bars(0.75)
        self.add_level(0, self.theme.rule)
        self.set_scale(-MOST_ASYMMETRY, MOST_ASYMMETRY, [(0.3, "30 %"), (-0.3, "30 %")])

    def draw(self, shown: Trends) -> None:
        for bars, side in zip(self.bars, (np.maximum, np.minimum), strict=True):
            bars.between(shown.edges_s, 0 * shown.asymmetry, side(-shown.asymmetry, 0))


class HeartRate(TrendRow):
    weight = 3

    def build(self) -> None:
        self.curve = pg.PlotCurveItem(pen=thin_pen(self.theme.auxiliary, 2))
        self.plot.addItem(self.curve)

    def fit(self, whole: Trends) -> None:
        self._limits = (
            np.nanmin(whole.heart_bpm, initial=65),
            np.nanmax(whole.heart_bpm, initial=95),
        )

    def draw(self, shown: Trends) -> None:
        # Finer bins may show a peak that the whole's have smoothed.
        low = 20 * int((np.nanmin(shown.heart_bpm, initial=self._limits[0]) - 5) // 20)
        high = 20 * int((np.nanmax(shown.heart_bpm, initial=self._limits[1]) + 25) // 20)
        first, second = (10 * round((low + share * (high - low)) / 10) for share in (0.2, 0.75))
        self.set_scale(low, high, [(second, str(second)), (first, str(first))])
        # Level through each bin, so that one between two blanks is still drawn.
        self.curve.setData(
            shown.edges_s.repeat(2)[1:-1], shown.heart_bpm.repeat(2), connect="finite"
        )


class Envelope(TrendRow):
    def build(self) -> None:
        self.bars = Bars(self.plot, faded(self.theme.auxiliary, 0.7))

    def fit(self, whole: Trends) -> None:
        self._low, high = envelope_range(whole.envelope)
        tick = round_down(0.65 * high)
        self.set_scale(self._low, high, [(tick, figure(tick))])

    def draw(self, shown: Trends) -> None:
        self.bars.between(shown.edges_s, np.full(len(shown.envelope), self._low), shown.envelope)


TREND_ROWS: dict[str, type[TrendRow]] = {
    "rhythmicity": Rhythmicity,
    "aeeg": Aeeg,
    "suppression": Suppression,
    "asymmetry": Asymmetry,
    "heart": HeartRate,
    "envelope": Envelope,
}
