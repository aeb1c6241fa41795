"""A detector's features over a recording, a chunk at a time."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from ictoscope.analysis.cache import Cache, Named, digest, digest_of_state
from ictoscope.analysis.input_channels import Reach, select
from ictoscope.analysis.threads import in_order
from ictoscope.analysis.usability import GUARD_S, Usability
from ictoscope.arrays import Floats
from ictoscope.detectors.contract import Chunk, Detector, Inputs
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.resampling import Resampler

_CHUNK_SAMPLES = 1_500_000  # over all channels: five minutes of a clinical montage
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
        threads: int = 1,
        reach: Reach | None = None,  # in place of the detector's own
        known: Collection[str] = (),  # the channels that it was trained on
    ) -> None:
        self.recording, self.detector, self.framing = recording, detector, detector.framing
        selection = select(recording, detector, bad, reach or Reach.of(detector), known)
        self.derivations, self.omitted = selection.derivations, selection.omitted
        names = selection.names
        sources = [recording.channels[s] for each in self.derivations for s in each.sources]
        rates_hz = [channel.rate_hz for channel in sources]
        in_microvolts = all(channel.in_microvolts for channel in sources)
        self.inputs = Inputs(names, min(rates_hz) / 2, in_microvolts, selection.further)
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
        self._usability = Usability(recording.channels, self.derivations, self.framing)
        self._threads = threads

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
        if not self._cache or first:
            yield from self._extracted(segment, first, stop)
            return
        for block in self.features(segment):
            if first < stop:
                yield block[: stop - first]
            first += len(block)

    def features(self, segment: int) -> Iterator[Floats]:
        """Consecutive results of the detector's `extract`, over one gap-free segment."""

        def extracted() -> Iterator[Floats]:
            return self._extracted(segment, 0, self.steps[segment])

        if self._cache and self._probe.nbytes <= _CACHED_BYTES_PER_S * self._channel_s:
            return self._cached(self._cache, "features", self.identity, segment, extracted)
        return extracted()

    def condensed(self, segment: int) -> Iterator[Floats]:
        """The features after the detector's `condense`: what it is fitted on, and scores."""

        def condensed() -> Iterator[Floats]:
            return self.detector.condense(self.features(segment), self.inputs)

        if self._cache and (state := self.detector.condenses_with):
            facts = digest(self.identity, digest_of_state(state))
            return self._cached(self._cache, "condensed", facts, segment, condensed)
        return condensed()

    def _cached(
        self,
        cache: Cache,
        name: str,
        facts: str,
        segment: int,
        compute: Callable[[], Iterator[Floats]],
    ) -> Iterator[Floats]:
        """A segment's stream from the cache, or else computed and kept, with its faults."""
        faulty_s, done = self._usability.faulty_s, 0
        with suppress(KeyError):
            for member, array in cache.read(name, (facts, segment)):
                if member == _FAULTS:
                    faulty_s[segment] = array.copy()
                else:
                    done += len(array)
                    yield array
            return

        def members() -> Iterator[Named]:
            faulty_s.pop(segment, None)
            yield from ((str(number), block) for number, block in enumerate(compute()))
            if segment in faulty_s:
                yield _FAULTS, faulty_s[segment]

        for member, array in cache.written(name, (facts, segment), members()):
            # Of an entry that was damaged partway, the first steps have been given already.
            if member != _FAULTS and (done := done - len(array)) < 0:
                yield array[done:]
                done = 0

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

    def _extracted(self, segment: int, first: int, stop: int) -> Iterator[Floats]:
        def extract(low: int) -> Floats:
            return self.detector.extract(
                self.chunk(segment, low, min(low + self._chunk_steps, stop))
            )

        return in_order(extract, range(first, stop, self._chunk_steps), self._threads)

    def chunks(self, segment: int, first: int = 0, stop: int | None = None) -> Iterator[Chunk]:
        stop = self.steps[segment] if stop is None else stop
        for low in range(first, stop, self._chunk_steps):
            yield self.chunk(segment, low, min(low + self._chunk_steps, stop))

    def chunk(self, segment: int, first: int, stop: int) -> Chunk:
        framing = self.framing
        low, high = first * framing.step - framing.before, stop * framing.step + framing.after
        guard = math.ceil(GUARD_S * framing.rate_hz)
        fetched = self._mixer.fetch(segment, framing.rate_hz, low - guard, high + guard)
        samples = self._mixer.mix(fetched, framing.rate_hz, low, high)
        return Chunk(samples, self._usability.judge(fetched, segment, first, stop), self.inputs)

    @property
    def warnings(self) -> list[str]:
        """The faulty channels in what has been read so far."""
        return self._usability.warnings
