"""Scores in the cache, a few hours to an entry, so that a pass can go on where one has stopped.

A detector's stream cannot be stored. It is begun again somewhat earlier, and taken up only once it
has given the kept scores for longer than it can remember: from there on, it is the same stream.
"""

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ictoscope.analysis.cache import SCORES, Cache, digest, digest_of_detector
from ictoscope.analysis.extraction import Extraction
from ictoscope.arrays import Floats
from ictoscope.detectors import registry
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.span import Span

_LAPS_A_PIECE = 4
_EDGE_S = 30.0  # more than any filter, or any fault's guard, reaches
_RELATIVE, _ABSOLUTE = 1e-4, 1e-6  # rounding, where the kept scores came from other chunks


class _Lap(NamedTuple):
    segment: int
    number: int  # in the segment
    first: int  # its steps, counted through all segments
    stop: int
    needs_s: float  # its scores depend on nothing later


class KeptScores:
    """For one pass: `read` to its end, then `add` all that follows, and `write` now and then.

    Attributes:
        done: The steps that have been read or added.
    """

    def __init__(self, extraction: Extraction) -> None:
        self._extraction, detector = extraction, extraction.detector
        self._facts = digest(extraction.identity, extraction.inputs, digest_of_detector(detector))
        self._lap_steps = extraction.usability.lap_steps
        self.done = 0
        self._next = 0  # the first piece that the cache lacks, or has outdated
        self._unwritten: list[ScoreBlock] = []  # from that piece's beginning
        self._read: list[Floats] = []  # the `_signature` of each block

    def read(self, cache: Cache, *, growing: bool = False) -> Iterator[ScoreBlock]:
        """The scores from the start that still hold. With `growing`, those that always will."""
        recalled_s = self._extraction.usability.recalled_s
        for number, laps in enumerate(self._pieces()):
            if not (kept := cache.recall(SCORES, (self._facts, number), _basis(laps))):
                return
            known_s = min(kept.known_s, cache.recording.duration_s if growing else math.inf)
            if not (sound := [lap for lap in laps if lap.needs_s <= known_s]):
                return
            arrays, steps = kept.arrays, sound[-1].stop - sound[0].first
            for place, seconds in zip(arrays["faulty"].tolist(), arrays["faults"], strict=True):
                if place < len(sound):
                    recalled_s.setdefault(laps[place].segment, {})[laps[place].number] = seconds
            block = ScoreBlock(arrays["overall"][:steps], arrays["tracks"][:steps])
            self._read.append(_signature(block))
            self.done += steps
            yield block
            if sound != laps:
                self._unwritten = [block]
                return
            self._next += 1

    def add(self, block: ScoreBlock) -> None:
        self._unwritten.append(block)
        self.done += len(block.overall)

    def write(self, cache: Cache, *, ended: bool = False) -> None:
        """The pieces that the pass has left behind, and the last one if it has `ended`."""
        if not (ended or self.done > (self._next + 1) * _LAPS_A_PIECE * self._lap_steps):
            return
        usability = self._extraction.usability
        for laps in self._pieces()[self._next :]:
            final = laps[-1].stop < self.done and laps[-1].needs_s <= cache.recording.duration_s
            if not (final or ended):
                return
            overall, tracks = (
                np.concatenate(each, dtype=np.float32)
                for each in zip(*self._unwritten, strict=True)
            )
            counted = (usability.laps_s(lap.segment).get(lap.number) for lap in laps)
            faults = {place: each for place, each in enumerate(counted) if each is not None}
            steps = laps[-1].stop - laps[0].first
            arrays = {"overall": overall[:steps], "tracks": tracks[:steps]}
            arrays |= {"faulty": np.array([*faults], int), "faults": np.array([*faults.values()])}
            cache.save(SCORES, (self._facts, self._next), arrays, _basis(laps))
            self._unwritten = [ScoreBlock(overall[steps:], tracks[steps:])]
            self._next += 1

    def resumed(
        self, steps: int, score_from: Callable[[int], Iterator[ScoreBlock]]
    ) -> Iterator[ScoreBlock]:
        """What follows the last `steps` that were read, which are all that their segment has had.

        `score_from` scores that segment as if it began at a step. Its replay yields empty blocks.
        """
        kept = np.concatenate(self._read)[-steps:]
        proof = self._proof(kept[:, 0])
        warm_up = self._lap_steps
        while True:
            first = max(steps - proof - warm_up, 0) // self._lap_steps * self._lap_steps
            stream, replayed, wanted = score_from(first), [], steps - first
            for overall, tracks in stream:
                replayed.append(_signature(ScoreBlock(overall[:wanted], tracks[:wanted])))
                if (wanted := wanted - len(overall)) < 0:
                    break
                yield ScoreBlock(overall[:0], tracks[:0])
            again = np.concatenate(replayed)[-proof:]
            if not first or np.allclose(again, kept[-proof:], _RELATIVE, _ABSOLUTE):
                yield ScoreBlock(overall[wanted:], tracks[wanted:])
                yield from stream
                return
            del stream  # which ends its threads
            warm_up *= 4

    def _proof(self, overall: Floats) -> int:
        """How many of the last steps must come out the same. Memory stands still in a seizure."""
        detector = self._extraction.detector
        calm = (overall > 0) & (overall < detector.rule.threshold * detector.rule.sustain)
        needed = math.ceil(registry.MEMORY_S / detector.framing.step_s)
        if not registry.forgets(detector) or calm.sum() < needed:
            return len(overall)
        return len(overall) - int(np.flatnonzero(calm)[-needed])

    def _pieces(self) -> list[list[_Lap]]:
        """A lap stays in the same piece, however the recording grows."""
        size = _LAPS_A_PIECE * self._lap_steps
        return [list(laps) for _, laps in groupby(self._laps(), lambda lap: lap.first // size)]

    def _laps(self) -> Iterator[_Lap]:
        extraction, before = self._extraction, 0
        detector, step_s = extraction.detector, extraction.framing.step_s
        reach_s = step_s + detector.lookahead_s + detector.warm_up_s + _EDGE_S
        for segment, steps in enumerate(extraction.steps):
            start_s = extraction.recording.segments[segment].start_s
            for number, first in enumerate(range(0, steps, self._lap_steps)):
                stop = min(first + self._lap_steps, steps)
                needs_s = start_s + stop * step_s + reach_s
                yield _Lap(segment, number, before + first, before + stop, needs_s)
            before += steps


def _basis(laps: list[_Lap]) -> Span:
    return Span(0, laps[-1].needs_s)


def _signature(block: ScoreBlock) -> Floats:
    """Two numbers for each step, so that a week of many channels takes little memory."""
    return np.column_stack([block.overall, block.tracks.sum(axis=1)]).astype(np.float32)
