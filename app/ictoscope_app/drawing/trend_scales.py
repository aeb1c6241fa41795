"""The scales and colours of the trends, which the screen and paper share."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from ictoscope.arrays import Floats
from ictoscope.findings.trends import Trends
from ictoscope_app.drawing.theme import Theme

MOST_ASYMMETRY = 0.5
UNPAIRED = "Needs matching scalp channels on the left and the right"

_AEEG_TOPS_UV = (100, 250, 500, 1000, 2500, 5000)
_AEEG_TICKS_UV = (10, 100, 1000)
_BURDEN_TOPS = (0.05, 0.2, 0.5)


@dataclass(frozen=True, slots=True)
class AeegScale:
    """Linear to 10 µV and logarithmic above. It goes on past the usual 100 µV if the EEG does."""

    top_uv: float
    per_uv: float | None = None  # with no unit, the power of ten that is drawn as one µV

    @classmethod
    def of(cls, trends: Trends) -> "AeegScale":
        known, per_uv = trends.aeeg[trends.aeeg > 0], None
        if not trends.in_microvolts:
            per_uv = 10.0 ** round(np.log10(np.median(known) / 15)) if known.size else 1.0
        highest = known.max(initial=0) / (per_uv or 1)
        return cls(next((top for top in _AEEG_TOPS_UV if top >= highest), 10_000), per_uv)

    def shares(self, amplitudes: Floats) -> Floats:
        """Of the scale's height."""
        sizes = amplitudes / (self.per_uv or 1)
        decades = np.where(sizes < 10, sizes / 10, np.log10(np.maximum(sizes, 10)))
        shares: Floats = (decades / np.log10(self.top_uv)).clip(0, 1)
        return shares

    def marks(self) -> list[tuple[float, str]]:
        """A share and a label for each power of ten."""
        ticks = [tick * (self.per_uv or 1) for tick in _AEEG_TICKS_UV if tick <= self.top_uv]
        labels = [f"{tick:g}" for tick in ticks]
        labels[0] += "" if self.per_uv else " µV"
        return list(zip(self.shares(np.array(ticks)).tolist(), labels, strict=True))


def envelope_range(envelope: Floats) -> tuple[float, float]:
    if not (known := envelope[~np.isnan(envelope)]).size:
        return 0, 1
    # One electrode pop must not flatten all the rest.
    low = min(float(known.min()), 0)
    high = min(float(known.max()), 2 * abs(float(np.percentile(known, 99))))
    return low, high if high > 0 else -low or 1


def burden_top(shares: Floats) -> float:
    return next((top for top in _BURDEN_TOPS if not (shares > top).any()), 1.0)


def round_down(value: float) -> float:
    """A positive number, to its first digit."""
    power = math.pow(10, math.floor(math.log10(value)))
    return math.floor(value / power) * power


def side_colour(group: str, theme: Theme) -> QColor:
    return {"left": theme.left, "right": theme.right}.get(group, theme.faint_ink)
