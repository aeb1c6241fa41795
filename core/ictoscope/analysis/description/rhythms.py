"""Finding rhythms: spectral peaks that stand out from their channel's background, and last."""

from dataclasses import dataclass, fields

import numpy as np

from ictoscope.analysis.description.frames import HZ, Frames, median_of_usable, quantile_of_usable
from ictoscope.analysis.description.links import SIDES, Links
from ictoscope.arrays import Floats, Integers, Mask, greatest_around

LEAST_S = 4  # a rhythm lasts this long
RISE = 4.0  # times the background's power, which is twice its amplitude
MUSCLE_HZ = 13  # from here up, muscle can pass for EEG
ALPHA = (HZ >= 8) & (HZ <= MUSCLE_HZ)  # the waking rhythm

_LOWEST_HZ, _HIGHEST_HZ = 1.5, 47.0  # above drift, and below the mains
_USUAL, _USUAL_ALPHA = 0.75, 0.95  # quantiles of the background, whose alpha waxes and wanes
_PROMINENCE = np.where(HZ < MUSCLE_HZ, 3, 6).astype(np.float32)  # times the power on the flanks
_VISIBLE = 0.01  # of the link's power; a fainter line is interference, which no reader sees
_FUNDAMENTAL = 0.2  # its least power, as a share of a harmonic's
_EYES_HZ = 8
# Of the power over the quieter eye, what blinks may bring elsewhere, and over the eyes.
_EYE_SHARES = np.array([0.5, 2.5], np.float32)

_BINS = np.arange(len(HZ))
_FAST = slice(int(np.searchsorted(HZ, 20)), None)
_OFFSETS = _BINS[:, None] - _BINS


def _mean_over(weights: Integers | Mask) -> Floats:
    """The matrix that gives each bin (a column) the weighted mean of others (the rows)."""
    mean: Floats = (weights / np.maximum(weights.sum(axis=0), 1)).astype(np.float32)
    return mean


_PEAK = _mean_over(np.maximum(2 - abs(_OFFSETS), 0))  # a rhythm may lie between two bins
# A peak's flanks lie beyond its own width, and no further than halfway to its harmonic.
_FLANKS = (abs(_OFFSETS) >= (_BINS / 5).clip(2, 5)) & (abs(_OFFSETS) <= (_BINS / 2).clip(2, 16))
_BELOW, _ABOVE = _mean_over(_FLANKS & (_OFFSETS < 0)), _mean_over(_FLANKS & (_OFFSETS > 0))


@dataclass(frozen=True, slots=True)
class Rhythm:
    """The strongest rhythm of each frame that has one.

    Attributes:
        frames: Which frames those are.
        hz: Its fundamental frequency.
        bins: Where in `HZ` it is strongest.
        strength: Its height there, above the flanks.
        power: (frames, links): the height of each link's own rhythm, or zero.
        field: (frames, links): what each link has in `bins`, above its `noise`.
        noise: (frames, links): the flanks of `bins` or their background, whichever is more.
    """

    frames: Integers
    hz: Floats
    bins: Integers
    strength: Floats
    power: Floats
    field: Floats
    noise: Floats

    def __len__(self) -> int:
        return len(self.frames)

    def part(self, chosen: Mask | slice) -> "Rhythm":
        return Rhythm(*(getattr(self, each.name)[chosen] for each in fields(self)))


class Ridges:
    """The rhythms of every link."""

    def __init__(self, frames: Frames, background: Frames, links: Links) -> None:
        power, below, above = (_steady(frames.power @ each) for each in (_PEAK, _BELOW, _ABOVE))
        # EEG falls with frequency, so a slow peak stands on a slope. A fast one must clear both
        # flanks, or the edge of a filter would make a peak of muscle.
        floor = np.where(HZ < MUSCLE_HZ, (below + above) / 2, np.maximum(below, above))
        before = background.power @ _PEAK
        median = median_of_usable(before, background.usable)
        peaks = (
            (power > _PROMINENCE * floor)
            & (power > RISE * median)
            & (power >= greatest_around(power))
        )
        peaks &= (HZ >= _LOWEST_HZ) & (min(_HIGHEST_HZ, links.highest_hz) >= HZ)
        peaks &= frames.usable[..., None] & ~from_the_eyes(power, links)
        peaks &= power > _VISIBLE * power[..., HZ >= _LOWEST_HZ].sum(axis=2, keepdims=True)
        unusual = peaks & (power > RISE * usual_power(before, background.usable))
        self._power, self._noise = power, np.maximum(floor, median)
        self._peaks = (power - floor) * peaks
        self._ridges = self._peaks * _lasting(unusual)

    def strongest(self, among: Mask | bool) -> Rhythm:
        """Among some of the links, or all, or none."""
        own = self._ridges.max(axis=2)
        held = np.flatnonzero((own * among).any(axis=1))
        rows = (own * among)[held].argmax(axis=1)
        bins = self._ridges[held, rows].argmax(axis=1)
        leading = zip(self._power[held, rows], self._peaks[held, rows], bins.tolist(), strict=True)
        hz = np.array([_fundamental_hz(*each) for each in leading])
        noise = self._noise[held, :, bins]
        field = np.maximum(self._power[held, :, bins] - noise, 0)
        return Rhythm(held, hz, bins, own[held, rows], own[held], field, noise)


def usual_power(power: Floats, usable: Mask) -> Floats:
    """What each link's background commonly reaches in each bin."""
    usual = quantile_of_usable(power, usable, _USUAL)
    usual[:, ALPHA] = quantile_of_usable(power[..., ALPHA], usable, _USUAL_ALPHA)
    return usual


def from_the_eyes(power: Floats, links: Links) -> Mask:
    """Blinks are slow, alike over both eyes, and fall off steeply behind them."""
    frontal = links.over_the_eyes
    left, right = (power[:, frontal & links.on(side)].max(axis=1, initial=0) for side in SIDES)
    eyes = np.minimum(left, right)[:, None] * (HZ < _EYES_HZ)
    explained: Mask = power < eyes * _EYE_SHARES[frontal.astype(int), None]
    return explained


def _steady(power: Floats) -> Floats:
    """The median of three frames, which one blink or pop does not move."""
    padded = np.concatenate([power[:1], power, power[-1:]])
    before, after = padded[:-2], padded[2:]
    median: Floats = np.clip(power, np.minimum(before, after), np.maximum(before, after))
    return median


def _lasting(peaks: Mask) -> Mask:
    """The peaks that lie on an unbroken ridge of `LEAST_S`, whose frequency may drift."""
    lengths = np.zeros(peaks.shape, np.int16)
    for order in (slice(None), slice(None, None, -1)):
        run: Integers = np.zeros(peaks.shape[1:], np.int16)
        for own, length in zip(peaks[order], lengths[order], strict=True):
            run = greatest_around(run)
            # The same share of a faster rate is more bins.
            run[:, _FAST] = greatest_around(run[:, _FAST])
            run = (run + 1) * own
            length += run
    return lengths > LEAST_S  # each peak was counted from both ends


def _fundamental_hz(power: Floats, heights: Floats, strongest: int) -> float:
    """Sharp waves may have more power in a harmonic than at the rate at which they repeat."""
    peak = min(
        candidate
        for candidate in np.flatnonzero(heights >= _FUNDAMENTAL * heights[strongest]).tolist()
        if any(abs(strongest / order - candidate) < 1 for order in (1, 2, 3, 4))
    )
    around = slice(peak - 1, peak + 2)
    return float(np.average(HZ[around], weights=power[around] - power[around].min()))
