"""The header of an EDF or BDF file, read as it was meant."""

import math
import re
from dataclasses import dataclass
from datetime import date, datetime, time
from fractions import Fraction
from functools import lru_cache
from typing import BinaryIO

from ictoscope.errors import RecordingError, UnbegunError
from ictoscope.limits import MAX_SIGNALS, check_limits
from ictoscope.recording.channel import MICROVOLTS, Channel, microvolts_per
from ictoscope.recording.formats.text_decoding import as_utf8, as_western
from ictoscope.recording.notices import Notice, Topic, about
from ictoscope.wording import MONTHS, counted

BLOCK = 256
SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8,
    "digital_min": 8, "digital_max": 8, "prefiltering": 80, "samples": 8, "reserved": 32,
}  # fmt: skip
_LARGEST_VALUE = 1e15  # beyond it, squares overflow float32
_SPARE_SIGNALS = 64  # annotation channels do not count against the limit


@dataclass(frozen=True, slots=True)
class Signal:
    """Where a signal lies in each record, and how its integers become `channel.unit`."""

    channel: Channel
    offset: int  # bytes from the start of a record
    samples: int  # in each record
    gain: float
    zero: float  # the digital value of a physical zero
    fields: dict[str, bytes]  # as the header has them

    @property
    def holds_annotations(self) -> bool:
        return self.channel.label.upper() in ("EDF ANNOTATIONS", "BDF ANNOTATIONS")


@dataclass(frozen=True, slots=True)
class Header:
    fixed: bytes  # the first 256 bytes
    start: datetime | None  # to the whole second
    record_s: float
    records: int  # the whole ones that the file really holds
    sample_bytes: int
    signals: tuple[Signal, ...]
    notices: tuple[Notice, ...]
    padding_bytes: int = 0  # between the header and the first record

    @property
    def patient(self) -> str:
        return text(self.fixed[8:88])

    @property
    def marked_discontinuous(self) -> bool:
        return self.fixed[195:197].upper() == b"+D"

    @property
    def record_bytes(self) -> int:
        return self.signals[-1].offset + self.signals[-1].samples * self.sample_bytes

    def position(self, record: int) -> int:
        return BLOCK * (len(self.signals) + 1) + self.padding_bytes + record * self.record_bytes


def read_header(stream: BinaryIO, name: str, file_bytes: int) -> Header:
    fixed = stream.read(BLOCK)
    count = _signal_count(fixed, name)
    rest = stream.read(BLOCK * count)
    if len(rest) < BLOCK * count:
        raise UnbegunError(f"{name} ends inside its header, so it was not copied whole.")
    record_s = _number(fixed[244:252])
    if record_s is None or record_s < 0:
        raise RecordingError(f"{name} has a damaged header: its record duration is unreadable.")

    sample_bytes = 3 if fixed[0] == 0xFF else 2
    try:
        signals = _signals(rest, record_s, sample_bytes)
    except RecordingError as error:
        raise RecordingError(f"{name} has a damaged header: {error}.") from error
    if not (record_bytes := signals[-1].offset + signals[-1].samples * sample_bytes):
        raise RecordingError(f"{name} has a damaged header: its records hold no samples.")
    if not record_s and any(s.samples and not s.holds_annotations for s in signals):
        raise RecordingError(f"{name} has records of no duration, so its sampling rate is unknown.")

    padding = _padding_bytes(fixed, BLOCK * (count + 1), file_bytes, record_bytes)
    records, spare = divmod(file_bytes - BLOCK * (count + 1) - padding, record_bytes)
    if not records:
        raise UnbegunError(f"{name} has a header, but not one whole record of data.")
    start, warnings = _start(fixed)
    notices = (*about(Topic.TIME, warnings), *_size_notices(fixed, count, records, spare))
    return Header(fixed, start, float(record_s), records, sample_bytes, signals, notices, padding)


def text(field: bytes) -> str:
    field = field.replace(b"\0", b" ").strip()
    return as_utf8(field) or as_western(field)


def before_nul(field: bytes) -> str:
    """What follows a NUL is left-over memory."""
    return text(field.lstrip(b"\0").partition(b"\0")[0])


def digits_of(field: bytes) -> str:
    return before_nul(field).replace(",", ".").replace(" ", "")


@lru_cache(maxsize=256)
def _number(field: bytes) -> Fraction | None:
    digits = digits_of(field)
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?0*\d{1,2})?", digits, re.ASCII):
        return Fraction(digits)
    return None


def _signal_count(fixed: bytes, name: str) -> int:
    if not fixed:
        raise UnbegunError(f"{name} is empty.")
    if text(fixed[:8]) != "0" and fixed[:8].upper() != b"\xffBIOSEMI":
        raise RecordingError(f"{name} is not an EDF or BDF recording.")
    if len(fixed) < BLOCK:
        raise UnbegunError(f"{name} ends inside its header, so it was not copied whole.")
    count = _number(fixed[252:256])
    if count is None or count < 1 or count.denominator != 1:
        raise RecordingError(f"{name} has a damaged header: its number of signals is unreadable.")
    if count > MAX_SIGNALS + _SPARE_SIGNALS:
        check_limits(name, int(count), [], 0)
    return int(count)


