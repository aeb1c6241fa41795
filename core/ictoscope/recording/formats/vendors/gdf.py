"""BioSig's GDF, versions 1 and 2.

MNE's reader fails on the files that BioSig writes today, takes millivolts for volts, and misplaces
slower channels. So we read the format, and the tests compare with MNE.
"""

import math
import struct
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.limits import check_limits
from ictoscope.recording.base import Marker
from ictoscope.recording.channel import MICROVOLTS, Channel, microvolts_per
from ictoscope.recording.formats.edf.header import text
from ictoscope.recording.formats.unchanged_file import opened, read_at
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.identity import Identity, birth_text
from ictoscope.recording.notices import Topic
from ictoscope.recording.resampling import Resampler
from ictoscope.wording import listed

_BLOCK = 256
_UNITS = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}  # version 2 has codes
_TYPES = {
    1: "i1", 2: "u1", 3: "<i2", 4: "<u2", 5: "<i4", 6: "<u4", 7: "<i8", 8: "<u8", 16: "<f4",
    17: "<f8",
}  # fmt: skip
_NEW_SEGMENT, _SPARSE_SAMPLE = 0x7FFE, 0x7FFF  # codes of events
_EVENT_TEXTS = 1  # the tag of the header's list of them
_MOST_EVENT_BYTES = 16 << 20


@dataclass(frozen=True, slots=True)
class _Signal:
    offset: int  # bytes from the start of a record
    dtype: np.dtype[Any]
    samples: int  # in each record
    gain: float
    zero: float  # the digital value of a physical zero


@dataclass(frozen=True, slots=True)
class _Records:
    """Slower signals are resampled to the rate of the fastest."""

    path: Path
    position: int
    count: int
    size: int
    signals: Sequence[_Signal]

    @property
    def files(self) -> Sequence[Path]:
        return [self.path]

    def read(self, channels: Sequence[int], first: int, stop: int) -> Floats:
        most = max(signal.samples for signal in self.signals)
        values = np.empty((len(channels), stop - first))
        for samples in {self.signals[channel].samples for channel in channels}:
            resampler = Resampler(samples, most)
            wanted = np.arange(*resampler.needs(first, stop)).clip(0, self.count * samples - 1)
            low, high = int(wanted[0]) // samples, int(wanted[-1]) // samples + 1
            with opened(self.path, self.path.name) as stream:
                place, count = self.position + low * self.size, (high - low) * self.size
                stored = read_at(stream, place, count, self.path.name)
            for row, signal in enumerate(self.signals[channel] for channel in channels):
                if signal.samples == samples:
                    steps = (self.size, signal.dtype.itemsize)
                    table = np.ndarray(
                        (high - low, samples), signal.dtype, stored, signal.offset, steps
                    )
                    digital = table.ravel()[wanted - low * samples].astype(float)
                    own = (digital[None] - signal.zero) * signal.gain
                    values[row] = resampler.apply(own, first, stop)[0]
        return values


def read(path: Path) -> Contents:
    with path.open("rb") as stream:
        fixed = stream.read(_BLOCK)
        if len(fixed) < _BLOCK or not fixed.startswith((b"GDF 0", b"GDF 1", b"GDF 2")):
            raise UnreadableError("it does not begin as version 1 or 2 of the format does")
        version, (count,) = float(fixed[4:8]), struct.unpack_from("<H", fixed, 252)
        check_limits(path.name, count, [], 0)
        (size,) = struct.unpack_from("<I" if version < 1.9 else "<H", fixed, 184)
        size *= 1 if version < 1.9 else _BLOCK
        if not _BLOCK * (count + 1) <= size <= path.stat().st_size:
            raise UnreadableError("its header is damaged or cut short")
        header = fixed + stream.read(size - _BLOCK)
        contents, events_at = _signals(path, header, version, count)
        _read_patient(contents, fixed, version)
        if events_at:
            stream.seek(events_at)
            texts = _event_texts(header[_BLOCK * (count + 1) :])
            _read_events(contents, stream.read(_MOST_EVENT_BYTES), version, texts)
    return contents


