"""Samples stored as frames of one integer for each channel."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.formats.unchanged_file import opened, read_at

_READ_BYTES = 4 << 20


@dataclass(frozen=True, slots=True)
class Interleaved:
    """An unsigned type has its zero in the middle of its range.

    Attributes:
        width: The integers in a frame, which may have more than there are channels.
        blocks: The position in the file and the number of frames of each run of them.
        gains: For each channel, the microvolts in one step.
    """

    path: Path
    dtype: str
    width: int
    blocks: Sequence[tuple[int, int]]
    gains: Sequence[float]

    @property
    def files(self) -> Sequence[Path]:
        return [self.path]

    def channels(self, labels: Sequence[str], rate_hz: float) -> list[Channel]:
        top = 2.0 ** (8 * np.dtype(self.dtype).itemsize - 1)
        return [
            Channel(label, rate_hz, MICROVOLTS, (-top * step, (top - 1) * step), step)
            for label, step in zip(labels, map(abs, self.gains), strict=True)
        ]

    def read(self, channels: Sequence[int], first: int, stop: int) -> Floats:
        dtype, wanted = np.dtype(self.dtype), list(channels)
        frame_bytes, before = dtype.itemsize * self.width, 0
        stride = max(_READ_BYTES // frame_bytes, 1)
        values = np.empty((len(wanted), stop - first))
        with opened(self.path, self.path.name) as stream:
            for position, frames in self.blocks:
                for low in range(max(first, before), min(stop, before + frames), stride):
                    count = min(low + stride, stop, before + frames) - low
                    place = position + (low - before) * frame_bytes
                    stored = read_at(stream, place, count * frame_bytes, self.path.name)
                    table = np.frombuffer(stored, dtype).reshape(count, self.width)
                    values[:, low - first : low - first + count] = table[:, wanted].T
                before += frames
        if dtype.kind == "u":
            values -= 2 ** (8 * dtype.itemsize - 1)
        values *= np.take(self.gains, wanted)[:, None]
        return values
