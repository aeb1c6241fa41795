"""Whether some channel holds a new rhythm that lasts, as a reader asks before calling a seizure.

The networks learn from every second of a seizure, its ragged ones too, so they also suspect muscle,
jolts and arousals. A candidate must therefore begin near a rhythm, and may then go on without one.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contrast.background import WARM_UP_S
from ictoscope.detectors.contrast.tuning import Tuning
from ictoscope.features.rhythm import BANDS, FEATURES

_HELD_S = 3  # in one channel and one narrow band
_RECENT_S = 4  # for which that counts
_BELOW, _ABOVE = (np.pad(np.arange(BANDS), 2, mode="reflect")[k : k + BANDS] for k in (0, 4))


class RhythmWatch:
    """Follows one stretch."""

    def __init__(self, tuning: Tuning, channels: int) -> None:
        self._tuning, self._step = tuning, 0
        self._peaks = np.zeros((_HELD_S + _RECENT_S - 2, channels, BANDS - 1), bool)

    def rhythmic(self, inputs: Floats) -> Mask:
        """For the network's inputs of the stretch's next steps."""
        tuning = self._tuning
        over_quiet, over_usual, own = (inputs[..., k * FEATURES :][..., :BANDS] for k in range(3))
        risen = over_usual > tuning.rhythm_rise
        # The opening is its own background, and a seizure may fill most of it.
        opening = slice(max(WARM_UP_S - self._step, 0))
        risen[opening] = over_quiet[opening] > tuning.rhythm_rise
        peaks = risen & (own - (own[..., _BELOW] + own[..., _ABOVE]) / 2 > tuning.rhythm_peak)
        peaks = np.concatenate([self._peaks, peaks[..., 1:]])  # the lowest band is mostly drift
        self._peaks, self._step = peaks[len(inputs) :], self._step + len(inputs)
        steps = len(peaks) - _HELD_S + 1
        held = np.logical_and.reduce([peaks[k : k + steps] for k in range(_HELD_S)])
        return np.asarray(sliding_window_view(held.any(axis=(1, 2)), _RECENT_S).any(axis=1))


def held_back(logits: Floats, rhythmic: Mask, tuning: Tuning) -> Floats:
    """`logits` count from the threshold. Only a very high one passes it without a rhythm."""
    lowered = np.maximum(np.minimum(logits, tuning.ragged), logits - tuning.ragged_cost)
    return np.where(rhythmic, logits, lowered)
