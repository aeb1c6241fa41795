"""What is usual for each channel of this recording, and how far a step stands out from it."""

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.features.rhythm import BANDS, FEATURES, LEVELS

WARM_UP_S = 120  # a stretch's first background is taken from this much of it, looking ahead
REFRESH_S = 15
INPUTS = 3 * FEATURES
INPUT_LIMIT = 6.0

_SPACING_S = 3  # windows last 4 s, so the steps between these add little
MEMORY_S = 300
_REMEMBERED = MEMORY_S // _SPACING_S
_FEWEST = 5  # remembered steps
_QUANTILES = (0.2, 0.75)  # the low one is still background in a clip that is mostly seizure
RECOVERY_S = 10  # a seizure's pauses and its immediate aftermath are not background either
_LONGEST_SEIZURE_S = 45 * 60  # what lasts longer becomes the new background


class Background:
    """Quantiles of each feature over the last five minutes that did not look like a seizure."""

    def __init__(self, opening: Floats) -> None:
        """Start from the features (steps, channels, FEATURES) of a stretch's first steps."""
        spaced = opening[::_SPACING_S].transpose(1, 2, 0)
        # A ring of the remembered steps, then the opening's that are still to be observed.
        empty = np.full((*spaced.shape[:2], _REMEMBERED), np.nan, np.float32)
        self._memory = np.concatenate([empty, spaced], axis=-1)
        self._remembered, self._provisional = 0, spaced.shape[-1]
        self._step = 0
        self._last_alarm = -RECOVERY_S - 1
        self._last_calm = 0
        self.refresh()

    def observe(self, features: Floats, alarming: Mask) -> None:
        """Take the stretch's next steps, once it is known which of them look like a seizure."""
        for row, alarm in zip(features, alarming.tolist(), strict=True):
            step, self._step = self._step, self._step + 1
            if alarm:
                self._last_alarm = step
            calm = step - self._last_alarm > RECOVERY_S
            if calm:
                self._last_calm = step
            if step % _SPACING_S:
                continue
            needed = False
            if self._provisional:
                self._memory[..., -self._provisional] = np.nan
                self._provisional -= 1
                needed = self._provisional + self._remembered < _FEWEST
            if calm or needed or step - self._last_calm > _LONGEST_SEIZURE_S:
                self._memory[..., self._remembered % _REMEMBERED] = row
                self._remembered += 1

    def refresh(self) -> None:
        """Bring the quantiles up to date with what has been observed."""
        ranked = self._memory[..., : None if self._provisional else _REMEMBERED].copy()
        ranked.sort()  # NaN goes last
        counts = np.isfinite(ranked[:, 0]).sum(axis=1)
        channels = np.arange(len(ranked))
        self._low, self._high = (
            ranked[channels, :, (quantile * counts).astype(int)] for quantile in _QUANTILES
        )

    def usual(self) -> Floats:
        """The network's inputs for one step of this background itself."""
        return self.contrast((self._low + self._high)[None] / 2)

    def contrast(self, features: Floats) -> Floats:
        """The network's inputs (steps, channels, INPUTS), none of which depends on gain."""
        own = features.copy()
        own[..., :LEVELS] -= features[..., :BANDS].mean(axis=-1, keepdims=True)
        inputs = np.concatenate([features - self._low, features - self._high, own], axis=-1)
        # A channel with no background yet stands out from nothing.
        inputs[np.isnan(inputs)] = 0
        return inputs.clip(-INPUT_LIMIT, INPUT_LIMIT, out=inputs)
