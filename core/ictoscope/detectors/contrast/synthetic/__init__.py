"""Synthetic artefacts, normal rhythms and discharges, which training adds to real EEG.

Each waveform is drawn afresh, at `RATE_HZ`, in units of the background's standard deviation.
"""

from collections.abc import Callable

from numpy.random import Generator

from ictoscope.arrays import Floats
from ictoscope.detectors.contrast.synthetic import artefacts, brain

Pattern = Callable[[Generator, int, int], Floats]  # (random numbers, channels, samples)

_OFTEN: dict[Pattern, int] = {
    artefacts.muscle: 3,
    artefacts.chewing: 2,
    artefacts.blinks: 1,
    artefacts.flutter: 1,
    artefacts.pops: 1,
    artefacts.loose: 1,
    artefacts.movement: 1,
    artefacts.jolts: 2,
    artefacts.rocking: 2,
    artefacts.heartbeat: 1,
    artefacts.machine: 1,
    artefacts.interference: 1,
    artefacts.cautery: 1,
    brain.alpha: 4,
    brain.spindles: 1,
    brain.slow_waves: 2,
    brain.drowsiness: 2,
    brain.arousal: 1,
    brain.flashes: 1,
}
NOT_SEIZURES = tuple(pattern for pattern, times in _OFTEN.items() for _ in range(times))
