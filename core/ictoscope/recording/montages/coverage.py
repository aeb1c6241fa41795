"""The derivations in which a recording's EEG is analysed. The display's montage plays no part."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.derivation import (
    Derivation,
    as_recorded,
    commonest_unit,
    default_montage,
    derive,
)
from ictoscope.recording.montages.neighbours import further_derivations

SLOWEST_EEG_HZ = 8
_PROBES, _PROBE_S = 5, 2.0

Copies = Mapping[int, int]  # from a stored channel to the earlier one that it repeats


def core_derivations(
    channels: Sequence[Channel], bad: Collection[str], copies: Copies
) -> list[Derivation]:
    """The longitudinal montage or, where the file gives under half, its EEG in one unit as stored.

    Whatever uses a stored channel named in `bad` is left out.
    """
    if montage := default_montage(channels):
        derivations, usable = derive(montage, channels), set(_usable(channels, bad, {}))
    else:
        unit, derivations = commonest_unit(channels), as_recorded(channels)
        usable = {i for i in _usable(channels, bad, copies) if channels[i].unit == unit}
    return [each for each in derivations if each.terms and usable.issuperset(each.sources)]


def all_derivations(
    channels: Sequence[Channel], bad: Collection[str], copies: Copies
) -> list[Derivation]:
    """The core ones but for contacts, and the further ones that take in all other usable EEG."""
    core = [each for each in core_derivations(channels, bad, copies) if not each.contact]
    return core + further_derivations(channels, _usable(channels, bad, copies), core)


def find_copies(recording: Recording) -> dict[int, int]:
    """A repeated label is a copy only if its samples are the same too, or the same inverted."""
    kept: dict[frozenset[str], list[int]] = {}
    copies = {}
    for index in _usable(recording.channels, (), {}):
        alike = kept.setdefault(frozenset(recording.channels[index].electrodes or ()), [])
        same = (other for other in alike[:2] if _same_signal(recording, index, other))
        if (original := next(same, None)) is None:
            alike.append(index)
        else:
            copies[index] = original
    return copies


def _usable(channels: Sequence[Channel], bad: Collection[str], copies: Copies) -> list[int]:
    return [
        index
        for index, channel in enumerate(channels)
        if channel.kind is Kind.EEG
        and channel.rate_hz >= SLOWEST_EEG_HZ
        and channel.name not in bad
        and index not in copies
    ]


def _same_signal(recording: Recording, a: int, b: int) -> bool:
    if recording.channels[a].rate_hz != recording.channels[b].rate_hz:
        return False
    starts = np.linspace(0, max(recording.duration_s - _PROBE_S, 0), _PROBES)
    first, second = (
        np.concatenate([recording.read(index, t, t + _PROBE_S) for t in starts]) for index in (a, b)
    )
    both = np.isfinite(first + second)
    first, second = first[both], second[both]
    # Each is rounded by itself, and an inverted one may be offset by a step.
    slack = 3 * recording.channels[a].resolution
    return not both.any() or any(np.ptp(first - sign * second) <= slack for sign in (1, -1))
