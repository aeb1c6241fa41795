"""The times in a table's cells, as seconds from the recording's first sample."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import product

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import SLACK_S, AmbiguityError, Reading, Timeline
from ictoscope.exchange.annotations.table_layout import UNITS_S, Row, Table
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.recording.formats.edf.header import MONTHS
from ictoscope.wording import elapsed

Times = tuple[float, float | None]  # start and duration

_ROLES = ("start", "duration", "end")
_NUMBER = re.compile(r"([+-]?[\d.,]+(?:e[+-]?\d+)?)([a-z]*)", re.ASCII)
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or three decimals
_CLOCK = re.compile(
    r"(\d{1,4})(?::(\d\d?)|[.:](\d\d?)[.:](\d\d?))(?:[.,](\d+))?\s*(?:([ap])\.?m\.?)?", re.ASCII
)
_STAMP = re.compile(
    r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:t|,?\s+)(\d.*?)\s*(?:z|utc|[+-]\d\d:?\d\d)?", re.ASCII
)
_NAMED_MONTH = re.compile(r"(\d\d?)[- ]([a-z]{3})[a-z]*[- ](\d{4})(.*)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EPOCH = datetime(1970, 1, 1)  # MNE counts from here when it knows no start
_LONGEST = 100  # characters; the patterns would take minutes over a very long cell
_NO_START = "gives a time of day, but the recording does not say when it began"


class _UnreadableError(Exception):
    """A row cannot be read in one way. The message follows the name of its line."""


def read_times(
    table: Table, rows: Sequence[Row], timeline: Timeline, reading: Reading
) -> tuple[list[Times], list[str]]:
    """Each row's times, in the one reading of the table that fits the recording, and warnings."""
    cells = [row.get(role).lower() for row in rows for role in _ROLES]
    ways = list(product(_clock_ways(table, rows, timeline, reading), _marks(table, cells, reading)))
    _refuse_serial_dates(table, rows, timeline)
    fitting: list[tuple[_Way, list[Times]]] = []
    failures: list[tuple[int, AnnotationError]] = []
    for way in (_Way(table, timeline, clock, mark) for clock, mark in ways):
        times: list[Times] = []
        faults = []
        for row in rows:
            try:
                times.append(way.times(row))
            except _UnreadableError as error:
                faults.append(table.fault(row, str(error)))
        if faults:
            failures.append((len(faults), faults[0]))
        else:
            fitting.append((way, times))
    if not fitting:
        raise min(failures, key=lambda failure: failure[0])[1]
    (way, times), *others = fitting
    for other, theirs in others:
        for row, a, b in zip(rows, times, theirs, strict=True):
            if a != b:
                raise _ambiguity(table, row, way.clock != other.clock, a, b)
    guessed = way.clock and not reading.times and not others and failures
    return times, ["Times were read as times of day, since only those fit."] if guessed else []


def read_number(text: str, decimal: str = ".") -> float | None:
    """A number with either decimal mark; `decimal` decides only what `1,234` or `1.234` is."""
    marks = re.findall("[.,]", text)
    if marks and (marks.count(marks[-1]) > 1 or (_EITHER.fullmatch(text) and marks != [decimal])):
        grouping = marks[-1]
    else:
        grouping = marks[0] if len(set(marks)) > 1 else ""
    if grouping:
        if not re.fullmatch(rf"[+-]?\d{{1,3}}([{grouping}]\d{{3}})+([.,]\d*)?", text):
            return None
        text = text.replace(grouping, "")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) and abs(number) < 1e12 else None


def read_stamps(text: str) -> list[datetime]:
    """What a date and time may mean: one, or two where the day and the month could be swapped."""
    found = len(text) <= _LONGEST and _STAMP.fullmatch(_year_first(text.lower()))
    if not found or (time_s := _clock_s(found[4], clock=True)) is None:
        return []
    a, b, c = map(int, found.groups()[:3])
    year = c if c > 99 else c + (1900 if c >= 85 else 2000)
    stamps = set()
    for day in [(a, b, c)] if len(found[1]) == 4 else [(year, b, a), (year, a, b)]:
        with suppress(ValueError, OverflowError):
            stamps.add(datetime(*day) + timedelta(seconds=time_s))
    return sorted(stamps)


def _year_first(text: str) -> str:
    found = _NAMED_MONTH.fullmatch(text)
    if not found or found[2].upper() not in MONTHS:
        return text
    return f"{found[3]}-{MONTHS.index(found[2].upper()) + 1}-{found[1]}{found[4]}"


def _clock_s(text: str, *, clock: bool) -> float | None:
    """Two numbers are hours and minutes on a clock, and otherwise minutes and seconds."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    *parts, fraction, half = found.groups()
    numbers = [int(part) for part in parts if part]
    if len(numbers) == 2:
        numbers = [*numbers, 0] if clock and not fraction else [0, *numbers]
    hours, minutes, seconds = numbers
    if seconds > 59 or (minutes > 59 and (clock or parts[2])) or (half and not 0 < hours < 13):
        return None
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    return hours * 3600 + minutes * 60 + seconds + float(f"0.{fraction or 0}")


def _digits(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    grouped = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|\s+(?=[a-z]+$)", "", text)
    return _NUMBER.fullmatch(grouped.replace("−", "-"))


def _clock_ways(
    table: Table, rows: Sequence[Row], timeline: Timeline, reading: Reading
) -> list[bool]:
    if reading.times:
        return [reading.times == "clock"]
    if headed := table.columns["start"].qualifiers & {"clock", "elapsed"}:
        return ["clock" in headed]
    cells = [row.get(role).lower() for row in rows for role in ("start", "end")]
    clocks = [found for cell in cells if (found := _CLOCK.fullmatch(cell))]
    if any(found[6] for found in clocks) or any(map(read_stamps, cells)):
        return [True]
    return [False, True] if clocks and timeline.start else [False]


def _refuse_serial_dates(table: Table, rows: Sequence[Row], timeline: Timeline) -> None:
    """A spreadsheet's count of days, such as 44272.98611, would pass for seconds in a long file."""
    if timeline.start and rows:
        first = (timeline.start - _SPREADSHEET_EPOCH) / timedelta(days=1)
        last = first + (timeline.duration_s or 0) / DAY_S
        if all(first <= (read_number(row.get("start")) or -1) <= last for row in rows):
            raise table.fault(rows[0], "has a spreadsheet's day number; format the cells as times")


