"""The dominant frequency of a stretch of EEG."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats
from ictoscope.recording.base import Recording
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.span import Span

_LOWEST_HZ, _HIGHEST_HZ = 1.0, 30.0
_FRAME_S, _MOST_S = 2.0, 30.0
_RESOLUTION_HZ = 0.25
_LEADING_CHANNELS = 4


def dominant_frequency_hz(
    recording: Recording, derivations: Sequence[Derivation], span: Span, leading: Sequence[str] = ()
) -> float | None:
    """The highest spectral peak from 1 to 30 Hz in the first 30 s of `span`, if there is one.

    It is taken from the first few of the `leading` channels, or from all if none is named.
    """
    chosen = [d for d in derivations if d.name in leading[:_LEADING_CHANNELS]] or derivations
    segments = recording.segments_in(span)
    if not segments:
        return None
    rate_hz = max(recording.channels[source].rate_hz for d in chosen for source in d.sources)
    segment = recording.segments[segments[0]]
    first = round(max(span.start_s - segment.start_s, 0) * rate_hz)
    stop = round((min(span.end_s, segment.end_s) - segment.start_s) * rate_hz)
    stop = min(stop, first + round(_MOST_S * rate_hz))
    if stop <= first:
        return None
    return peak_hz(Mixer(recording, chosen).read(segments[0], rate_hz, first, stop), rate_hz)


def peak_hz(samples: Floats, rate_hz: float) -> float | None:
    """The highest spectral peak from 1 to 30 Hz of (channels, samples), if they last a second."""
    frame = min(round(_FRAME_S * rate_hz), samples.shape[1])
    if frame < max(rate_hz, 4):
        return None
    frames = sliding_window_view(samples, frame, axis=1)[:, :: frame // 2].astype(np.float64)
    frames = (frames - frames.mean(axis=2, keepdims=True)) * np.hanning(frame)
    size = round(rate_hz / _RESOLUTION_HZ)
    hz = np.fft.rfftfreq(size, 1 / rate_hz)
    # EEG power falls as 1/f, which would otherwise put every peak at the lowest frequency.
    by_frame = (np.abs(np.fft.rfft(frames, size)) ** 2).sum(axis=0) * np.sqrt(hz)
    # Every frame counts the same, or the harmonics of a loud sharp phase would win.
    totals = by_frame[:, hz <= _HIGHEST_HZ].sum(axis=1, keepdims=True)
    power = (by_frame / np.where(totals > 0, totals, 1)).sum(axis=0)
    peaks = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    peaks = peaks[(hz[peaks] >= _LOWEST_HZ) & (hz[peaks] <= _HIGHEST_HZ)]
    return round(float(hz[peaks[power[peaks].argmax()]]), 2) if len(peaks) else None
