"""A recording of some format other than EDF, held in memory."""

from datetime import datetime

import numpy as np

from ictoscope.recording.base import Recording
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.span import Span


class MemoryRecording(Recording):
    """`samples` are (channels, samples). `stretches` are each a start and a number of samples."""

    def __init__(self, samples=None, rate_hz=64, stretches=None, markers=(), **more):
        self.samples = np.asarray(np.zeros((1, 640)) if samples is None else samples, np.float32)
        stretches = stretches or [(0, self.samples.shape[1])]
        self._firsts = np.cumsum([0, *(count for _, count in stretches)])
        self._held = list(markers)
        labels = ["Cz", "Pz", "Fz", "Oz"][: len(self.samples)]
        usual = {
            "path": None,
            "start": datetime(2021, 3, 17, 9, 41, 7),
            "channels": [Channel(label, rate_hz, MICROVOLTS) for label in labels],
            "segments": [Span(start_s, start_s + count / rate_hz) for start_s, count in stretches],
        }
        super().__init__(**usual | more)

    def _read(self, segment, channels, first, stop):
        before = self._firsts[segment]
        return self.samples[list(channels), before + first : before + stop]

    def _scan_annotations(self, progress):
        return self._held, []
