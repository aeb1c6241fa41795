"""The spectrum of each link in each second, where it holds EEG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.analysis.signal_faults import Fault, faults
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.features.spectra import Spectra
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import side
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.montages.mixing import Mixer, Stored
from ictoscope.span import Span

HZ = np.arange(112) / 2

_RATE_HZ = 128
_PIECE_SAMPLES = 4_000_000  # over all stored channels, at a time
_HANN = np.hanning(2 * _RATE_HZ + 1)[:-1].astype(np.float32)


@dataclass(frozen=True)
class Frames:
    """Windows of 2 s, one each second.

    Attributes:
        times_s: The middle of each.
        spectra: (frames, links, `HZ`).
        usable: (frames, links): false where an input is flat, clipped or disconnected.
    """

    times_s: Floats
    spectra: Spectra
    usable: Mask

    def __len__(self) -> int:
        return len(self.times_s)

    @cached_property
    def power(self) -> Floats:
        power: Floats = self.spectra.real**2 + self.spectra.imag**2
        return power


def quantile_of_usable(values: Floats, usable: Mask, share: float) -> Floats:
    """Over each link's usable frames, of (frames, links, ...). It is zero where there are none."""
    ranked = np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)])
    ranked[:-1][~usable] = np.inf
    ranked[:-1].sort(axis=0)
    counts = usable.sum(axis=0)
    places, links = np.where(counts, share * (counts - 1), -1), np.arange(len(counts))
    # The mean of the two nearest, so that the median of opposite values is exactly opposite.
    low, high = (ranked[rounding(places).astype(int), links] for rounding in (np.floor, np.ceil))
    middle: Floats = (low + high) / 2
    return middle


def median_of_usable(values: Floats, usable: Mask) -> Floats:
    return quantile_of_usable(values, usable, 0.5)


def read_frames(
    recording: Recording, links: Sequence[Derivation], segment: int, span: Span, progress: Progress
) -> Frames:
    """The frames that lie within both `span` and the segment."""
    start_s = recording.segments[segment].start_s
    first = math.ceil(max(span.start_s - start_s, 0))
    last = math.floor(min(span.end_s - start_s, recording.length(segment, _RATE_HZ) / _RATE_HZ))
    seconds = np.arange(first + 1, last)
    spectra = np.zeros((len(seconds), len(links), len(HZ)), np.complex64)
    usable = np.ones(spectra.shape[:2], bool)
    mixer = Mixer(recording, links)
    stride = max(int(_PIECE_SAMPLES / sum(channel.rate_hz for channel in recording.channels)), 4)
    for done in range(0, len(seconds), stride):
        progress(done / len(seconds))
        piece = slice(done, done + stride)
        low, high = ((seconds[piece][[0, -1]] + [-1, 1]) * _RATE_HZ).tolist()
        fetched = mixer.fetch(segment, _RATE_HZ, low, high)
        for row, samples in enumerate(mixer.mix(fetched, _RATE_HZ, low, high)):
            windows = sliding_window_view(samples, len(_HANN))[::_RATE_HZ]
            centred = windows - windows.mean(axis=1, keepdims=True)
            spectra[piece, row] = np.fft.rfft(centred * _HANN)[:, : len(HZ)]
        for stored in fetched:
            usable[piece] &= _usable(recording, stored, len(links), seconds[piece])
    return Frames(start_s + seconds, spectra, usable)


def _usable(recording: Recording, stored: Stored, links: int, seconds: Integers) -> Mask:
    channels = recording.channels
    found = faults(stored, channels, [c for c in stored.channels if channels[c].contact])
    middles = (seconds[:, None] + [-0.5, 0.5]) * stored.rate_hz - stored.first
    found = found.take((middles // stored.block).astype(int), axis=1, mode="clip").max(axis=2)
    usable = np.ones((len(seconds), links), bool)
    for stretch in stored.stretches:
        far = (seconds + 1) * stored.rate_hz <= stretch.first
        far |= (seconds - 1) * stored.rate_hz >= stretch.stop
        for column, link in zip(usable.T, stretch.derivations, strict=True):
            column &= far | bool(link.terms)
            for source in set(link.sources).intersection(stored.channels):
                own = found[stored.channels.index(source)]
                # A reference may be stored as zeros, but a dead input on one side tilts the field.
                excused = len(link.terms) > 1 and not side(channels[source].title)
                column &= far | (own <= (Fault.FLAT if excused else Fault.NONE))
    return usable
