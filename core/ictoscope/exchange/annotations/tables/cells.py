"""What one cell may say: a number, a time, a date, an offset from UTC, or a recording's name."""

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import PureWindowsPath

from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.wording import MONTHS

EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or three decimals
CLOCK = re.compile(
    r"(\d{1,4})(?::(\d\d?)|[.:](\d\d?)[.:](\d\d?))(?:[.,](\d+))?\s*(?:([ap])\.?m\.?)?", re.ASCII
)
DOTTED = re.compile(r"([01]?\d|2[0-3])[.,]([0-5]\d?)", re.ASCII)  # 22.25, and 22.3 for 22.30
UNDOTTED = re.compile(r"([01]\d|2[0-3])([0-5]\d)", re.ASCII)  # 2225
MINUTES_SECONDS = re.compile(r"(\d{1,3}) ?m(?:in)? ?([0-5]?\d) ?s(?:ec)?", re.ASCII)
_NUMBER = re.compile(r"([+-]?[\d.,]+(?:e[+-]?\d+)?)([a-z]*)", re.ASCII)
_STAMP = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:t|,?\s+)(\d.*)", re.ASCII)
_DAY_FIRST = re.compile(r"(\d\d?)[- ]([a-z]{3})[a-z]*[- ](\d{4})(.*)")
_MONTH_FIRST = re.compile(r"([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})(.*)")
_OFFSET = re.compile(r"z|utc|gmt|(?:utc|gmt)? ?([+\-−])(\d\d?)(?::?([0-5]\d))?", re.ASCII)
_ZONED = re.compile(rf"(.*\d[:.]\d\d(?:[.,]\d+)?(?: ?[ap]m)?) ?({_OFFSET.pattern})", re.ASCII)
_LETTERED = re.compile(r"(\d\d?) ?h ?(\d\d)(?: ?m(?:in)?(?: ?(\d\d) ?s?)?)?", re.ASCII)
_LONGEST = 100  # characters; the patterns would take minutes over a very long cell


def read_number(text: str, decimal: str = ".") -> float | None:
    """A number with either decimal mark; `decimal` decides only what `1,234` or `1.234` is."""
    marks = re.findall("[.,]", text)
    if marks and (marks.count(marks[-1]) > 1 or (EITHER.fullmatch(text) and marks != [decimal])):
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
    text = split_offset(text.lower())[0]
    found = len(text) <= _LONGEST and _STAMP.fullmatch(_year_first(text))
    if not found or (time_s := clock_s(found[4], clock=True)) is None:
        return []
    a, b, c = map(int, found.groups()[:3])
    year = c if c > 99 else c + (1900 if c >= 85 else 2000)
    stamps = set()
    for day in [(a, b, c)] if len(found[1]) == 4 else [(year, b, a), (year, a, b)]:
        with suppress(ValueError, OverflowError):
            stamps.add(datetime(*day) + timedelta(seconds=time_s))
    return sorted(stamps)


def _year_first(text: str) -> str:
    if found := _DAY_FIRST.fullmatch(text):
        day, month, year, rest = found.groups()
    elif found := _MONTH_FIRST.fullmatch(text):
        month, day, year, rest = found.groups()
    if not found or month.upper() not in MONTHS:
        return text
    return f"{year}-{MONTHS.index(month.upper()) + 1}-{day}{rest}"


def clock_s(text: str, *, clock: bool) -> float | None:
    """Two numbers are hours and minutes on a clock, and otherwise minutes and seconds."""
    if not (found := CLOCK.fullmatch(text)):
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


def digits(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    grouped = re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|\s+(?=[a-z]+$)", "", text)
    return _NUMBER.fullmatch(grouped.replace("−", "-"))


def with_colons(text: str) -> str:
    """22h25 and 22h25m03s as 22:25:00 and 22:25:03."""
    found = _LETTERED.fullmatch(text)
    return f"{found[1]}:{found[2]}:{found[3] or '00'}" if found else text


def read_offset_s(text: str) -> int | None:
    """How far "+01:00", "UTC-5" or "Z" is ahead of UTC."""
    found = _OFFSET.fullmatch(text.strip().lower())
    if not found or int(found[2] or 0) > 14:
        return None
    return (1 if found[1] == "+" else -1) * (int(found[2] or 0) * 3600 + int(found[3] or 0) * 60)


def offset_text(offset_s: float) -> str:
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    return f"{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}"


def split_offset(text: str) -> tuple[str, int | None]:
    """A time without its offset from UTC, and that offset in seconds if it has one."""
    found = ":" in text and len(text) <= _LONGEST and _ZONED.fullmatch(text)
    # Without a date, "10:00-10:30" is a range, and no time west of Greenwich.
    if not found or (found[2].startswith("-") and CLOCK.fullmatch(found[1])):
        return text, None
    offset_s = read_offset_s(found[2])
    return (text, None) if offset_s is None else (found[1], offset_s)


def is_recording_name(text: str) -> bool:
    return text.lower().endswith(SUFFIXES) and len(text) < 1000


def bare_name(file: str) -> str:
    """What the names of one recording's files share: no folder, suffix or BIDS ending."""
    name = PureWindowsPath(file.casefold()).name
    endings = (*SUFFIXES, ".vmrk", ".dat", ".tsv", ".csv", ".csv_bi", ".tse", ".tse_bi")
    name = name.removesuffix(max(filter(name.endswith, endings), key=len, default=""))
    return re.sub(r"_(i?eeg|events)$", "", name)
