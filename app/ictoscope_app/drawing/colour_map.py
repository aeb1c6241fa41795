"""Power as colour, on a scale whose lightness rises steadily and so also prints in grey."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from ictoscope.arrays import Floats

STOPS = ("#0A0F2C", "#23307A", "#1F6AA5", "#1FA187", "#8BD04A", "#F9E53A", "#FFFBE0")
_CHANNELS = np.array([QColor(stop).getRgb()[:3] for stop in STOPS])  # type: ignore[index]
_TABLE = 0xFF000000 + sum(
    np.interp(np.linspace(0, len(STOPS) - 1, 256), range(len(STOPS)), own).astype(np.uint32)
    << shift
    for own, shift in zip(_CHANNELS.T, (16, 8, 0), strict=True)
)
_STEP_DB, _LEAST_DB, _MOST_DB = 5, 20, 45


@dataclass(frozen=True, slots=True)
class ColourScale:
    low_db: int
    high_db: int

    @classmethod
    def of(cls, power: Floats) -> "ColourScale":
        """Round limits that hold nearly all of `power`."""
        known = power[power > 0]
        if not known.size:
            return cls(0, _LEAST_DB)
        low, high = decibels(np.percentile(known, [8, 99.5])) / _STEP_DB
        high_db = round(high) * _STEP_DB
        range_db = min(max(high_db - math.floor(low) * _STEP_DB, _LEAST_DB), _MOST_DB)
        return cls(high_db - range_db, high_db)

    def image(self, power: Floats) -> QImage:
        """Of (times, frequencies), with the lowest frequency at the bottom. NaN is transparent."""
        shares = (decibels(power) - self.low_db) / (self.high_db - self.low_db)
        return _image(shares.T[::-1])


def decibels(power: Floats) -> Floats:
    levels: Floats = 10 * np.log10(np.maximum(power, 1e-30))
    return levels


def paint_colour_bar(painter: QPainter, rect: QRectF) -> None:
    """It rises upwards, or to the right if it is wide."""
    rising = np.linspace(0, 1, 128)
    wide = rect.width() > rect.height()
    painter.drawImage(rect, _image(rising[None] if wide else rising[::-1, None]))


def _image(shares: Floats) -> QImage:
    colours = np.take(_TABLE, (np.nan_to_num(shares).clip(0, 1) * 255).astype(int))
    pixels = np.where(np.isnan(shares), 0, colours).astype(np.uint32).tobytes()
    height, width = shares.shape
    return QImage(pixels, width, height, QImage.Format.Format_ARGB32_Premultiplied).copy()