@lru_cache(maxsize=4)  # the files of a stay are alike, and there may be hundreds
def _signals(block: bytes, record_s: Fraction, sample_bytes: int) -> tuple[Signal, ...]:
    signals, offset = [], 0
    for fields in _signal_fields(block, len(block) // BLOCK):
        signals.append(_signal(fields, offset, record_s))
        offset += signals[-1].samples * sample_bytes
    return tuple(signals)


def _signal_fields(block: bytes, count: int) -> list[dict[str, bytes]]:
    signals: list[dict[str, bytes]] = [{} for _ in range(count)]
    position = 0
    for key, width in SIGNAL_FIELDS.items():
        for fields in signals:
            fields[key] = block[position : position + width]
            position += width
    return signals


def _signal(fields: dict[str, bytes], offset: int, record_s: Fraction) -> Signal:
    label, samples = before_nul(fields["label"]), _number(fields["samples"])
    if samples is None or samples < 0 or samples.denominator != 1:
        raise RecordingError(f"the number of samples of '{label}' is unreadable")
    rate_hz = float(samples / record_s) if record_s else 0.0
    counts = Signal(
        Channel(label, rate_hz, None, None, 1.0), offset, int(samples), 1.0, 0.0, fields
    )
    low, high = _number(fields["physical_min"]), _number(fields["physical_max"])
    bottom, top = _number(fields["digital_min"]), _number(fields["digital_max"])
    if low is None or high is None or bottom is None or top is None or low == high or bottom == top:
        return counts

    unit = before_nul(fields["unit"])
    scale = microvolts_per(unit)
    per_step = (high - low) / (top - bottom)
    gain, zero = float(per_step) * (scale or 1), float(bottom - low / per_step)
    if not 1 / _LARGEST_VALUE**2 < abs(gain) < _LARGEST_VALUE / (2**23 + abs(zero)):
        return counts
    ends = sorted(float(end) * (scale or 1) for end in (low, high))
    channel = Channel(label, rate_hz, MICROVOLTS if scale else unit, (ends[0], ends[1]), abs(gain))
    return Signal(channel, offset, int(samples), gain, zero, fields)


def _padding_bytes(fixed: bytes, header_bytes: int, file_bytes: int, record_bytes: int) -> int:
    """A larger stated size is believed only where it accounts for the file to the byte."""
    stated, records = _number(fixed[184:192]), _number(fixed[236:244])
    if stated and records and records > 0 and stated + records * record_bytes == file_bytes:
        return max(int(stated) - header_bytes, 0)
    return 0


def _size_notices(fixed: bytes, signals: int, records: int, spare_bytes: int) -> list[Notice]:
    misstated, warnings = [], []
    if _number(fixed[184:192]) != BLOCK * (signals + 1):
        misstated.append("The header misstates its own size; the true size was used.")
    stated, held = _number(fixed[236:244]), counted(records, "whole record")
    if stated is None or stated < 0:
        warnings.append(f"The recording was not closed properly; the {held} in it were read.")
    elif stated != records:
        warnings.append(
            f"The header counts {math.floor(stated):,} records, but the file has {held}."
        )
    if spare_bytes:
        warnings.append("The file ends partway through a record, which was left out.")
    return [*about(Topic.STRUCTURE, misstated), *about(Topic.UNFINISHED, warnings)]


def _start(fixed: bytes) -> tuple[datetime | None, list[str]]:
    short, clock = _short_date(text(fixed[168:176])), _time(text(fixed[176:184]))
    recording = text(fixed[88:168]).upper()
    full = _full_date(recording)
    day = full or short
    if day is None or clock is None:
        return None, ["The file gives no start date and time, so times count from its beginning."]
    warnings = []
    if full and short and ((full.year - short.year) % 100 or f"{full:%d%m}" != f"{short:%d%m}"):
        warnings.append(f"The header gives two start dates; {full} was taken, and not {short}.")
    if recording.split()[:2] == ["STARTDATE", "X"] and day == date(1985, 1, 1):
        if clock == time(0):
            return None, ["The start was removed from the file, so times count from its beginning."]
        warnings.append("The date was removed from the file; only the time of day is real.")
    return datetime.combine(day, clock), warnings


def _three_numbers(field: str) -> list[int]:
    parts = re.findall(r"[0-9]+", field)
    if len(parts) == 1 and len(parts[0]) == 6:
        parts = re.findall("..", parts[0])
    return [int(part) for part in parts]


def _short_date(field: str) -> date | None:
    try:
        day, month, year = _three_numbers(field)
        year += 0 if year > 99 else 1900 if year >= 85 else 2000
        return date(year, month, day) if 1900 <= year < 3000 else None
    except ValueError:
        return None


def _full_date(recording: str) -> date | None:
    found = re.match(r"STARTDATE +([0-9]{1,2})\W([A-Z]{3})\W([12][0-9]{3})\b", recording)
    try:
        return found and date(int(found[3]), MONTHS.index(found[2]) + 1, int(found[1]))
    except ValueError:
        return None


def _time(field: str) -> time | None:
    try:
        hour, minute, second = _three_numbers(field)
        return time(hour, minute, second)
    except ValueError:
        return None
