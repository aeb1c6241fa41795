"""A higher bar for a recording whose ordinary background already looks a little like a seizure."""

from collections import deque

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.contrast.background import MEMORY_S, RECOVERY_S, REFRESH_S
from ictoscope.detectors.contrast.stream import SILENT_LOGIT
from ictoscope.detectors.contrast.tuning import Tuning

_PRESUMED_CALM_S = 30  # a seizure at a stretch's start must not raise its own bar


class Unrest:
    """Follows a quantile of the general model's logits outside seizures, along one stretch."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._recent = deque([tuning.calm] * _PRESUMED_CALM_S, MEMORY_S)
        self._step = 0
        self._last_alarm = -RECOVERY_S - 1
        self._rise = 0.0

    def discounted(self, logits: Floats) -> Floats:
        """The stretch's next logits, less what is usual for it."""
        tuning, rises = self._tuning, []
        for logit in logits.tolist():
            if self._step % REFRESH_S == 0:
                usual = _quantile(sorted(self._recent), tuning.usual_share)
                self._rise = min(max(usual - tuning.calm, 0), tuning.most_rise)
            if logit - self._rise > tuning.alarm:
                self._last_alarm = self._step
            if self._step - self._last_alarm > RECOVERY_S and logit > SILENT_LOGIT:
                self._recent.append(logit)
            self._step += 1
            rises.append(self._rise)
        return logits - np.array(rises, np.float32)


def _quantile(ranked: list[float], share: float) -> float:
    """As NumPy's, whose overhead is several times this."""
    below, part = divmod(share * (len(ranked) - 1), 1)
    low, high = ranked[int(below)], ranked[min(int(below) + 1, len(ranked) - 1)]
    return low + part * (high - low)
