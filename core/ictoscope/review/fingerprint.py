"""Knowing a recording by its content, however it is named and however long it has grown.

Workspaces store these digests, so what goes into them must never change.
"""

import hashlib
import zlib
from functools import cached_property

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import RecordingError
from ictoscope.files import cause
from ictoscope.files.sharing import open_to_read
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.vendors.contents import VendorRecording
from ictoscope.span import Span

_PROBES, _FEW_PROBES = 64, 8
_PROBE_BYTES = 16 << 10
_WHOLE_PROBES = 512  # a recording of up to 8 MB is read whole
_IDENTITY_BYTES = 184  # of an EDF header: patient, recording and start, but no record count
_DULL = 0.08  # EEG does not pack to less than this share of its size; a test signal does


class Fingerprint:
    """Digests of a recording's header and samples.

    Attributes:
        header: A digest of what does not change as the recording grows.
        length: Bytes of samples for EDF and BDF, and otherwise samples.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        if not recording.channels or not recording.segments:
            raise RecordingError(f"{recording.name} holds no signal; import it into a recording.")
        if isinstance(recording, EdfRecording):
            header = recording.header
            identity = header.fixed[:_IDENTITY_BYTES]
            identity += b"".join(signal.fields["label"] for signal in recording.signals)
            self.length, self._width = header.records * _signal_bytes(recording), _PROBE_BYTES
        else:
            layout = [(channel.label, round(channel.rate_hz, 3)) for channel in recording.channels]
            identity = ascii((layout, str(recording.start), recording.patient)).encode()
            self.length = round(recording.duration_s * recording.channels[0].rate_hz)
            self._width = max(_PROBE_BYTES // len(layout), 64)
        self.header = _digest([identity])

    @cached_property
    def content(self) -> str:
        return self.content_at(self.length)

    @cached_property
    def tail(self) -> str:
        return self.tail_at(self.length)

    def content_at(self, length: int) -> str:
        """What `content` was when the recording had this length."""
        return _digest(self._probes(length))

    def tail_at(self, length: int) -> str:
        """A digest of only the end of that length, which rules most recordings out in one read."""
        return _digest([self._read(max(length - self._width, 0), length)])

    def distinctive_at(self, length: int) -> bool:
        """Whether any of that length is EEG, and not a flat or calibration signal."""
        return _distinctive(self._probes(length))

    def _probes(self, length: int) -> list[bytes]:
        width = self._width
        if length <= _WHOLE_PROBES * width:
            starts = list(range(0, length, width))
        else:
            starts = [(length - width) * k // (_PROBES - 1) for k in range(_PROBES)]
        return [self._read(start, min(start + width, length)) for start in starts]

    def _read(self, first: int, stop: int) -> bytes:
        if isinstance(self._recording, EdfRecording):
            return _stored_bytes(self._recording, first, stop)
        return _slopes(self._recording, first, stop)


def samples_digest(recording: VendorRecording) -> str:
    """Of the stored samples alone, whatever their names and times; empty if they are too dull."""
    count, channels = recording.timeline.samples, range(len(recording.channels))
    width = min(max(_PROBE_BYTES // len(channels), 64), count)
    starts = ((count - width) * k // (_FEW_PROBES - 1) for k in range(_FEW_PROBES))
    probes = [_signs(recording.read_stored(channels, first, first + width)) for first in starts]
    return _digest([str(count).encode(), *probes]) if _distinctive(probes) else ""


def _distinctive(probes: list[bytes]) -> bool:
    return any(len(zlib.compress(probe)) > _DULL * len(probe) + 64 for probe in probes)


def _signal_bytes(recording: EdfRecording) -> int:
    return sum(signal.samples for signal in recording.signals) * recording.header.sample_bytes


def _stored_bytes(recording: EdfRecording, first: int, stop: int) -> bytes:
    """Counted without the annotation signals: other programs rewrite those, and widen them."""
    header = recording.header
    low, last = _place(recording, first), _place(recording, stop - 1)
    try:
        with open_to_read(recording.path) as stream:
            stream.seek(header.position(0) + low)
            stored = np.frombuffer(stream.read(last + 1 - low), np.uint8)
    except OSError as error:
        raise RecordingError(f"{recording.name} cannot be read: {cause(error)}.") from error
    wanted = np.ones(len(stored), bool)
    for signal in header.signals:
        if signal.holds_annotations:
            within = (np.arange(len(stored)) + low - signal.offset) % header.record_bytes
            wanted &= within >= signal.samples * header.sample_bytes
    return stored[wanted].tobytes()


def _place(recording: EdfRecording, index: int) -> int:
    """Where a byte of the samples lies among all the bytes of the records."""
    header = recording.header
    record, place = divmod(index, _signal_bytes(recording))
    for signal in header.signals:
        if signal.holds_annotations and signal.offset <= place:
            place += signal.samples * header.sample_bytes
    return record * header.record_bytes + place


def _slopes(recording: Recording, first: int, stop: int) -> bytes:
    """Whether each sample rises or falls, which no change in a reader's rounding alters."""
    rate_hz, channels = recording.channels[0].rate_hz, range(len(recording.channels))
    parts = []
    for segment in recording.segments_in(Span(first / rate_hz, stop / rate_hz)):
        shift = round(recording.segments[segment].start_s * rate_hz)
        low, high = max(first - shift, 0), min(stop - shift, recording.length(segment, rate_hz))
        if high > low:
            parts.append(_signs(recording.read_mirrored(segment, channels, low, high)))
    return b"".join(parts)


def _signs(samples: Floats) -> bytes:
    return np.sign(np.diff(samples)).astype(np.int8).tobytes()


def _digest(parts: list[bytes]) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:32]
