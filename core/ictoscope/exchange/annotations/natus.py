"""The text log that Natus NeuroWorks (XLTEK) exports: `d1 22:25:03`, then a note, on each line."""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import (
    AmbiguityError,
    Imported,
    Reading,
    Timeline,
    check_row_count,
)
from ictoscope.exchange.annotations.markers import Markers, read_markers
from ictoscope.exchange.annotations.tables.cells import clock_s, read_stamps
from ictoscope.recording.base import Marker
from ictoscope.recording.clock import DAY_S

_START = r"\"?d(\d{1,3})[\"\t ,;]{1,9}(\d{1,2}:\d\d:\d\d(?:\.\d{1,6})?(?: [ap]m\b)?)"
_LINE = re.compile(rf"{_START}(?:[\"\t ,;](.*))?", re.IGNORECASE)
_LAST = re.compile(rf"([^\t]*)\t+({_START})", re.IGNORECASE)  # the columns have been swapped
_LENGTH = re.compile(r"(\d{1,4}:\d\d(?::\d\d)?(?:\.\d+)?|\d{1,6}(?:\.\d+)?)(?: ?s)? *\t(.*\S.*)")
_CREATED = re.compile(r"^\W{0,9}creation\s+date\W{0,9}(.{6,60})", re.IGNORECASE | re.MULTILINE)
_TIME = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)


class _Log(NamedTuple):
    title: str
    markers: list[Marker]  # in seconds from the midnight at which day 1 began


def is_log(text: str) -> bool:
    found = re.search(rf"(?:^|[\r\n\t]) {{0,9}}{_START}", text[:20_000], re.IGNORECASE)
    # A table may number its days in the same way. A log has no column of ends.
    return bool(found and not re.search(r"[\t,;]\"?(end|stop)", text[: found.start()], re.I))


def read_log(text: str, name: str, timeline: Timeline, reading: Reading) -> Imported:
    """A log covers a whole study, of which the recording may be a part."""
    log = _parsed(text, name)
    warnings: list[str] = []
    if reading.times == "elapsed":
        shift_s = -min(marker.onset_s for marker in log.markers)
    else:
        shift_s, warnings = _shift_s(log, name, timeline)
    found = [(Marker(m.onset_s + shift_s, m.duration_s, m.text), ()) for m in log.markers]
    imported = read_markers(Markers(name, found, None, are_own=True), timeline, reading)
    imported.warnings += warnings
    return imported


def _parsed(text: str, name: str) -> _Log:
    title: list[str] = []
    markers: list[Marker] = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        line = line.strip()
        if moved := _LAST.fullmatch(line):
            line = f"{moved[2]}\t{moved[1]}"
        found = _LINE.fullmatch(line)
        if found and (time_s := clock_s(found[2].lower(), clock=True)) is not None:
            words, duration_s = (found[3] or "").strip('\t ,;"'), 0.0
            if timed := _LENGTH.fullmatch(words):
                duration_s = clock_s(timed[1], clock=False) or float(timed[1].partition(":")[0])
                words = timed[2]
            onset_s = (int(found[1]) - 1) * DAY_S + time_s
            markers.append(Marker(onset_s, duration_s, " ".join(words.split())))
        elif re.match(r"d\d|\d{1,2}:\d\d:\d\d", line, re.IGNORECASE) and (markers or found):
            raise AnnotationError(f"Line {number} of {name} has no day and time like d1 22:25:03.")
        elif not markers:
            title.append(line)
        elif line.strip(",;"):  # a note of several lines
            last = markers[-1]
            markers[-1] = Marker(last.onset_s, last.duration_s, f"{last.text}\n{line}"[:10_000])
        check_row_count(name, len(markers))
    if not markers:
        raise AnnotationError(f"{name} has no line with a day and time like d1 22:25:03.")
    return _Log("\n".join(title), markers)


def _shift_s(log: _Log, name: str, timeline: Timeline) -> tuple[float, list[str]]:
    """From the log's times to the recording's: which of the log's days did it begin on?"""
    if start := timeline.start:

        def shift_s(first_day: date) -> float:
            return (datetime.combine(first_day, time()) - start).total_seconds()

        def fits(first_day: date) -> bool:
            times_s = (marker.onset_s + shift_s(first_day) for marker in log.markers)
            return any(not timeline.misfit(time_s, time_s) for time_s in times_s)

        stated = _creation_days(log.title)
        if len(dated := list(filter(fits, stated))) == 1:
            return shift_s(dated[0]), []
        last = min(int(max(marker.onset_s for marker in log.markers) // DAY_S), 31)
        days = [start.date() - timedelta(days=before) for before in range(last + 1)]
        first_s = min(marker.onset_s for marker in log.markers)
        together = [day for day in days if abs(first_s + shift_s(day)) <= 60]
        if len(fitting := together or list(filter(fits, days))) == 1:
            other = "Its creation date is not the recording's, so only its times of day were used."
            return shift_s(fitting[0]), [other] if stated else []
        if fitting:
            raise AnnotationError(
                f"{name} covers several days, and no creation date in it tells which of them"
                f" {timeline.name} is from; remove the lines of the other days."
            )
    raise AmbiguityError(
        f"No time of day in {name} can be placed in the recording; it may belong to another one.",
        "times",
        {"elapsed": "Its first line is the start of this recording"},
    )


def _creation_days(title: str) -> list[date]:
    found = _CREATED.search(title)
    day = _TIME.sub("", found[1]).strip('\t ,;"') if found else ""
    return [stamp.date() for stamp in read_stamps(f"{day} 00:00")]
