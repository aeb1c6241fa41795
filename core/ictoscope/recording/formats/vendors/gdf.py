"""BioSig's GDF. MNE reads it, and we put right the units and rates that it takes for granted."""

import struct
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ictoscope.recording.base import MAX_SIGNALS, Marker, check_limits
from ictoscope.recording.channel import MICROVOLTS, Channel, microvolts_per
from ictoscope.recording.formats.edf.header import text
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.mne_raw import RawSamples, contents_of, open_raw
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.identity import Identity
from ictoscope.recording.notices import Topic
from ictoscope.wording import listed

_BLOCK = 256
_UNITS = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}  # version 2 has codes
_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 8, 8: 8, 16: 4, 17: 8}
_NEW_SEGMENT = str(0x7FFE)
_ADVICE = "convert it to EDF+, for example with BioSig's save2gdf"


@dataclass(frozen=True, slots=True)
class _Header:
    """What MNE does not pass on, or gets wrong. Each list but `events` is of the channels."""

    patient: str
    record_s: float
    record_samples: list[int]
    units: list[str]
    mne_factors: list[float]  # what MNE has multiplied the channel's own unit by
    has_range: list[bool]
    event_rate_hz: float
    events: list[tuple[int, int, int]]  # onset and duration at that rate, and code


def read(path: Path) -> Contents:
    with path.open("rb") as stream:
        header = _header(stream, path)
    raw, notices = open_raw("gdf", path, stim_channel=None)
    contents = contents_of(raw, [n for n in notices if n.topic is not Topic.ANNOTATIONS])
    rate_hz = max(header.record_samples) / header.record_s
    _set_channels(contents, raw, header, rate_hz)
    contents.markers = [
        Marker(
            tick / (header.event_rate_hz or rate_hz),
            ticks / (header.event_rate_hz or rate_hz),
            str(code),
        )
        for tick, ticks, code in header.events
    ]
    joins = [Stamp(round(m.onset_s * rate_hz)) for m in contents.markers if m.text == _NEW_SEGMENT]
    contents.timeline = Timeline(contents.timeline.samples, rate_hz, joins)
    if contents.markers:
        contents.warn(Topic.ANNOTATIONS, "GDF's events have no text, and are shown by their codes.")
    if start := contents.start:  # it is stored as a fraction of a day
        rest = timedelta(milliseconds=round(start.microsecond / 1e3))
        contents.start = start.replace(microsecond=0) + rest
    code, name, *rest_of_field = [*header.patient.split(), "X", "X"]
    given = Identity.parse(f"{code} X X {name}")
    others = tuple(word for word in rest_of_field if word != "X")
    contents.identity = replace(contents.identity, name=given.name, code=given.code, others=others)
    return contents


def _set_channels(contents: Contents, raw: Any, header: _Header, rate_hz: float) -> None:
    """MNE misplaces a slower channel's samples unless it reads the whole file, so those go."""
    most = max(header.record_samples)
    picks = [index for index, samples in enumerate(header.record_samples) if samples == most]
    if slower := [label for index, label in enumerate(raw.ch_names) if index not in picks]:
        contents.warn(
            Topic.CHANNELS,
            f"Left out, being sampled more slowly than the rest: {listed(slower)}."
            f" To see them, {_ADVICE}.",
        )
    contents.channels, scales = [], []
    for index in picks:
        size_uv = microvolts_per(header.units[index])
        unit = MICROVOLTS if size_uv else header.units[index]
        known = unit if header.has_range[index] else None
        contents.channels.append(Channel(raw.ch_names[index], rate_hz, known))
        scales.append((size_uv or 1) / header.mne_factors[index])
    contents.samples = RawSamples(raw, picks, scales)


def _header(stream: BinaryIO, path: Path) -> _Header:
    fixed = stream.read(_BLOCK)
    if len(fixed) < _BLOCK or not fixed.startswith(b"GDF "):
        raise UnreadableError("it does not begin as a GDF file does")
    version, (count,) = float(fixed[4:8]), struct.unpack_from("<H", fixed, 252)
    if count > MAX_SIGNALS:
        check_limits(path.name, count, [], 0)
    is_old, rest = version < 1.9, stream.read(_BLOCK * count)

    def column(offset: int, dtype: str) -> list[Any]:
        return list(np.frombuffer(rest, dtype, count, offset * count).tolist())

    (size,) = struct.unpack_from("<q" if is_old else "<H", fixed, 184)
    size *= 1 if is_old else _BLOCK
    records, above, below = struct.unpack_from("<qII", fixed, 236)
    samples, types = column(216, "<u4"), set(column(220, "<u4"))
    if size != _BLOCK * (count + 1) or len(types) != 1 or not types <= _TYPE_BYTES.keys():
        raise UnreadableError(f"it uses parts of the format that MNE cannot read; {_ADVICE}")
    end = size + records * sum(samples) * _TYPE_BYTES[types.pop()]
    if records < 0 or end > path.stat().st_size:
        raise UnreadableError("it is cut short, or was not closed by its recorder")
    record_s = struct.unpack_from("<d", fixed, 244)[0] if version >= 2.21 else above / (below or 1)
    if not record_s > 0:
        raise UnreadableError("its records have no duration, so its sampling rate is unknown")
    if is_old:
        units = [text(unit) for unit in column(96, "S8")]
        factors = [1e-6 if unit.startswith("uV") else 1.0 for unit in units]
    else:
        codes = column(102, "<u2")
        units = [
            _UNITS.get(code, text(spelt))
            for code, spelt in zip(codes, column(96, "S6"), strict=True)
        ]
        factors = [{4275: 1e-6, 4274: 1e-3}.get(code, 1.0) for code in codes]
    ends = zip(*(column(offset, "V8") for offset in (104, 112, 120, 128)), strict=True)
    stream.seek(end)
    return _Header(
        text(fixed[8 : 88 if is_old else 74]),
        record_s,
        samples,
        units,
        factors,
        [low != high and bottom != top for low, high, bottom, top in ends],
        *_events(stream.read(), version),
    )


def _events(table: bytes, version: float) -> tuple[float, list[tuple[int, int, int]]]:
    """MNE counts events at the rate of the samples, and drops those that this puts past the end."""
    if len(table) < 8:
        return 0.0, []
    short = int.from_bytes(table[1:4], "little")
    (long,) = struct.unpack_from("<I" if version < 1.94 else "<f", table, 4)
    rate_hz, count = (short, long) if version < 1.94 else (long, short)
    onsets = np.frombuffer(table, "<u4", count, 8).astype(int) - 1
    codes = np.frombuffer(table, "<u2", count, 8 + 4 * count)
    has_durations = table[0] & 2
    lengths = np.frombuffer(table, "<u4", count, 8 + 8 * count) if has_durations else 0 * onsets
    events = list(zip(onsets.tolist(), lengths.tolist(), codes.tolist(), strict=True))
    return rate_hz if rate_hz > 1e-3 else 0.0, events
