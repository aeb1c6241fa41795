"""A detector's features over a recording, a chunk at a time."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ictoscope.analysis.cache import Cache, Named, digest
from ictoscope.analysis.inputs import eeg_channels
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import Chunk, Detector, Inputs
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.health import Fault, faults
from ictoscope.recording.resampling import Resampler
from ictoscope.recording.signals import Mixer, Stored
from ictoscope.wording import duration, listed

_CHUNK_SAMPLES = 1_500_000  # over all channels: five minutes of a clinical montage
GUARD_S = 1.0  # a fault begins or ends with a jolt, somewhere in the second beside it
_REPORTED_S = 5.0
_CACHED_BYTES_PER_S = 400  # of a channel; larger features would crowd all else out of the cache
_FAULTS = "faults"


class Extraction:
    """One detector's view of one recording."""

    def __init__(
        self,
        recording: Recording,
        detector: Detector,
        *,
        bad: Collection[str] = (),
        chunk_s: float | None = None,
        cache: Cache | None = None,
    ) -> None:
        self.recording, self.detector, self.framing = recording, detector, detector.framing
        available = {each.name: each for each in eeg_channels(recording, bad)}
        try:
            names = tuple(detector.choose_channels(list(available)))
        except ModelError as error:
            raise ModelError(f"{recording.name} cannot be scored. {error}") from error
        self.derivations = [available[name] for name in names]
        sources = [recording.channels[s] for each in self.derivations for s in each.sources]
        rates_hz = [channel.rate_hz for channel in sources]
        self.inputs = Inputs(names, min(rates_hz) / 2, all(c.in_microvolts for c in sources))
        if detector.needs_microvolts and not self.inputs.in_microvolts:
            raise ModelError(
                f"{recording.name} does not give its EEG in volts, and {detector.name} needs true"
                " amplitudes; choose a model that does not."
            )
        per_second = len(names) * max(*rates_hz, self.framing.rate_hz)
        chunk_s = chunk_s or min(max(_CHUNK_SAMPLES / per_second, 10), 600)
        self._chunk_steps = max(math.floor(chunk_s / self.framing.step_s), 1)
        self._rates_hz = set(rates_hz)
        self.extend(recording)
        self._cache: Cache | None = cache
        # For each segment that has any, the seconds of each fault in each stored channel.
        self._faulty_s: dict[int, Floats] = defaultdict(
            lambda: np.zeros((len(Fault), len(recording.channels)))
        )

    def extend(self, recording: Recording) -> None:
        """Go on with the same recording, now longer."""
        self.recording, self._mixer = recording, Mixer(recording, self.derivations)
        self.steps = [
            recording.length(segment, self.framing.rate_hz) // self.framing.step
            for segment in range(len(recording.segments))
        ]
        self._cache = None  # its entries are of the shorter recording

    def settled_steps(self, segment: int) -> int:
        """How many steps have features that will stay the same however the segment grows."""
        steps = self.steps[segment]
        while steps and not all(self._arrived(segment, steps, hz) for hz in self._rates_hz):
            steps -= 1
        return steps

    def _arrived(self, segment: int, steps: int, own_hz: float) -> bool:
        """Whether one rate's samples, and the whole blocks that faults are sought in, are there."""
        framing, block = self.framing, max(round(own_hz), 1)
        low, high = -framing.before, steps * framing.step + framing.after
        needs = Resampler(own_hz, framing.rate_hz).needs(low, high)
        # The context before the start is mirrored from the samples after it.
        mirrored, ahead = (
            block * math.ceil(round((abs(end) / framing.rate_hz + GUARD_S) * own_hz / block, 6))
            for end in (low, high)
        )
        length = self.recording.length(segment, own_hz)
        return length >= max(needs[1], ahead) and length > max(-needs[0], mirrored)

    def features_between(self, segment: int, first: int, stop: int) -> Iterator[Floats]:
        """As `features`, for some of the steps."""
        if self._cache and not first:
            for block in self.features(segment):
                if first < stop:
                    yield block[: stop - first]
                first += len(block)
            return
        for low in range(first, stop, self._chunk_steps):
            high = min(low + self._chunk_steps, stop)
            yield self.detector.extract(self.chunk(segment, low, high))

    def features(self, segment: int) -> Iterator[Floats]:
        """Consecutive results of the detector's `extract`, over one gap-free segment."""
        if not (self._cache and self._probe.nbytes <= _CACHED_BYTES_PER_S * self._channel_s):
            yield from map(self.detector.extract, self.chunks(segment))
            return
        facts, done = (self.identity, segment), 0
        with suppress(KeyError):
            for name, array in self._cache.read("features", facts):
                if name == _FAULTS:
                    self._faulty_s[segment] = array
                else:
                    done += len(array)
                    yield array
            return
        if done:  # the entry was damaged partway
            yield from map(self.detector.extract, self.chunks(segment, done))
        else:
            kept = self._cache.written("features", facts, self._named_features(segment))
            yield from (array for name, array in kept if name != _FAULTS)

    @cached_property
    def identity(self) -> str:
        """The same for all detectors and settings that extract the same from the same channels."""
        return digest(self.detector.name, self.framing, self.derivations, self._probe)

    @cached_property
    def _probe(self) -> Floats:
        """The features of one step of noise, which change whenever the way of extracting does."""
        framing, channels = self.framing, len(self.derivations)
        shape = (channels, framing.before + framing.step + framing.after)
        noise = np.random.default_rng(0).normal(0, 30, shape).astype(np.float32)
        return self.detector.extract(Chunk(noise, np.ones((1, channels), bool), self.inputs))

    @property
    def _channel_s(self) -> float:
        return len(self.derivations) * self.framing.step_s

    def _named_features(self, segment: int) -> Iterator[Named]:
        for number, chunk in enumerate(self.chunks(segment)):
            yield str(number), self.detector.extract(chunk)
        if segment in self._faulty_s:
            yield _FAULTS, self._faulty_s[segment]

    def chunks(self, segment: int, start: int = 0) -> Iterator[Chunk]:
        for first in range(start, self.steps[segment], self._chunk_steps):
            yield self.chunk(segment, first, min(first + self._chunk_steps, self.steps[segment]))

    def chunk(self, segment: int, first: int, stop: int) -> Chunk:
        framing = self.framing
        low, high = first * framing.step - framing.before, stop * framing.step + framing.after
        guard = math.ceil(GUARD_S * framing.rate_hz)
        fetched = self._mixer.fetch(segment, framing.rate_hz, low - guard, high + guard)
        samples = self._mixer.mix(fetched, framing.rate_hz, low, high)
        return Chunk(samples, self._usable(fetched, segment, first, stop), self.inputs)

    @property
    def warnings(self) -> list[str]:
        """The faulty channels in what has been read so far."""
        warnings = []
        total_s = sum(self._faulty_s.values(), np.zeros((len(Fault), 1)))
        for fault in (Fault.FLAT, Fault.CLIPPED, Fault.DISCONNECTED):
            if found := {c: s for c, s in enumerate(total_s[fault].tolist()) if s >= _REPORTED_S}:
                names = listed([self.recording.channels[channel].name for channel in found])
                verb = "was {} for" if len(found) == 1 else "were {} for up to"
                warnings.append(
                    f"{names} {verb.format(fault.name.lower())} {duration(max(found.values()))},"
                    " and gave no detections then."
                )
        return warnings

    def _usable(self, fetched: Sequence[Stored], segment: int, first: int, stop: int) -> Mask:
        flat: dict[int, Mask] = {}
        broken: dict[int, Mask] = {}
        for stored in fetched:
            found = faults(stored, self.recording.channels)
            if not found.any():
                continue
            steps = np.arange(first, stop + 1) * self.framing.step
            own = self._blocks(stored, steps[[0, -1]], np.ceil)
            guard = GUARD_S * self.framing.rate_hz
            low = self._blocks(stored, steps[:-1] - self.framing.before - guard, np.floor)
            high = self._blocks(stored, steps[1:] + self.framing.after + guard, np.ceil)
            for channel, row in zip(stored.channels, found, strict=True):
                for fault in np.unique(row[row > 0]):
                    count = int((row[own[0] : own[1]] == fault).sum())
                    self._faulty_s[segment][fault, channel] += count * stored.block / stored.rate_hz
                for masks, hit in ((flat, row == Fault.FLAT), (broken, row > Fault.FLAT)):
                    before = np.concatenate([[0], np.cumsum(hit)])
                    masks[channel] = before.take(high, mode="clip") > before.take(low, mode="clip")

        usable = np.ones((stop - first, len(self.derivations)), bool)
        for column, derivation in zip(usable.T, self.derivations, strict=True):
            # One flat input is no fault: the reference electrode is often stored as zeros.
            if all(source in flat for source in derivation.sources):
                column &= ~np.all([flat[source] for source in derivation.sources], axis=0)
            for source in broken.keys() & derivation.sources:
                column &= ~broken[source]
        return usable

    def _blocks(self, stored: Stored, samples: Floats | Integers, rounding: np.ufunc) -> Integers:
        """From samples at the detector's rate to blocks of `stored`."""
        position = samples / self.framing.rate_hz * stored.rate_hz / stored.block
        blocks: Integers = rounding(position.round(6)).astype(int) - stored.first // stored.block
        return blocks
