"""Which channels of a recording a detector is given."""

from collections.abc import Collection

import numpy as np

from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.derivation import (
    Derivation,
    as_recorded,
    commonest_unit,
    default_montage,
    derive,
)

SLOWEST_EEG_HZ = 8
_PROBES, _PROBE_S = 5, 2.0


def eeg_channels(recording: Recording, bad: Collection[str] = ()) -> list[Derivation]:
    """The longitudinal bipolar channels or, where the file gives under half, its own EEG channels.

    The display's montage plays no part. Whatever uses a stored channel named in `bad` is left out.
    """
    channels = recording.channels
    if montage := default_montage(channels):
        derivations = derive(montage, channels)
    else:
        unit = commonest_unit(channels)
        stored = [
            derivation
            for derivation in as_recorded(channels)
            if derivation.kind is Kind.EEG
            and channels[derivation.sources[0]].unit == unit
            and channels[derivation.sources[0]].rate_hz >= SLOWEST_EEG_HZ
        ]
        derivations = _without_copies(recording, stored)
    usable = [
        derivation
        for derivation in derivations
        if derivation.terms
        and all(channels[source].rate_hz >= SLOWEST_EEG_HZ for source in derivation.sources)
        and not any(channels[source].name in bad for source in derivation.sources)
    ]
    if not usable:
        reason = "that is not marked bad" if bad and derivations else "to analyse"
        raise ModelError(f"{recording.name} has no EEG channel {reason}.")
    return usable


def _without_copies(recording: Recording, stored: list[Derivation]) -> list[Derivation]:
    """A repeated label is a copy only if its samples are the same too, or the same inverted."""
    kept: dict[frozenset[str], list[int]] = {}
    distinct = []
    for derivation in stored:
        (index,) = derivation.sources
        channel = recording.channels[index]
        alike = kept.setdefault(frozenset(channel.electrodes or [channel.label]), [])
        if not any(_same_signal(recording, index, other) for other in alike[:2]):
            alike.append(index)
            distinct.append(derivation)
    return distinct


def _same_signal(recording: Recording, a: int, b: int) -> bool:
    if recording.channels[a].rate_hz != recording.channels[b].rate_hz:
        return False
    starts = np.linspace(0, max(recording.duration_s - _PROBE_S, 0), _PROBES)
    first, second = (
        np.nan_to_num(np.concatenate([recording.read(index, t, t + _PROBE_S) for t in starts]))
        for index in (a, b)
    )
    slack = 1.5 * recording.channels[a].resolution
    return any(np.abs(first - sign * second).max() <= slack for sign in (1, -1))
