"""A higher bar for a recording whose ordinary background already looks a little like a seizure."""

from collections import deque
from statistics import median

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.contrast.background import MEMORY_S, RECOVERY_S, REFRESH_S
from ictoscope.detectors.contrast.stream import ALARM_LOGIT, SILENT_LOGIT

_CALM_LOGIT = -3.0  # the general model's usual logit is below this in most recordings
_MOST_RISE = 2.0  # so that a clear seizure is found however restless the background
_PRESUMED_CALM_S = 30  # a seizure at a stretch's start must not raise its own bar


class Unrest:
    """Follows the median of the general model's logits outside seizures, along one stretch."""

    def __init__(self) -> None:
        self._recent = deque([_CALM_LOGIT] * _PRESUMED_CALM_S, MEMORY_S)
        self._step = 0
        self._last_alarm = -RECOVERY_S - 1
        self._rise = 0.0

    def discounted(self, logits: Floats) -> Floats:
        """The stretch's next logits, less what is usual for it."""
        rises = []
        for logit in logits.tolist():
            if self._step % REFRESH_S == 0:
                self._rise = min(max(median(self._recent) - _CALM_LOGIT, 0), _MOST_RISE)
            if logit - self._rise > ALARM_LOGIT:
                self._last_alarm = self._step
            if self._step - self._last_alarm > RECOVERY_S and logit > SILENT_LOGIT:
                self._recent.append(logit)
            self._step += 1
            rises.append(self._rise)
        return logits - np.array(rises, np.float32)
