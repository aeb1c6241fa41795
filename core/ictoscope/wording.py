"""Numbers, times, dates and lists, as they stand in a sentence, and the order of names."""

import re
from collections.abc import Sequence
from datetime import date

# Not strftime's, which are in the system's language once Qt has started.
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def listed(names: Sequence[str], most: int = 6) -> str:
    """Such as "F7", "F7 and F8", or "F7, F8, T7 and 12 more"."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    """Such as "2.5 s", "40 s", "3 min 5 s" or "2 h 10 min"."""
    if seconds < 9.95:
        return f"{round(seconds, 1) or round(seconds, 3):g} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = [(hours, "h"), (minutes, "min"), (0 if hours else rest, "s")]
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def elapsed(seconds: float) -> str:
    """Such as "01:02:03", rounded down as a clock is."""
    if seconds <= -1:
        return f"-{elapsed(-seconds)}"
    minutes, rest = divmod(int(seconds + 1e-6), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def day_text(day: date) -> str:
    """Such as "2 May 1951"."""
    return f"{day.day} {MONTHS[day.month - 1].title()} {day.year}"


def natural_order(name: str) -> tuple[str, str]:
    """A key to sort by, so that "run-2" comes before "run-10", in any letter case."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
