"""How far slow activity of any form rises above the background. Many seizures begin irregular."""

import math

import numpy as np

from ictoscope.analysis.description.field import Field
from ictoscope.analysis.description.frames import HZ, Frames, median_of_usable
from ictoscope.analysis.description.links import Links
from ictoscope.analysis.description.rhythms import (
    ALPHA,
    LEAST_S,
    MUSCLE_HZ,
    RISE,
    from_the_eyes,
    usual_power,
)
from ictoscope.arrays import Floats, Mask
from ictoscope.features.wavelets import BANDS
from ictoscope.span import Span

_SLOW = (HZ >= 2.5) & (HZ <= MUSCLE_HZ)  # between the eyes and muscle
_BY_BAND = np.array([_SLOW & (b.low_hz <= HZ) & (b.high_hz > HZ) for b in BANDS], np.float32).T
_BAND_RISE = 2  # times the background's power
_PLATEAU_HZ = (20, 45)  # muscle's power is level here, and falls with the square below
_MUSCLE_SHAPE = np.minimum(HZ / _PLATEAU_HZ[0], 1).astype(np.float32) ** 2


class SlowRise:
    def __init__(self, frames: Frames, background: Frames, links: Links) -> None:
        self._frames, self._background, self._links = frames, background, links
        self._usual = median_of_usable(background.power[..., _SLOW].sum(axis=2), background.usable)
        low_hz, high_hz = np.minimum(_PLATEAU_HZ, [links.highest_hz / 2, links.highest_hz])
        self._plateau = (low_hz <= HZ) & (high_hz > HZ)

    def field(self, span: Span) -> Field | None:
        """The rise during `span`, if any link's power is `RISE` times its background's."""
        power, muscle, usable = self._during(span)
        power -= muscle[..., None] * _MUSCLE_SHAPE
        rise = np.maximum(power[..., _SLOW].sum(axis=2) - self._usual, 0)
        # Hiss is as strong at low frequencies as at high ones, and muscle is no stronger.
        field = Field(self._links, rise, np.maximum(self._usual, muscle * _SLOW.sum()), usable)
        least = np.maximum((RISE - 1) * self._usual, median_of_usable(field.noise, usable))
        return field if len(rise) >= LEAST_S and (field.typical > least).any() else None

    def band(self, span: Span) -> str:
        """The one that rises most during `span`, muscle and blinks apart; or nothing."""
        power, muscle, usable = self._during(span)
        before, known = self._background.power, self._background.usable
        usual = np.where(ALPHA, usual_power(before, known), median_of_usable(before, known))
        power = (power - muscle[..., None]) * ~from_the_eyes(power, self._links)
        # One frame's bin is spread exponentially, so its median is ln 2 times its mean.
        during, usual = median_of_usable(power @ _BY_BAND, usable), usual @ _BY_BAND / math.log(2)
        rise = ((during - usual) * (during > _BAND_RISE * usual)).sum(axis=0)
        return BANDS[rise.argmax()].name if len(power) >= LEAST_S and rise.any() else ""

    def _during(self, span: Span) -> tuple[Floats, Floats, Mask]:
        """The frames' power, muscle's level in each, and where there is a background for them."""
        during = (self._frames.times_s >= span.start_s) & (self._frames.times_s < span.end_s)
        power = self._frames.power[during]
        muscle = np.median(power[..., self._plateau], axis=2) / math.log(2)
        return power, muscle, self._frames.usable[during] & (self._usual > 0)
