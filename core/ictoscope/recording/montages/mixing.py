"""Reading the samples of derivations, at any rate."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.recording.base import Recording
from ictoscope.recording.montages.derivation import Derivation, stand_ins
from ictoscope.recording.resampling import Resampler

_REACH_S = 3  # of the resampler at the slowest rate of EEG, with a block to spare


@dataclass(frozen=True, slots=True)
class Stretch:
    """Samples in which the same channels are absent, and what the derivations are made of there."""

    first: int
    stop: int
    derivations: Sequence[Derivation]
    absent: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class Stored:
    """Stored samples of one rate, in whole blocks of about a second from a segment's start."""

    channels: list[int]
    rate_hz: float
    first: int
    samples: Floats  # (channels, samples)
    stretches: Sequence[Stretch] = ()  # they cover `samples`

    @property
    def block(self) -> int:
        return _block(self.rate_hz)

    def absent(self) -> Mask:
        """Whether any of each channel's block was not recorded: (channels, blocks)."""
        absent = np.zeros((len(self.channels), self.samples.shape[1] // self.block), bool)
        for each in self.stretches:
            low, high = ((end - self.first) / self.block for end in (each.first, each.stop))
            rows = [row for row, channel in enumerate(self.channels) if channel in each.absent]
            absent[rows, math.floor(low) : math.ceil(high)] = True
        return absent


class Mixer:
    """Reads derivations, each from the stored channels that it is the sum of.

    While the recording cannot give a derivation, it is all zeros.
    """

    def __init__(self, recording: Recording, derivations: Sequence[Derivation]) -> None:
        self._recording, self._derivations = recording, tuple(derivations)

    def read(self, segment: int, rate_hz: float, first: int, stop: int) -> Floats:
        """(derivations, samples), counted at `rate_hz` from the segment's start, and mirrored."""
        return self.mix(self.fetch(segment, rate_hz, first, stop), rate_hz, first, stop)

    def fetch(self, segment: int, rate_hz: float, first: int, stop: int) -> list[Stored]:
        """The stored samples that `mix` needs for this range."""
        by_rate: dict[float, list[int]] = defaultdict(list)
        reach = round(_REACH_S * rate_hz)
        near = self.stretches(segment, rate_hz, first - reach, stop + reach)
        used = (each.derivations for each in near if each.absent)
        for source in sorted({s for each in chain(self._derivations, *used) for s in each.sources}):
            by_rate[self._recording.channels[source].rate_hz].append(source)
        fetched = []
        for own_hz, channels in by_rate.items():
            low, high = Resampler(own_hz, rate_hz).needs(first, stop)
            low, high = low - low % _block(own_hz), high + -high % _block(own_hz)
            samples = self._recording.read_mirrored(segment, channels, low, high)
            stretches = self.stretches(segment, own_hz, low, high)
            fetched.append(Stored(channels, own_hz, low, samples, stretches))
        return fetched

    def stretches(self, segment: int, rate_hz: float, first: int, stop: int) -> list[Stretch]:
        """A range, cut where channels come or go. Past a segment's ends, it is as at those."""
        recording, stretches, done = self._recording, [], first
        length = recording.length(segment, rate_hz)
        inside = max(first, 0), min(stop, length)
        for low, high, absent in recording.absent_in(segment, rate_hz, *inside):
            if low > max(done, 0):
                stretches.append(Stretch(done, low, self._derivations))
                done = low
            others = stand_ins(self._derivations, recording.channels, absent)
            stretches.append(Stretch(done, stop if high == length else high, others, absent))
            done = stretches[-1].stop
        return stretches if done == stop else [*stretches, Stretch(done, stop, self._derivations)]

    def mix(self, fetched: Sequence[Stored], rate_hz: float, first: int, stop: int) -> Floats:
        parts = []
        for stored in fetched:
            resampler = Resampler(stored.rate_hz, rate_hz)
            low, high = resampler.needs(first, stop)
            sums = [
                _sums(stored, each.derivations, max(each.first, low), min(each.stop, high))
                for each in stored.stretches
                if each.first < high and low < each.stop
            ]
            parts.append(resampler.apply(np.hstack(sums) if sums[1:] else sums[0], first, stop))
        if not parts:
            return np.zeros((len(self._derivations), stop - first), np.float32)
        return sum(parts[1:], start=parts[0])


def _sums(stored: Stored, derivations: Sequence[Derivation], first: int, stop: int) -> Floats:
    channels = stored.channels
    samples = stored.samples[:, first - stored.first : stop - stored.first]
    row_of = {channel: row for row, channel in enumerate(channels)}
    if [each.terms for each in derivations] == [((c, 1.0),) for c in channels]:
        return samples
    sums = np.empty((len(derivations), samples.shape[1]), np.float32)
    for out, derivation in zip(sums, derivations, strict=True):
        terms = [(row_of[c], weight) for c, weight in derivation.terms if c in row_of]
        if len(terms) > 4:
            weights = np.zeros(len(channels), np.float32)
            weights[[row for row, _ in terms]] = [weight for _, weight in terms]
            np.matmul(weights, samples, out=out)
        elif terms:
            np.multiply(samples[terms[0][0]], terms[0][1], out=out)
            for row, weight in terms[1:]:
                out += weight * samples[row]
        else:
            out[:] = 0
    return sums


def _block(rate_hz: float) -> int:
    return max(round(rate_hz), 1)
