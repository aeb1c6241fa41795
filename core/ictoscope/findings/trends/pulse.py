"""The heart rate for each second of a recording, from its ECG channels."""

from collections.abc import Collection, Sequence

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.features.heart_rate import MARGIN_S, RATE_HZ, beats_per_minute
from ictoscope.features.spectra import known_mean
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.resampling import Resampler

_MOST_LEADS = 3
_LEAST_RATE_HZ = 60  # a slower channel cannot hold a QRS complex
_AGREEMENT = 1.1


def ecg_leads(recording: Recording, bad: Collection[str]) -> list[int]:
    return [
        index
        for index, channel in enumerate(recording.channels)
        if channel.kind is Kind.ECG and channel.name not in bad
        if channel.rate_hz >= _LEAST_RATE_HZ
    ][:_MOST_LEADS]


def heart_bpm(recording: Recording, leads: Sequence[int], segment: int, seconds: range) -> Floats:
    """NaN where no lead gives a rate, or where those that do disagree."""
    rates = np.array([_of_lead(recording, lead, segment, seconds) for lead in leads])
    agreed = np.fmax.reduce(rates) <= _AGREEMENT * np.fmin.reduce(rates)
    return np.where(agreed, known_mean(rates, axis=0), np.nan)


def _of_lead(recording: Recording, lead: int, segment: int, seconds: range) -> Floats:
    low, high = (seconds.start - MARGIN_S) * RATE_HZ, (seconds.stop + MARGIN_S) * RATE_HZ
    first, stop = max(low, 0), min(high, recording.length(segment, RATE_HZ))
    resampler = Resampler(recording.channels[lead].rate_hz, RATE_HZ)
    stored = recording.read_mirrored(segment, [lead], *resampler.needs(first, stop))
    # Level past the segment's ends, since a mirror image would add beats.
    samples = np.pad(resampler.apply(stored, first, stop)[0], (first - low, high - stop), "edge")
    return beats_per_minute(samples, recording.channels[lead].resolution)