def _marks(table: Table, cells: list[str], reading: Reading) -> list[str]:
    """The decimal marks that the table may have."""
    if reading.decimal:
        return ["." if reading.decimal == "point" else ","]
    numbers = [found[1] for cell in cells if (found := _digits(cell))]
    doubtful = {number[-4] for number in numbers if _EITHER.fullmatch(number)}
    shown = {
        found[1]
        for number in numbers
        if not _EITHER.fullmatch(number) and (found := re.search(r"([.,])\d+$", number))
        if number.count(found[1]) == 1
    }
    if len(shown) == 1:
        return list(shown)
    plain = not doubtful or (doubtful == {"."} and not shown and table.delimiter != ";")
    return ["."] if plain else [".", ","]


def _ambiguity(table: Table, row: Row, of_clock: bool, a: Times, b: Times) -> AmbiguityError:
    place = f"Line {row.line} of {table.name}"
    if of_clock:
        return AmbiguityError(
            f"{place} has '{row.get('start')}', which may be elapsed time or a time of day.",
            "times",
            {
                "elapsed": "Time since the recording began",
                "clock": f"Time of day, which is {elapsed(b[0])} into the recording",
            },
        )
    cell = next(row.get(role) for role in _ROLES if _EITHER.match(row.get(role)))
    return AmbiguityError(
        f"{place} has '{cell}', whose mark may be for decimals or for thousands.",
        "decimal",
        {"point": "Decimals follow a point", "comma": "Decimals follow a comma"},
    )


@dataclass(frozen=True, slots=True)
class _Way:
    """One way to read a table."""

    table: Table
    timeline: Timeline
    clock: bool
    decimal: str

    def times(self, row: Row) -> Times:
        if not row.get("start"):
            raise _UnreadableError("has no start time")
        start_s = self._moment(row, "start")
        duration_s = self._length(row, "duration") if row.get("duration") else None
        if row.get("end"):
            to_end_s = round(self._moment(row, "end", after_s=start_s) - start_s, 9)
            if duration_s is not None and abs(duration_s - to_end_s) > SLACK_S:
                raise _UnreadableError("has a duration and an end that do not agree")
            duration_s = to_end_s if duration_s is None else duration_s
        if misfit := self.timeline.misfit(start_s, start_s + (duration_s or 0)):
            raise _UnreadableError(misfit)
        return start_s, duration_s

    def _length(self, row: Row, role: str) -> float:
        text, column = row.get(role).lower(), self.table.columns[role]
        seconds = _clock_s(text, clock=False)
        if seconds is None and (found := _digits(text)):
            unit = found[2] or next(iter(column.qualifiers & UNITS_S.keys()), "s")
            number = read_number(found[1], self.decimal)
            if number is not None and unit in UNITS_S:
                seconds = number if UNITS_S[unit] == 1 else round(number * UNITS_S[unit], 9)
        if seconds is None:
            raise _UnreadableError(
                f"has '{row.get(role)[:40]}' under {column.heading}, which is not a time"
            )
        return seconds

    def _moment(self, row: Row, role: str, after_s: float | None = None) -> float:
        text, start = row.get(role).lower(), self.timeline.start
        time_s = _clock_s(text, clock=True) if self.clock else None
        dated = time_s is not None and after_s is None and row.get("date")
        if stamps := read_stamps(f"{dated} {text}" if dated else text):
            return self._dated(stamps)
        if time_s is None:
            return self._length(row, role)
        if start is None:
            raise _UnreadableError(_NO_START)
        # A clock shows whole seconds, so it may be just short of a start between two of them.
        since_s = time_s - seconds_of_day(start) - (after_s or 0)
        since_s = max((since_s + SLACK_S - 1e-6) % DAY_S - SLACK_S + 1e-6, 0)
        if after_s is not None and since_s > DAY_S / 2:
            raise _UnreadableError("ends before it starts")
        if after_s is None and since_s + DAY_S < (self.timeline.duration_s or 0):
            raise _UnreadableError(
                f"has '{row.get(role)}', which the recording passes on more than one day; add a"
                " date column"
            )
        return round((after_s or 0) + since_s, 6)

    def _dated(self, stamps: list[datetime]) -> float:
        start = self.timeline.start
        if stamps[0].year == _EPOCH.year and (start is None or start.year != _EPOCH.year):
            start = _EPOCH
        if start is None:
            raise _UnreadableError(_NO_START)
        times_s = sorted(((stamp - start).total_seconds() for stamp in stamps), key=abs)
        times_s = [0.0 if -SLACK_S < time_s < 0 else time_s for time_s in times_s]
        fitting = [time_s for time_s in times_s if not self.timeline.misfit(time_s, time_s)]
        if len(fitting) > 1:
            raise _UnreadableError(
                "has a date whose day and month may be swapped; write it year first"
            )
        return (fitting or times_s)[0]
