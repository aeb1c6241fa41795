"""The rhythms in any stretch of any montage, set against each channel's own background.

The background is a few dozen windows from the minutes around, so a stretch is done quickly enough
to come with its page, and a second gives the same whichever stretch it is part of.
"""

import math
import threading
from collections.abc import Iterator, Sequence

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import IctoscopeError
from ictoscope.features.band_rhythms import (
    CONTEXT,
    HISTORY,
    RATE_HZ,
    STEP,
    WINDOW,
    Level,
    Rhythms,
    Windows,
    find_rhythms,
    highest_hz,
    usual_level,
    windows_of,
)
from ictoscope.recording.base import Recording
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.span import Span

STEP_S = STEP / RATE_HZ

_PROBES = 48  # windows that make a background
_PROBE_SPACING = (2, 30)  # steps: the least, in a short recording, and the most
_LEVEL_STEPS = 120  # that share one background
_KEPT_LEVELS = 8
_PIECE_WINDOWS = 3000  # over all channels, at a time


class RhythmFinder:
    """The rhythms of some derivations. It keeps their background, and any thread may call it."""

    def __init__(self, recording: Recording, derivations: Sequence[Derivation]) -> None:
        self._recording, self._channels = recording, len(derivations)
        self._mixer = Mixer(recording, derivations)
        segments = range(len(recording.segments))
        steps = [math.ceil(recording.length(each, RATE_HZ) / STEP) for each in segments]
        # Recorded steps are counted through, so the background takes no notice of gaps.
        self._firsts = np.cumsum([0, *steps])
        rates_hz = [min(recording.channels[s].rate_hz for s in d.sources) for d in derivations]
        self._background = _Background(self._mixer, self._firsts, highest_hz(np.array(rates_hz)))

    def rhythms(self, span: Span, context: int = 0) -> Iterator[tuple[float, Rhythms]]:
        """Each gap-free part's start, and its steps with `context` more on either side."""
        for segment in self._recording.segments_in(span):
            origin_s = self._recording.segments[segment].start_s
            count = int(self._firsts[segment + 1] - self._firsts[segment])
            first = max(math.floor((span.start_s - origin_s) / STEP_S), 0)
            if first < (stop := min(math.ceil((span.end_s - origin_s) / STEP_S), count)):
                steps = range(first - context, stop + context)
                yield origin_s + first * STEP_S, self._rhythms(segment, steps)

    def _rhythms(self, segment: int, steps: range) -> Rhythms:
        pieces, size = [], max(_PIECE_WINDOWS // self._channels, 6 * CONTEXT)
        for first in steps[::size]:
            low, high = first - CONTEXT, min(first + size, steps.stop) + CONTEXT
            samples = _samples(self._mixer, segment, low, high)
            counted = self._firsts[segment] + np.arange(low, high)
            inside = counted.clip(self._firsts[segment], self._firsts[segment + 1] - 1)
            blocks, own = np.unique(inside // _LEVEL_STEPS, return_inverse=True)
            levels = zip(*map(self._background.level, blocks.tolist()), strict=True)
            level = Level(*(np.array(each)[own] for each in levels))
            level.power[counted != inside] = np.inf  # a mirror image would make noise seem to last
            with np.errstate(all="ignore"):  # a damaged file may hold any number
                pieces.append(find_rhythms(windows_of(samples), level))
        return Rhythms(*map(np.concatenate, zip(*pieces, strict=True)))


class _Background:
    """Each block's usual level, from the nearest probes. Only the last few blocks' are kept."""

    def __init__(self, mixer: Mixer, firsts: Integers, most_hz: Floats) -> None:
        self._mixer, self._firsts, self._most_hz = mixer, firsts, most_hz
        self._probes: dict[int, Windows] = {}
        self._levels: dict[int, Level] = {}
        self._lock = threading.Lock()

    def level(self, block: int) -> Level:
        with self._lock, np.errstate(all="ignore"):
            if block not in self._levels:
                places = self._places(block)
                probes = self._probes | self._read([p for p in places if p not in self._probes])
                self._probes = {place: probes[place] for place in places}
                windows = Windows(*map(np.array, zip(*self._probes.values(), strict=True)))
                self._levels = dict(list(self._levels.items())[-_KEPT_LEVELS:])
                self._levels[block] = usual_level(windows, self._most_hz)
            return self._levels[block]

    def _places(self, block: int) -> range:
        steps = int(self._firsts[-1])
        spacing = int(np.clip(steps // _PROBES, *_PROBE_SPACING))
        places = range(0, steps, spacing)
        first = round((block + 0.5) * _LEVEL_STEPS / spacing) - _PROBES // 2
        return places[max(min(first, len(places) - _PROBES), 0) :][:_PROBES]

    def _read(self, places: list[int]) -> dict[int, Windows]:
        samples = []
        for place in places:
            segment = int(self._firsts.searchsorted(place, side="right")) - 1
            step = place - int(self._firsts[segment])
            try:
                samples.append(_samples(self._mixer, segment, step, step + 1))
            except IctoscopeError:  # damage elsewhere must not cost a sound page: it counts as flat
                samples.append(np.zeros((len(self._most_hz), HISTORY + WINDOW), np.float32))
        together = windows_of(np.concatenate(samples)) if samples else ()
        apart = (each.reshape(len(places), len(self._most_hz), -1) for each in together)
        return dict(zip(places, map(Windows._make, zip(*apart, strict=True)), strict=True))


def _samples(mixer: Mixer, segment: int, first: int, stop: int) -> Floats:
    """A window is centred on its step, so that a mark begins with its rhythm and not after it."""
    reach = (WINDOW - STEP) // 2
    return mixer.read(segment, RATE_HZ, first * STEP - reach - HISTORY, stop * STEP + reach)
