"""Times as a reader says them: by the clock, or from the beginning where the start is unknown."""

import math
import re
from datetime import datetime, timedelta

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.wording import day_text, elapsed

DAY_S = 86_400
_TICKS_S = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800,
            21_600, 43_200, DAY_S, 2 * DAY_S, 7 * DAY_S)  # fmt: skip


def seconds_of_day(time: datetime) -> float:
    return time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6


def origin_s(recording: Recording) -> float:
    """The first sample's time of day, or 0 where it is unknown."""
    return seconds_of_day(recording.start) if recording.start else 0.0


def clock_text(recording: Recording, time_s: float, decimals: int = 0) -> str:
    """Such as "09:43:12" or "09:43:12.25". As on a clock, what is left over is cut off."""
    seconds = origin_s(recording) + time_s + 1e-6
    if seconds < 0 and not recording.start:
        return f"-{clock_text(recording, -time_s, decimals)}"
    text = elapsed(seconds % DAY_S if recording.start else seconds)
    return f"{text}.{int(seconds % 1 * 10**decimals):0{decimals}}" if decimals else text


def date_text(recording: Recording, time_s: float) -> str:
    """Such as "17 Mar 2021"; empty where the start is unknown."""
    moment = recording.clock_at(time_s)
    return day_text(moment) if moment else ""


def moment_text(recording: Recording, time_s: float) -> str:
    """The clock time, with the day's number where the same time comes round more than once."""
    text = clock_text(recording, time_s)
    if recording.start and recording.duration_s > DAY_S:
        return f"Day {int((origin_s(recording) + time_s + 1e-6) // DAY_S) + 1}, {text}"
    return text


def tick_step_s(least_s: float) -> float:
    """The shortest round interval that is at least `least_s`."""
    return next((step for step in _TICKS_S if step >= least_s), _TICKS_S[-1])


def ticks(recording: Recording, start_s: float, end_s: float, step_s: float) -> list[float]:
    """The times from `start_s` to `end_s` at which the clock shows a multiple of `step_s`."""
    shift_s = origin_s(recording)
    first = math.ceil((start_s + shift_s) / step_s - 1e-6)
    last = math.floor((end_s + shift_s) / step_s + 1e-6)
    return [count * step_s - shift_s for count in range(first, last + 1)]


def find_time(recording: Recording, text: str, day: int | None = None) -> float:
    """The time that "14:32", "14:32:05.5" or "+90" (seconds from the beginning) names.

    A clock time is its first occurrence, or the one on the recording's calendar day `day`, from 0.
    """
    text = text.strip().replace(",", ".")
    if found := re.fullmatch(r"\+\s*(\d+(?:\.\d*)?)\s*s?", text):
        time_s = float(found[1])
    elif found := re.fullmatch(r"(\d{1,4})[:.]([0-5]?\d)(?:[:.]([0-5]?\d(?:\.\d*)?))?", text):
        hours, minutes, seconds = int(found[1]), int(found[2]), float(found[3] or 0)
        if hours > 23 and recording.start:
            raise IctoscopeError("A day has no such hour.")
        time_s = timedelta(hours=hours, minutes=minutes, seconds=seconds).total_seconds()
        time_s -= origin_s(recording)
        slack_s = 1 if found[3] else 60  # the minute in which the recording began is in it
        time_s += DAY_S * (time_s <= -slack_s if day is None else day)
        time_s = 0 if -slack_s < time_s < 0 else time_s
    else:
        raise IctoscopeError(
            "Write a time such as 14:32:05, or seconds from the start such as +90."
        )
    if not 0 <= time_s <= recording.duration_s:
        begins, ends = moment_text(recording, 0), moment_text(recording, recording.duration_s)
        raise IctoscopeError(f"The recording runs from {begins} to {ends}.")
    return time_s
