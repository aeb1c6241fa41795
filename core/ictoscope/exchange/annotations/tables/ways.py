"""One way to read the times of a table's rows: as elapsed time, or by the clock."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from ictoscope.exchange.annotations.contract import SLACK_S, Timeline
from ictoscope.exchange.annotations.tables import cells
from ictoscope.exchange.annotations.tables.layout import UNITS_S, Row, Table
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.span import Span

Times = tuple[float, float | None]  # start and duration

_EPOCH = datetime(1970, 1, 1)  # MNE counts from here when it knows no start
_TWO_PARTS = re.compile(r"\d+:\d\d")
_NO_START = "gives a time of day, but the recording does not say when it began"


class UnreadableError(Exception):
    """A row cannot be read in one way. The message follows the name of its line."""


class OutsideError(UnreadableError):
    """A row can be read, and does not lie in the recording."""


def moment_in(table: Table, row: Row, role: str) -> tuple[str, int | None]:
    """A start or an end, and its offset from UTC if the cell or its heading gives one."""
    text, offset_s = cells.split_offset(row.get(role).lower())
    if text and offset_s is None and table.columns[role].qualifiers & {"utc", "gmt"}:
        offset_s = 0
    return cells.with_colons(text), offset_s


@dataclass(frozen=True, slots=True)
class Way:
    """How the cells are read.

    Attributes:
        dotted: 22.25, or 2225, is a time of day.
        offset_s: The recording's offset from UTC. With None, those of the cells are ignored.
    """

    table: Table = field(compare=False)
    timeline: Timeline = field(compare=False)
    clock: bool
    decimal: str
    dotted: bool = False
    offset_s: float | None = None

    def times(self, row: Row, *, is_note: bool = False) -> Times:
        """Of a note, the part that lies in the recording is enough."""
        if not row.get("start"):
            raise UnreadableError("has no start time")
        start_s = self._moment(row, "start")
        duration_s = self._length(row, "duration") if row.get("duration") else None
        if row.get("end"):
            to_end_s = round(self._moment(row, "end", after_s=start_s) - start_s, 9)
            if duration_s is not None and abs(duration_s - to_end_s) > SLACK_S:
                raise UnreadableError("has a duration and an end that do not agree")
            duration_s = to_end_s if duration_s is None else duration_s
        if misfit := self.timeline.misfit(start_s, start_s + (duration_s or 0)):
            if not is_note or (duration_s or 0) < 0:
                raise UnreadableError(misfit)
            if not (part := self.timeline.part_within(Span(start_s, start_s + (duration_s or 0)))):
                raise OutsideError(misfit)
            return part.start_s, round(part.duration_s, 9)
        return start_s, duration_s

    def _length(self, row: Row, role: str) -> float:
        text, column = row.get(role).lower(), self.table.columns[role]
        units_s = {UNITS_S[unit] for unit in column.qualifiers & UNITS_S.keys()} or {1.0}
        if UNITS_S["h"] in units_s and UNITS_S["s"] not in units_s and _TWO_PARTS.fullmatch(text):
            text += ":00"  # hours and minutes, where they would be minutes and seconds
        seconds = cells.clock_s(cells.with_colons(text), clock=False)
        if found := cells.MINUTES_SECONDS.fullmatch(text):
            seconds = int(found[1]) * 60 + int(found[2])
        if seconds is None and (found := cells.digits(text)):
            # Under a heading such as "min:sec", a bare number could be either.
            unit_s = UNITS_S.get(found[2]) if found[2] or len(units_s) > 1 else min(units_s)
            number = cells.read_number(found[1], self.decimal)
            if number is not None and unit_s:
                seconds = number if unit_s == 1 else round(number * unit_s, 9)
        if seconds is None:
            raise UnreadableError(
                f"has '{row.get(role)[:40]}' under {column.heading}, which is not a time"
            )
        return seconds

    def _moment(self, row: Row, role: str, after_s: float | None = None) -> float:
        (text, offset_s), start = moment_in(self.table, row, role), self.timeline.start
        shift_s = 0 if offset_s is None or self.offset_s is None else self.offset_s - offset_s
        if self.dotted and (
            found := cells.DOTTED.fullmatch(text) or cells.UNDOTTED.fullmatch(text)
        ):
            text = f"{found[1]}:{found[2]:0<2}"
        time_s = cells.clock_s(text, clock=True) if self.clock else None
        dated = time_s is not None and after_s is None and _date(row)
        if stamps := cells.read_stamps(f"{dated} {text}" if dated else text):
            return self._dated(stamps, shift_s)
        if time_s is None:
            return self._length(row, role)
        if start is None:
            raise UnreadableError(_NO_START)
        # A clock shows whole seconds, so it may be just short of a start between two of them.
        since_s = time_s + shift_s - seconds_of_day(start) - (after_s or 0)
        since_s = max((since_s + SLACK_S - 1e-6) % DAY_S - SLACK_S + 1e-6, 0)
        if after_s is not None and since_s > DAY_S / 2:
            raise UnreadableError("ends before it starts")
        if after_s is None and since_s + DAY_S < (self.timeline.duration_s or 0):
            raise UnreadableError(
                f"has '{row.get(role)}', which the recording passes on more than one day; add a"
                " date column"
            )
        return round((after_s or 0) + since_s, 6)

    def _dated(self, stamps: list[datetime], shift_s: float) -> float:
        start = self.timeline.start
        if stamps[0].year == _EPOCH.year and (start is None or start.year != _EPOCH.year):
            start = _EPOCH
        if start is None:
            raise UnreadableError(_NO_START)
        times_s = sorted(((stamp - start).total_seconds() + shift_s for stamp in stamps), key=abs)
        times_s = [0.0 if -SLACK_S < time_s < 0 else time_s for time_s in times_s]
        fitting = [time_s for time_s in times_s if not self.timeline.misfit(time_s, time_s)]
        if len(fitting) > 1:
            raise UnreadableError(
                "has a date whose day and month may be swapped; write it year first"
            )
        return (fitting or times_s)[0]


def _date(row: Row) -> str:
    """A column of days may hold dates too."""
    day = row.get("day")
    return row.get("date") or (day if day and cells.read_stamps(f"{day} 0:00") else "")
