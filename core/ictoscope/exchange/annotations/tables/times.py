"""The times in a table's cells, as seconds from the recording's first sample."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import product

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import AmbiguityError, Reading, Timeline
from ictoscope.exchange.annotations.tables import cells
from ictoscope.exchange.annotations.tables.layout import UNITS_S, Row, Table
from ictoscope.exchange.annotations.tables.ways import (
    OutsideError,
    Times,
    UnreadableError,
    Way,
    moment_in,
)
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.span import Span
from ictoscope.wording import elapsed

_ROLES = ("start", "duration", "end")
_FEW_MINUTES = 5
_DAY_NUMBER = re.compile(r"[a-z ]{0,5}(\d{1,3})", re.IGNORECASE)
_DAY_FRACTION = re.compile(r"0[.,]\d{5,}")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_OFFSETS_S = sorted({*range(-12 * 3600, 15 * 3600, 3600), 12_600, 19_800, 34_200}, key=abs)


@dataclass(slots=True)
class Timing:
    """One reading of a table's times, by line. A note outside the recording has none."""

    way: Way
    times: dict[int, Times] = field(default_factory=dict)
    faults: list[AnnotationError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    others: list["Timing"] = field(default_factory=list)

    def formerly(self, row: Row) -> list[Span]:
        """Where other answers, or a reading that ignores offsets from UTC, put a row."""
        found = {other.times.get(row.line) for other in self.others} - {self.times[row.line]}
        return [Span(at_s, at_s + (length_s or 0)) for at_s, length_s in filter(None, found)]


def read_times(
    table: Table, rows: Sequence[Row], notes: Collection[int], timeline: Timeline, reading: Reading
) -> Timing:
    """The one reading of the rows that fits the recording.

    `notes` are the lines that may lie outside it, as long as most rows do not.
    """
    _refuse_serial_dates(table, rows, timeline)
    offset_s, assumed = _offset_s(table, rows, timeline, reading)
    ways = _ways(table, rows, timeline, reading, offset_s)
    tried = [_timed(way, rows, notes) for way in ways]
    if not (fitting := [timing for timing in tried if not timing.faults]):
        if assumed:
            _ask_for_offset(ways[0], rows, notes)
        raise min(tried, key=lambda timing: len(timing.faults)).faults[0]
    timing, *others = fitting
    for other in others:
        for row in rows:
            ours, theirs = timing.times.get(row.line), other.times.get(row.line)
            if theirs and ours != theirs:
                raise _ambiguity(table, row, timing.way.clock != other.way.clock, theirs)
    if timing.way.clock and timeline.start:
        _check_days(table, rows, timing, seconds_of_day(timeline.start))
    if timing.way.clock and not reading.times and not others and len(tried) > 1:
        timing.warnings.append("Times were read as times of day, since only those fit.")
    if assumed:
        timing.warnings.append(
            "The recording does not state its time zone, so its clock was taken to be at"
            f" UTC{cells.offset_text(offset_s or 0)}, as the earliest row is."
        )
    if not reading.only_seizures:
        unanswered = {*ways, *_ways(table, rows, timeline, Reading(), offset_s)}
        unanswered |= {replace(way, offset_s=None) for way in unanswered}
        timing.others = [_timed(way, rows, notes) for way in unanswered - {timing.way}]
    return timing


def loosely(way: Way, row: Row) -> Times | None:
    """The times of a row that need not be readable."""
    with suppress(UnreadableError):
        return way.times(row, is_note=True)
    return None


def _timed(way: Way, rows: Sequence[Row], notes: Collection[int]) -> Timing:
    timing = Timing(way)
    outside: list[AnnotationError] = []
    for row in rows:
        try:
            timing.times[row.line] = way.times(row, is_note=row.line in notes)
        except UnreadableError as error:
            spare = isinstance(error, OutsideError) and row.line in notes
            (outside if spare else timing.faults).append(way.table.fault(row, str(error)))
    if len(outside) > len(timing.times):
        timing.faults += outside
    return timing


def _ways(
    table: Table, rows: Sequence[Row], timeline: Timeline, reading: Reading, offset_s: float | None
) -> list[Way]:
    moments = [moment_in(table, row, role) for row in rows for role in ("start", "end")]
    texts = [text for text, _ in moments if text]
    dotted = _may_be_dotted(table, texts, reading)
    clocks = [found for text in texts if (found := cells.CLOCK.fullmatch(text))]
    if reading.times:
        ways = [reading.times == "clock"]
    elif headed := table.columns["start"].qualifiers & {"clock", "elapsed"}:
        ways = ["clock" in headed]
    elif offset_s is not None or any(c[6] for c in clocks) or any(map(cells.read_stamps, texts)):
        ways = [True]
    else:
        ways = [False, True] if (clocks or dotted) and timeline.start else [False]
    marks = _marks(table, [row.get(role).lower() for row in rows for role in _ROLES], reading)
    return [
        Way(table, timeline, clock, mark, dotted and clock, offset_s)
        for clock, mark in product(ways, marks)
    ]


def _may_be_dotted(table: Table, texts: list[str], reading: Reading) -> bool:
    """Whether every time looks like 22.25 or 2225, and no heading or standard makes it seconds."""
    start = table.columns["start"]
    standard = start.heading == "onset" and "duration" in table.columns
    if start.qualifiers & UNITS_S.keys() - {"h", "hours"} or (standard and not reading.times):
        return False
    if texts and all(map(cells.UNDOTTED.fullmatch, texts)):
        # Most are seconds. A clock shows in a leading zero, or in lengths that would be minutes.
        ends = zip(texts[::2], texts[1::2], strict=False) if "end" in table.columns else ()
        brief = [0 <= int(end) - int(begin) < _FEW_MINUTES for begin, end in ends]
        padded = any(text.startswith("0") for text in texts)
        return reading.times == "clock" or padded or (bool(brief) and all(brief))
    found = [cells.DOTTED.fullmatch(text) for text in texts]
    return all(found) and any(each and len(each[2]) == 2 for each in found)


def _offset_s(
    table: Table, rows: Sequence[Row], timeline: Timeline, reading: Reading
) -> tuple[float | None, bool]:
    """The recording's offset from UTC, if the rows have theirs, and whether it is only assumed."""
    moments = (moment_in(table, row, role) for row in rows for role in ("start", "end"))
    if not (zoned := [(text, offset_s) for text, offset_s in moments if offset_s is not None]):
        return None, False
    if reading.utc_offset is not None:
        if (given_s := cells.read_offset_s(reading.utc_offset)) is None:
            raise AnnotationError(f"'{reading.utc_offset}' is not an offset such as +01:00.")
        return given_s, False
    if timeline.utc_offset is not None:
        return timeline.utc_offset.total_seconds(), False

    def since_epoch_s(text: str, offset_s: float) -> float:
        stamps = cells.read_stamps(text)
        return (stamps[0] - _SPREADSHEET_EPOCH).total_seconds() - offset_s if stamps else 0

    return min(zoned, key=lambda moment: since_epoch_s(*moment))[1], timeline.start is not None


def _ask_for_offset(way: Way, rows: Sequence[Row], notes: Collection[int]) -> None:
    some = [*rows[:50], *rows[50:][-50:]]
    fitting = (s for s in _OFFSETS_S if not _timed(replace(way, offset_s=s), some, notes).faults)
    texts = [cells.offset_text(offset_s) for offset_s in sorted(list(fitting)[:12])]
    if texts and cells.offset_text(way.offset_s or 0) not in texts:
        raise AmbiguityError(
            f"The times in {way.table.name} fit only if the recording's clock is in another time"
            " zone than theirs.",
            "utc_offset",
            {text: f"The recording's clock is at UTC{text}" for text in texts},
        )


def _check_days(table: Table, rows: Sequence[Row], timing: Timing, origin_s: float) -> None:
    """A column that numbers a study's days must agree with where the rows' times have put them."""
    numbered = [
        (row, int(found[1]), timing.times[row.line][0])
        for row in rows
        if row.line in timing.times and (found := _DAY_NUMBER.fullmatch(row.get("day")))
    ]
    # A day begins at midnight, or at the hour at which the recording did.
    firsts = [[day - (at_s + s) // DAY_S for _, day, at_s in numbered] for s in (origin_s, 0)]
    if all(len(set(each)) > 1 for each in firsts):
        pairs = zip(numbered, firsts[0], strict=True)
        row = next(row for (row, _, _), first in pairs if first != firsts[0][0])
        raise table.fault(
            row, "is of another day than the rows above, for this recording; give dates, not days"
        )


def _refuse_serial_dates(table: Table, rows: Sequence[Row], timeline: Timeline) -> None:
    """A spreadsheet's count of days, such as 44272.98611, would pass for seconds in a long file.

    So would its time of day, such as 0.92361, in any file.
    """
    in_units = table.columns["start"].qualifiers & UNITS_S.keys()
    days = [cells.read_number(row.get("start")) or 0 for row in rows]
    if (
        not in_units
        and all(0 < day < 1 and abs(day * DAY_S - round(day * DAY_S)) < 0.05 for day in days)
        and any(_DAY_FRACTION.fullmatch(row.get("start").rstrip("0")) for row in rows)
        and table.columns["start"].heading != "onset"
    ):
        raise table.fault(rows[0], "has a spreadsheet's share of a day; format the cells as times")
    if timeline.start and rows:
        first = (timeline.start - _SPREADSHEET_EPOCH) / timedelta(days=1)
        last = first + (timeline.duration_s or 0) / DAY_S
        if all(first <= (cells.read_number(row.get("start")) or -1) <= last for row in rows):
            raise table.fault(rows[0], "has a spreadsheet's day number; format the cells as times")


def _marks(table: Table, texts: list[str], reading: Reading) -> list[str]:
    """The decimal marks that the table may have."""
    if reading.decimal:
        return ["." if reading.decimal == "point" else ","]
    numbers = [found[1] for text in texts if (found := cells.digits(text))]
    doubtful = {number[-4] for number in numbers if cells.EITHER.fullmatch(number)}
    shown = {
        found[1]
        for number in numbers
        if not cells.EITHER.fullmatch(number) and (found := re.search(r"([.,])\d+$", number))
        if number.count(found[1]) == 1
    }
    if len(shown) == 1:
        return list(shown)
    plain = not doubtful or (doubtful == {"."} and not shown and table.delimiter != ";")
    return ["."] if plain else [".", ","]


def _ambiguity(table: Table, row: Row, of_clock: bool, theirs: Times) -> AmbiguityError:
    place = f"Line {row.line} of {table.name}"
    if of_clock:
        return AmbiguityError(
            f"{place} has '{row.get('start')}', which may be elapsed time or a time of day.",
            "times",
            {
                "elapsed": "Time since the recording began",
                "clock": f"Time of day, which is {elapsed(theirs[0])} into the recording",
            },
        )
    cell = next(
        (row.get(role) for role in _ROLES if cells.EITHER.match(row.get(role))), row.get("start")
    )
    return AmbiguityError(
        f"{place} has '{cell}', whose mark may be for decimals or for thousands.",
        "decimal",
        {"point": "Decimals follow a point", "comma": "Decimals follow a comma"},
    )
