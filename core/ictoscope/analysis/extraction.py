"""A detector's features over a recording, a chunk at a time."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain, pairwise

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
from ictoscope.span import Span

_CHUNK_SAMPLES = 1_500_000  # over all channels: five minutes of a clinical montage
_CACHED_BYTES_PER_S = 400  # of a channel; larger features would crowd all else out of the cache
_FAULTS = "faults-"  # and the lap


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
        self.detector, self.framing = detector, detector.framing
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
        self._lay_out(recording)
        self._cache = cache
        self.usability = Usability(recording.channels, self.derivations, self.framing)
        self._threads = threads
        self._has_room: bool | None = None  # in the cache; asked when the first entry is missing

    def extend(self, recording: Recording) -> None:
        """Go on with the same recording, now longer."""
        self._lay_out(recording)
        self._cache = None  # its entries are of the shorter recording

    def _lay_out(self, recording: Recording) -> None:
        self.recording, self._mixer = recording, Mixer(recording, self.derivations)
        self.steps = [
            recording.length(segment, self.framing.rate_hz) // self.framing.step
            for segment in range(len(recording.segments))
        ]
        self.all_steps = sum(self.steps)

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
        if first or not self._cache_of_features:
            yield from self._extracted(segment, first, stop)
            return
        for block in self.features(segment):
            if first < stop:
                yield block[: stop - first]
            first += len(block)

    def features(self, segment: int) -> Iterator[Floats]:
        """Consecutive results of the detector's `extract`, over one gap-free segment."""
        extracted = partial(self._extracted, segment, 0, self.steps[segment])
        if cache := self._cache_of_features:
            return self._cached(cache, "features", self.identity, segment, extracted)
        return extracted()

    def condensed(self, segment: int, first: int = 0) -> Iterator[Floats]:
        """The features after the detector's `condense`: what it is fitted on, and scores.

        From a later `first` step on, they are those of a segment that would begin there.
        """

        def condensed() -> Iterator[Floats]:
            features = self.features_between(segment, first, self.steps[segment])
            return self.detector.condense(features, self.inputs)

        if self._cache and not first and self.detector.condenses_with:
            return self._cached(self._cache, "condensed", self._of_condensed, segment, condensed)
        return condensed()

    @property
    def _cache_of_features(self) -> Cache | None:
        """None where they are too large, or where what is condensed from them is kept instead."""
        if not self._cache or self.detector.condenses_with:
            return None
        return self._cache if self._probe.nbytes <= _CACHED_BYTES_PER_S * self._channel_s else None

    @cached_property
    def _of_condensed(self) -> str:
        return digest(self.identity, digest_of_state(self.detector.condenses_with or {}))

    def _cached(
        self,
        cache: Cache,
        name: str,
        facts: str,
        segment: int,
        compute: Callable[[], Iterator[Floats]],
    ) -> Iterator[Floats]:
        """A segment's stream from the cache, or else computed and kept, with its faults."""
        own, done = self.recording.segments[segment], 0
        span = Span(own.start_s, own.end_s + GUARD_S)  # so that its growth is noticed
        with suppress(KeyError):
            for member, array in cache.read(name, (facts, segment), span):
                if member.startswith(_FAULTS):
                    lap = int(member.removeprefix(_FAULTS))
                    self.usability.faulty_s.setdefault(segment, {})[lap] = array.copy()
                else:
                    done += len(array)
                    yield array
            return

        self.usability.faulty_s.pop(segment, None)
        blocks = (block for block in compute() if len(block))
        if (opening := next(blocks, None)) is None:
            return
        if self._has_room is None:
            self._has_room = cache.make_room(opening[:1].nbytes * sum(self.steps[segment:]))
        members = self._with_faults(segment, chain([opening], blocks))
        if self._has_room:
            members = cache.written(name, (facts, segment), members, span)
        for member, array in members:
            # Of an entry that was damaged partway, the first steps have been given already.
            if not member.startswith(_FAULTS) and (done := done - len(array)) < 0:
                yield array[done:]
                done = 0

    def _with_faults(self, segment: int, blocks: Iterator[Floats]) -> Iterator[Named]:
        """Each lap's faults come before its last block, so they are there when it is scored."""
        usability, done = self.usability, 0
        for number, block in enumerate(blocks):
            lap, done = done // usability.lap_steps, done + len(block)
            ended = math.inf if done == self.steps[segment] else done // usability.lap_steps
            counted = usability.laps_s(segment).items() if ended > lap else ()
            yield from ((f"{_FAULTS}{each}", s) for each, s in counted if lap <= each < ended)
            yield str(number), block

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
        def extract(ends: tuple[int, int]) -> Floats:
            return self.detector.extract(self.chunk(segment, *ends))

        return in_order(extract, self._ends_of_chunks(first, stop), self._threads)

    def _ends_of_chunks(self, first: int, stop: int) -> list[tuple[int, int]]:
        """The same wherever a pass begins, so that even the rounding is the same."""
        size = self._chunk_steps
        edges = [first, *range(first - first % size + size, stop, size), stop]
        return list(pairwise(edges)) if first < stop else []

    def chunks(self, segment: int, first: int = 0, stop: int | None = None) -> Iterator[Chunk]:
        stop = self.steps[segment] if stop is None else stop
        for ends in self._ends_of_chunks(first, stop):
            yield self.chunk(segment, *ends)

    def chunk(self, segment: int, first: int, stop: int) -> Chunk:
        framing = self.framing
        low, high = first * framing.step - framing.before, stop * framing.step + framing.after
        guard = math.ceil(GUARD_S * framing.rate_hz)
        fetched = self._mixer.fetch(segment, framing.rate_hz, low - guard, high + guard)
        samples = self._mixer.mix(fetched, framing.rate_hz, low, high)
        return Chunk(samples, self.usability.judge(fetched, segment, first, stop), self.inputs)

    @property
    def warnings(self) -> list[str]:
        """The faulty channels in what has been read so far."""
        return self.usability.warnings
