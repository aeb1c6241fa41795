"""A range of a recording as the records of an EDF or BDF file."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S
from ictoscope.recording.formats.edf.header_writer import decimal
from ictoscope.span import Span

_BLOCK_BYTES = 4 << 20


@dataclass(frozen=True, slots=True)
class Piece:
    """Records `first` to `stop` of a stretch, counted from the stretch's start."""

    stretch: int
    first: int
    stop: int


class Cut(ABC):
    """The whole records that hold a span, out of `stretches` that each fill whole records.

    Attributes:
        record_s: A record's duration as the header says it, from which `true_s` may differ.
        notices: What could not be kept exactly. It is complete after `signals`.
    """

    def __init__(
        self, recording: Recording, stretches: Sequence[Span], span: Span, true_s: float, width: int
    ) -> None:
        self.recording, self.sample_bytes = recording, width
        self.record_s, self._true_s, self._stretches = float(decimal(true_s)), true_s, stretches
        self.notices: list[str] = []
        self.pieces = []
        for index, stretch in enumerate(stretches):
            first = math.floor(max(span.start_s - stretch.start_s, 0) / true_s + 1e-6)
            stop = math.ceil((min(span.end_s, stretch.end_s) - stretch.start_s) / true_s - 1e-6)
            if stop > first and stretch.overlaps(span):
                self.pieces.append(Piece(index, first, stop))
        if not self.pieces:
            raise IctoscopeError(f"Nothing was recorded in that part of {recording.name}.")
        if (drift_ms := abs(self.record_s / true_s - 1) * DAY_S * 1000) > 1e-4:
            self.notices.append(
                "EDF+ cannot hold this sampling rate exactly, so times drift by"
                f" {drift_ms:.2g} ms a day."
            )

    @property
    def starts_s(self) -> Floats:
        """When each record begins, in the recording's own time; to 0.1 µs, as EDF+ counts."""
        return np.concatenate([
            round(self._stretches[piece.stretch].start_s + piece.first * self._true_s, 7)
            + np.arange(piece.stop - piece.first) * self.record_s
            for piece in self.pieces
        ])  # fmt: skip

    @property
    def span(self) -> Span:
        starts_s = self.starts_s
        return Span(float(starts_s[0]), float(starts_s[-1] + self.record_s))

    def blocks(self, first: int, stop: int) -> Iterator[Integers]:
        """The signals' bytes in the cut's records `first` to `stop`: (records, bytes) at a time."""
        before = 0
        for piece in self.pieces:
            low = piece.first + max(first - before, 0)
            high = min(piece.first + stop - before, piece.stop)
            before += piece.stop - piece.first
            yield from map(self._records, self._divided(Piece(piece.stretch, low, high)))

    def _divided(self, piece: Piece) -> Iterator[Piece]:
        samples = sum(channel.rate_hz for channel in self.recording.channels) * self.record_s
        stride = max(int(_BLOCK_BYTES / (4 * samples)), 1)
        for base in range(piece.first, piece.stop, stride):
            yield Piece(piece.stretch, base, min(base + stride, piece.stop))

    @abstractmethod
    def signals(self) -> list[dict[str, str]]:
        """Each signal's header fields. Ask once, after the blocks, whose samples they must hold."""

    @abstractmethod
    def _records(self, piece: Piece) -> Integers: ...


def packed(digital: Integers, width: int) -> Integers:
    words = np.ascontiguousarray(digital, "<i4").view(np.uint8).reshape(len(digital), -1, 4)
    return words[:, :, :width].reshape(len(digital), -1)
