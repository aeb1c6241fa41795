"""What the detectors share that classify one window of one channel at a time."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import (
    Chunk,
    Detector,
    EventRule,
    Example,
    Framing,
    Inputs,
    ScoreBlock,
)
from ictoscope.detectors.published.training_windows import training_rows
from ictoscope.detectors.setting_checks import LARGEST_SEED, check_range
from ictoscope.detectors.streams import with_context
from ictoscope.errors import TrainingError
from ictoscope.features.subbands import log_line_length
from ictoscope.wording import duration

RATE_HZ = 173.61  # that of the Bonn data, on which these methods were published
_SMOOTHING_S = 4.0  # to each side
_MOST_VOTES, _CHANNELS_A_VOTE = 3, 6
_FEWEST_WINDOWS = 3  # of each class


@dataclass(kw_only=True, eq=False)
class SingleChannel(Detector):
    """A classifier of windows, applied to every channel alike, so that any montage will do.

    A channel's track is its score averaged over about 10 s. The overall score is the third highest
    track; with up to 12 usable channels it is the second highest, and with up to 6 the highest.
    """

    track_kind: ClassVar = "channels"

    seed: int = 0

    def __post_init__(self) -> None:
        check_range("seed", self.seed, 0, LARGEST_SEED)

    @property
    @abstractmethod
    def window(self) -> int:
        """In samples."""

    @property
    def step(self) -> int:
        """In samples, from one window to the next."""
        return self.window

    @abstractmethod
    def describe(self, windows: Floats) -> Floats:
        """From (windows, samples) to (windows, features), none of which is NaN."""

    @abstractmethod
    def learn(self, rows: Floats, classes: Integers) -> Self:
        """From described windows. Classes count from 0, and the highest is seizure."""

    @abstractmethod
    def seizure_score(self, rows: Floats) -> Floats:
        """From 0 to 1 for each described window; above a half, it is classed as seizure."""

    def classify(self, rows: Floats) -> Integers:
        """The class of each described window."""
        return (self.seizure_score(rows) > 0.5).astype(int)

    @property
    def framing(self) -> Framing:
        spare = self.window - self.step
        return Framing(RATE_HZ, self.step, before=spare - spare // 2, after=spare // 2)

    @property
    def rule(self) -> EventRule:
        return EventRule(min_duration_s=4.0, merge_gap_s=10.0)

    @property
    def lookahead_s(self) -> float:
        return (self.framing.after + self._reach * self.step) / RATE_HZ

    @property
    def _reach(self) -> int:
        return round(_SMOOTHING_S / self.framing.step_s)

    def cut(self, samples: Floats) -> Floats:
        """The whole windows of (channels, samples): (channels, windows, samples)."""
        return sliding_window_view(samples, self.window, axis=1)[:, :: self.step]

    def extract(self, chunk: Chunk) -> Floats:
        """(steps, channels, features): those of `describe`, and then the log line length."""
        windows = self.cut(chunk.samples).transpose(1, 0, 2).reshape(-1, self.window)
        rows = np.column_stack([self.describe(windows), log_line_length(windows)])
        features = rows.clip(-1e37, 1e37).astype(np.float32).reshape(*chunk.usable.shape, -1)
        features[~chunk.usable] = np.nan
        return features

    def fit(self, examples: Sequence[Example]) -> Self:
        seizure, others = training_rows(examples, self.seed)
        if min(len(seizure), len(others)) < _FEWEST_WINDOWS:
            needed = duration(math.ceil(_FEWEST_WINDOWS * self.framing.step_s))
            where = "in seizures" if len(seizure) < len(others) else "outside seizures"
            raise TrainingError(f"{self.name} needs at least {needed} of usable EEG {where}.")
        classes = np.repeat([0, 1], [len(others), len(seizure)])
        return self.learn(np.concatenate([others, seizure]), classes)

    def score(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[ScoreBlock]:
        reach = self._reach
        for held in with_context(map(self._by_channel, features), before=reach, after=reach):
            near = sliding_window_view(held, 2 * reach + 1, axis=0)
            known = ~np.isnan(near)
            usable = known[..., reach]
            tracks = usable * np.nansum(near, axis=2) / known.sum(axis=2).clip(1)
            votes = (-(-usable.sum(axis=1) // _CHANNELS_A_VOTE)).clip(1, _MOST_VOTES)
            yield ScoreBlock(np.sort(tracks, axis=1)[np.arange(len(tracks)), -votes], tracks)

    def _by_channel(self, block: Floats) -> Floats:
        usable = ~np.isnan(block).any(axis=2)
        scores = np.full(usable.shape, np.nan)
        scores[usable] = self.seizure_score(block[usable][:, :-1])
        return scores
