"""Which channels hold EEG at each step of a detector, and what the reader is told of the rest."""

import threading
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ictoscope.analysis.signal_faults import Fault, faults
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import Framing
from ictoscope.recording.channel import Channel
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.montages.mixing import Stored
from ictoscope.wording import duration, listed

GUARD_S = 1.0  # a fault begins or ends with a jolt, somewhere in the second beside it
LAP_S = 1800.0  # faults are counted for each such part of a segment, and a pass resumes at one
_REPORTED_S = 5.0
_COUNTING = threading.Lock()  # as an attribute, it would keep a scan from going to another process


class Usability:
    """Judges chunks, from any thread, and keeps count of their faults.

    Attributes:
        faulty_s: By segment and lap, where there are any, each stored channel's seconds of each.
        recalled_s: The same from an earlier pass. It holds, however often that lap is judged again.
    """

    def __init__(
        self, channels: Sequence[Channel], derivations: Sequence[Derivation], framing: Framing
    ) -> None:
        self._channels, self._derivations, self._framing = channels, derivations, framing
        main = {source for each in derivations if not each.further for source in each.sources}
        self._further = set(range(len(channels))) - main
        self.lap_steps = max(round(LAP_S / framing.step_s), 1)
        self.faulty_s: dict[int, dict[int, Floats]] = {}
        self.recalled_s: dict[int, dict[int, Floats]] = {}

    def laps_s(self, segment: int) -> dict[int, Floats]:
        with _COUNTING:
            return self.faulty_s.get(segment, {}) | self.recalled_s.get(segment, {})

    @property
    def warnings(self) -> list[str]:
        warnings = []
        segments = map(self.laps_s, sorted({*self.faulty_s, *self.recalled_s}))
        total_s = sum((lap for own in segments for lap in own.values()), np.zeros((len(Fault), 1)))
        for fault in (Fault.FLAT, Fault.CLIPPED, Fault.DISCONNECTED):
            if found := {c: s for c, s in enumerate(total_s[fault].tolist()) if s >= _REPORTED_S}:
                names = listed([self._channels[channel].title for channel in found])
                verb = "was {} for" if len(found) == 1 else "were {} for up to"
                warnings.append(
                    f"{names} {verb.format(fault.name.lower())} {duration(max(found.values()))},"
                    " and gave no detections then."
                )
        return warnings

    def judge(self, fetched: Sequence[Stored], segment: int, first: int, stop: int) -> Mask:
        """(steps, derivations): false wherever a step's samples come near a fault."""
        framing = self._framing
        flat: dict[int, Mask] = {}
        broken: dict[int, Mask] = {}
        edges = np.arange(first, stop + 1) * framing.step
        guard = GUARD_S * framing.rate_hz
        for stored in fetched:
            if not (found := faults(stored, self._channels, self._further)).any():
                continue
            found[stored.absent()] = Fault.NONE  # the recording's own notice tells of that
            self._count(segment, first, stop, stored, found)
            low = self._blocks(stored, edges[:-1] - framing.before - guard, np.floor)
            high = self._blocks(stored, edges[1:] + framing.after + guard, np.ceil)
            flat |= dict(
                zip(stored.channels, _any_between(found == Fault.FLAT, low, high), strict=True)
            )
            broken |= dict(
                zip(stored.channels, _any_between(found > Fault.FLAT, low, high), strict=True)
            )

        usable = np.ones((stop - first, len(self._derivations)), bool)
        at = edges * (scale := fetched[0].rate_hz / framing.rate_hz)
        for stretch in fetched[0].stretches:
            near = at[:-1] - (framing.before + guard) * scale < stretch.stop
            near &= at[1:] + (framing.after + guard) * scale > stretch.first
            for column, derivation in zip(usable.T, stretch.derivations, strict=True):
                # One flat input is no fault: the reference electrode is often stored as zeros.
                if all(source in flat for source in derivation.sources):
                    column &= ~(near & np.all([flat[s] for s in derivation.sources], axis=0))
                for source in broken.keys() & derivation.sources:
                    column &= ~(near & broken[source])
        return usable

    def _count(self, segment: int, first: int, stop: int, stored: Stored, found: Integers) -> None:
        laps = range(first // self.lap_steps, (stop - 1) // self.lap_steps + 1)
        steps = (np.arange(laps.start, laps.stop + 1) * self.lap_steps).clip(first, stop)
        edges = self._blocks(stored, steps * self._framing.step, np.ceil)
        with _COUNTING:
            own = self.faulty_s.setdefault(segment, {})
            for lap, (low, high) in zip(laps, pairwise(edges), strict=True):
                seconds = own.setdefault(lap, np.zeros((len(Fault), len(self._channels))))
                for fault in Fault:
                    blocks = (found[:, low:high] == fault).sum(axis=1)
                    seconds[fault, stored.channels] += blocks * stored.block / stored.rate_hz

    def _blocks(self, stored: Stored, samples: Floats | Integers, rounding: np.ufunc) -> Integers:
        """From samples at the detector's rate to blocks of `stored`."""
        position = samples / self._framing.rate_hz * stored.rate_hz / stored.block
        blocks: Integers = rounding(position.round(6)).astype(int) - stored.first // stored.block
        return blocks


def _any_between(hits: Mask, low: Integers, high: Integers) -> Mask:
    before = np.pad(np.cumsum(hits, axis=1), ((0, 0), (1, 0)))
    return before.take(high, axis=1, mode="clip") > before.take(low, axis=1, mode="clip")