def _signals(path: Path, header: bytes, version: float, count: int) -> tuple[Contents, int | None]:
    """The contents so far, and the place of the events, which a file that is cut short lacks."""

    def column(offset: int, dtype: str) -> list[Any]:
        return list(np.frombuffer(header, dtype, count, _BLOCK + offset * count).tolist())

    stated, above, below = struct.unpack_from("<qII", header, 236)
    record_s = struct.unpack_from("<d", header, 244)[0] if version >= 2.21 else above / below
    samples, types = column(216, "<u4"), column(220, "<u4")
    if not (record_s > 0 and any(samples)):
        raise UnreadableError("it holds no samples, or does not give their rate")
    if not set(types) <= _TYPES.keys():
        raise UnreadableError("its samples are of an unusual type; convert it to EDF+ with BioSig")
    rate_hz, labels = round(max(samples) / record_s, 9), list(map(text, column(0, "S16")))
    check_limits(path.name, count, [rate_hz], 0)
    units = list(map(text, column(96, "S8" if version < 1.9 else "S6")))
    if version >= 1.9:
        units = [
            _UNITS.get(code, unit) for code, unit in zip(column(102, "<u2"), units, strict=True)
        ]
    digital = "<i8" if version < 1.9 else "<f8"
    ranges = zip(
        column(104, "<f8"),
        column(112, "<f8"),
        column(120, digital),
        column(128, digital),
        strict=True,
    )
    signals, channels, size = [], [], 0
    for label, unit, n, kind, ends in zip(labels, units, samples, types, ranges, strict=True):
        channel, gain, zero = _calibrated(Channel(label, rate_hz, unit), *ends)
        if n:
            signals.append(_Signal(size, np.dtype(_TYPES[kind]), n, gain, zero))
            channels.append(channel)
            size += n * signals[-1].dtype.itemsize
    held = (path.stat().st_size - len(header)) // size
    records = stated if 0 <= stated <= held else held
    timeline = Timeline(records * max(samples), rate_hz)
    contents = Contents(_Records(path, len(header), records, size, signals), timeline, channels)
    if slower := [label for label, n in zip(labels, samples, strict=True) if 0 < n < max(samples)]:
        contents.warn(
            Topic.CHANNELS, f"Resampled from a lower rate to {rate_hz:g} Hz: {listed(slower)}."
        )
    if sparse := [label for label, n in zip(labels, samples, strict=True) if not n]:
        contents.warn(Topic.CHANNELS, f"No regular samples are stored for {listed(sparse)}.")
    if records != stated:
        contents.warn(
            Topic.STRUCTURE, "The file is cut short or was not closed, and has no events."
        )
    return contents, len(header) + records * size if records == stated else None


def _calibrated(
    channel: Channel, low: float, high: float, bottom: float, top: float
) -> tuple[Channel, float, float]:
    """The channel in µV where it can be, its gain, and the digital value of zero."""
    size_uv = microvolts_per(channel.unit or "")
    per_step = (high - low) / (top - bottom) if top != bottom else 0.0
    if not (per_step and math.isfinite(per_step) and math.isfinite(bottom - low / per_step)):
        return replace(channel, unit=None), 1.0, 0.0
    unit = MICROVOLTS if size_uv else channel.unit
    return replace(channel, unit=unit), per_step * (size_uv or 1), bottom - low / per_step


def _read_patient(contents: Contents, fixed: bytes, version: float) -> None:
    code, name, *others = [*text(fixed[8 : 88 if version < 1.9 else 74]).split(), "X", "X"]
    sex, born = "X", None
    if version < 1.9:
        with suppress(ValueError):
            contents.start = datetime.strptime(
                text(fixed[168:184]).ljust(16, "0"), "%Y%m%d%H%M%S%f"
            )
    else:
        contents.start, born = map(_moment, struct.unpack_from("<QQ", fixed, 168))
        sex = "XMFX"[fixed[87] & 3]
    contents.identity = replace(
        Identity.parse(f"{code} {sex} X {name}"),
        birth=birth_text(born) if born else "",
        others=tuple(word for word in others if word != "X"),
    )


def _moment(stored: int) -> datetime | None:
    """It counts days from the year 0, with 32 bits for the fraction of a day."""
    days = stored / 2**32 - 367
    if not datetime(1880, 1, 1).toordinal() < days < datetime(2200, 1, 1).toordinal():
        return None
    return datetime.min + timedelta(milliseconds=round(days * 86_400_000))


def _event_texts(tagged: bytes) -> list[str]:
    """By code. The header may end with entries of a tag, a length of three bytes and a value."""
    while tagged[:1].strip(b"\0"):
        end = 4 + int.from_bytes(tagged[1:4], "little")
        if tagged[0] == _EVENT_TEXTS:
            return [text(each) for each in tagged[4:end].split(b"\0")]
        tagged = tagged[end:]
    return []


def _read_events(contents: Contents, table: bytes, version: float, texts: list[str]) -> None:
    if len(table) < 8:
        return
    short, rate_hz = int.from_bytes(table[1:4], "little"), contents.timeline.rate_hz
    (long,) = struct.unpack_from("<I" if version < 1.94 else "<f", table, 4)
    ticks_hz, count = (short, long) if version < 1.94 else (long, short)
    ticks_hz, has_lengths = ticks_hz if ticks_hz > 1e-3 else rate_hz, table[0] & 2
    if len(table) < 8 + count * (12 if has_lengths else 6):
        contents.warn(Topic.ANNOTATIONS, "The table of events is cut short, and was not read.")
        return
    onsets_s = (np.frombuffer(table, "<u4", count, 8) - 1.0) / ticks_hz
    codes = np.frombuffer(table, "<u2", count, 8 + 4 * count)
    lengths = np.frombuffer(table, "<u4", count, 8 + 8 * count) if has_lengths else 0 * codes
    named = {code: words for code, words in enumerate(texts) if words}
    joins = []
    for onset_s, length, code in zip(
        onsets_s.tolist(), lengths.tolist(), codes.tolist(), strict=True
    ):
        if code == _NEW_SEGMENT:
            joins.append(Stamp(round(onset_s * rate_hz)))
        elif code != _SPARSE_SAMPLE:
            contents.markers.append(Marker(onset_s, length / ticks_hz, named.get(code, str(code))))
            if code not in named:
                contents.warn(Topic.ANNOTATIONS, "Events with no text are shown by their codes.")
    contents.timeline = Timeline(contents.timeline.samples, rate_hz, joins)
