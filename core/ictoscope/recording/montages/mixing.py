"""Reading the samples of derivations, at any rate."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.base import Recording
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.resampling import Resampler


@dataclass(frozen=True, slots=True)
class Stored:
    """Stored samples of one rate, in whole blocks of about a second from a segment's start."""

    channels: list[int]
    rate_hz: float
    first: int
    samples: Floats  # (channels, samples)

    @property
    def block(self) -> int:
        return _block(self.rate_hz)


class Mixer:
    """Reads derivations, each from the stored channels that it is the sum of."""

    def __init__(self, recording: Recording, derivations: Sequence[Derivation]) -> None:
        self._recording, self._derivations = recording, derivations
        self._by_rate: dict[float, list[int]] = defaultdict(list)
        for source in sorted({source for each in derivations for source in each.sources}):
            self._by_rate[recording.channels[source].rate_hz].append(source)

    def read(self, segment: int, rate_hz: float, first: int, stop: int) -> Floats:
        """(derivations, samples), counted at `rate_hz` from the segment's start, and mirrored."""
        return self.mix(self.fetch(segment, rate_hz, first, stop), rate_hz, first, stop)

    def fetch(self, segment: int, rate_hz: float, first: int, stop: int) -> list[Stored]:
        """The stored samples that `mix` needs for this range."""
        fetched = []
        for own_hz, channels in self._by_rate.items():
            low, high = Resampler(own_hz, rate_hz).needs(first, stop)
            low, high = low - low % _block(own_hz), high + -high % _block(own_hz)
            samples = self._recording.read_mirrored(segment, channels, low, high)
            fetched.append(Stored(channels, own_hz, low, samples))
        return fetched

    def mix(self, fetched: Sequence[Stored], rate_hz: float, first: int, stop: int) -> Floats:
        parts = []
        for stored in fetched:
            resampler = Resampler(stored.rate_hz, rate_hz)
            low, high = resampler.needs(first, stop)
            samples = stored.samples[:, low - stored.first : high - stored.first]
            parts.append(resampler.apply(self._sums(stored.channels, samples), first, stop))
        if not parts:
            return np.zeros((len(self._derivations), stop - first), np.float32)
        return sum(parts[1:], start=parts[0])

    def _sums(self, channels: list[int], samples: Floats) -> Floats:
        row_of = {channel: row for row, channel in enumerate(channels)}
        if [each.terms for each in self._derivations] == [((c, 1.0),) for c in channels]:
            return samples
        sums = np.empty((len(self._derivations), samples.shape[1]), np.float32)
        for out, derivation in zip(sums, self._derivations, strict=True):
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
