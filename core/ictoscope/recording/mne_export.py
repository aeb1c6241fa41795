"""A recording as an `mne.io.Raw`."""

import warnings
from datetime import UTC
from typing import Any

import mne
import numpy as np

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.derivation import as_recorded
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.signals import Mixer
from ictoscope.span import Span


def to_raw(recording: Recording, span: Span) -> Any:
    derivations = as_recorded(recording.channels)
    channels = [channel for channel in recording.channels if channel.kind is not Kind.SPACER]
    rate_hz = max((channel.rate_hz for channel in channels), default=0.0)
    first = round(max(span.start_s, 0) * rate_hz)
    stop = round(min(span.end_s, recording.duration_s) * rate_hz)
    if stop <= first:
        raise RecordingError(f"{recording.name} has no samples in the range that was asked for.")
    if any(channel.rate_hz != rate_hz for channel in channels):
        warnings.warn(f"Slower channels were resampled to {rate_hz:g} Hz.", stacklevel=3)

    span = Span(first / rate_hz, stop / rate_hz)
    data = np.zeros((len(channels), stop - first))
    mixer = Mixer(recording, derivations)
    for segment in recording.segments_in(span):
        shift = round(recording.segments[segment].start_s * rate_hz) - first
        low, high = max(-shift, 0), min(recording.length(segment, rate_hz), stop - first - shift)
        if high > low:
            data[:, low + shift : high + shift] = mixer.read(segment, rate_hz, low, high)
    data[[channel.in_microvolts for channel in channels]] *= 1e-6

    info = mne.create_info([c.name for c in channels], rate_hz, [_type(c) for c in channels])
    raw = mne.io.RawArray(data, info, verbose="error")
    if start := recording.clock_at(span.start_s):
        raw.set_meas_date(start.replace(tzinfo=UTC))
    skips = [Marker(gap.start_s, gap.duration_s, "BAD_ACQ_SKIP") for gap in recording.gaps]
    notes = [*recording.annotations, *skips]
    annotations = mne.Annotations(
        [note.onset_s - span.start_s for note in notes],
        [note.duration_s for note in notes],
        [note.text for note in notes],
    )
    return raw.set_annotations(annotations, emit_warning=False, verbose="error")


def _type(channel: Channel) -> str:
    known = channel.in_microvolts and channel.kind is not Kind.OTHER
    return channel.kind.lower() if known else "misc"
