"""Samples and their description as an `mne.io.Raw`."""

import warnings
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import mne

from ictoscope.arrays import Floats
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind


def to_raw(
    channels: Sequence[Channel],
    samples: Floats,
    rate_hz: float,
    start: datetime | None,
    notes: Sequence[tuple[float, float, str]],
) -> Any:
    """It takes over `samples`, (channels, samples). A note is an onset, a duration and a text."""
    if any(channel.rate_hz != rate_hz for channel in channels):
        warnings.warn(f"Slower channels were resampled to {rate_hz:g} Hz.", stacklevel=3)
    samples[[channel.in_microvolts for channel in channels]] *= 1e-6
    info = mne.create_info([c.name for c in channels], rate_hz, [_type(c) for c in channels])
    raw = mne.io.RawArray(samples, info, verbose="error")
    if start:
        raw.set_meas_date(start.replace(tzinfo=UTC))
    annotations = mne.Annotations(*([note[part] for note in notes] for part in range(3)))
    return raw.set_annotations(annotations, emit_warning=False, verbose="error")


def _type(channel: Channel) -> str:
    known = channel.in_microvolts and channel.kind is not Kind.OTHER
    return channel.kind.lower() if known else "misc"
