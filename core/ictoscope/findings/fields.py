"""The voltage over the scalp at one moment, against the average of the electrodes."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ictoscope.analysis.signal_faults import faults
from ictoscope.arrays import Floats, Mask
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import MICROVOLTS
from ictoscope.recording.electrodes import EARS, is_scalp
from ictoscope.recording.filters import Filters
from ictoscope.recording.montages.derivation import (
    Derivation,
    commonest_unit,
    derive,
    joined_electrodes,
)
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.montages.montage import AVERAGE, Montage
from ictoscope.recording.montages.obstacles import obstacle
from ictoscope.recording.montages.positions import positions_of
from ictoscope.recording.traces import rate_of, read_traces
from ictoscope.span import Span

GRID = 288  # points across the head
BASELINE_S = 10  # around the moment, whose median is zero while the low filter is off
_REACH_RADIANS = math.radians(30)  # farther from every electrode, nothing is known
_LEAST_DEPTH = 0.02  # head radii; electrodes that stray less from one plane form a ring or a row


@dataclass(frozen=True, slots=True)
class VoltageMap:
    """The head is seen from above: the nose is up, and the patient's left is on the left.

    Attributes:
        time_s: That of the sample which is mapped.
        voltages: Of each electrode that is mapped; in µV if `in_microvolts`.
        left_out: The scalp electrodes that are bad, faulty at this time, unjoined or unplaced.
        filters: Those that acted.
        grid: (`GRID`, `GRID`), by rows from the front left, from -1 to 1 in `seen_from_above`.
            It is NaN off the head, and far from every electrode.
    """

    time_s: float
    voltages: dict[str, float]
    in_microvolts: bool
    left_out: tuple[str, ...]
    filters: Filters
    grid: Floats


def voltage_map(
    recording: Recording, time_s: float, filters: Filters, bad: Collection[str] = ()
) -> VoltageMap:
    """Raises an `IctoscopeError` that says why, where the file or this moment gives no map."""
    channels = recording.channels
    if reason := obstacle(channels, bad):
        raise IctoscopeError(f"This file gives no voltage map: {reason}.")
    if not (segments := recording.segments_in(Span(time_s, time_s + 1e-6))):
        raise IctoscopeError("Nothing was recorded at this time.")
    segment, averaged = segments[0], _against_average(recording, bad)
    rate_hz = max(rate_of(recording, each) for each in averaged.values())
    start_s, end_s = recording.segments[segment].start_s, recording.segments[segment].end_s
    sample = min(round((time_s - start_s) * rate_hz), recording.length(segment, rate_hz) - 1)
    time_s, filters = start_s + sample / rate_hz, filters.at_rate(rate_hz)

    # Leaving one channel out can bring in another, which closes a loop of bipolar channels.
    while faulty := _faulty(recording, [*averaged.values()], segment, rate_hz, sample):
        bad = {*bad, *faulty}
        if not (averaged := _against_average(recording, bad)):
            raise IctoscopeError(
                "Too many channels are flat, clipped or disconnected at this time."
            )

    half_s = 0.1 if filters.low_hz else BASELINE_S / 2
    span = Span(max(time_s - half_s, start_s), min(time_s + half_s, end_s))
    columns = math.ceil(span.duration_s * rate_hz)
    traces = read_traces(recording, [*averaged.values()], span, filters, columns)
    values = np.array([(trace.value_at(time_s) or 0) - trace.baseline for trace in traces])
    values -= 0 if filters.low_hz else values.mean()  # medians do not add up as voltages do

    known, weights = _interpolation(tuple(averaged))
    grid = np.full((GRID, GRID), np.nan, np.float32)
    grid[known] = weights @ values.astype(np.float32)
    present = (e for c in channels if not c.contact for e in c.electrodes or () if is_scalp(e))
    return VoltageMap(
        time_s,
        dict(zip(averaged, values.tolist(), strict=True)),
        commonest_unit(channels) == MICROVOLTS,
        tuple(e for e in dict.fromkeys(present) if e not in averaged and e not in EARS),
        filters,
        grid,
    )


def seen_from_above(electrodes: Sequence[str]) -> Floats:
    """(electrodes, 2): to the right and to the front. Distances from the vertex are true.

    The circle through the nasion and the ears has a radius of 1.
    """
    right, front, up = positions_of(electrodes).T
    radius, angle = np.arccos(up.clip(-1, 1)) / (np.pi / 2), np.arctan2(front, right)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def _against_average(recording: Recording, bad: Collection[str]) -> dict[str, Derivation]:
    electrodes = joined_electrodes(recording.channels, bad)
    montage = Montage("map", (tuple((each, AVERAGE) for each in electrodes),))
    return dict(zip(electrodes, derive(montage, recording.channels, bad), strict=True))


def _faulty(
    recording: Recording, used: Sequence[Derivation], segment: int, rate_hz: float, sample: int
) -> set[str]:
    """The stored channels that hold no EEG in the second of `sample`."""
    return {
        recording.channels[index].name
        for stored in Mixer(recording, used).fetch(segment, rate_hz, sample, sample + 1)
        for index, own in zip(stored.channels, faults(stored, recording.channels), strict=True)
        if own.any()
    }


@lru_cache(maxsize=3)
def _interpolation(electrodes: tuple[str, ...]) -> tuple[Mask, Floats]:
    """The grid's known points, and each electrode's weight in each: (points, electrodes)."""
    from scipy.interpolate import RBFInterpolator

    positions = positions_of(electrodes)
    spread = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    if spread[-1] < _LEAST_DEPTH * math.sqrt(len(positions)):
        raise IctoscopeError("There is no voltage map, since the electrodes lie in a single ring.")
    across = (np.arange(GRID) + 0.5) * 2 / GRID - 1
    right, front = np.meshgrid(across, -across)
    polar, angle = np.hypot(right, front) * np.pi / 2, np.arctan2(front, right)
    points = np.dstack(
        [np.sin(polar) * np.cos(angle), np.sin(polar) * np.sin(angle), np.cos(polar)]
    )
    known = (polar <= np.pi / 2) & ((points @ positions.T).max(axis=2) >= math.cos(_REACH_RADIANS))
    spline = RBFInterpolator(positions, np.eye(len(positions)), kernel="thin_plate_spline")
    return known, spline(points[known]).astype(np.float32)
