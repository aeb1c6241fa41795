"""Where an EDF+ recording pauses, found without reading every record."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ictoscope.wording import counted, duration, elapsed


@dataclass(frozen=True, slots=True)
class Run:
    """Records that follow each other with no pause."""

    first_record: int
    start_s: float


def find_runs(
    stamp: Callable[[int], float | None], records: int, record_s: float, tolerance_s: float
) -> tuple[list[Run], list[str]]:
    """The runs of a file whose records begin at `stamp(record)`, and warnings about them.

    A pause delays every later record, so a range whose ends are equally delayed has none. Halving
    the other ranges finds each pause in a few reads, even in a month's recording.
    """
    origin_s = stamp(0) or 0.0
    unreadable: set[int] = set()

    @cache
    def delay_s(record: int) -> float | None:
        time_s = stamp(record)
        if time_s is None:
            unreadable.add(record)
        return None if time_s is None else time_s - origin_s - record * record_s

    def readable(candidates: range) -> int | None:
        return next((r for r in candidates[:_PATIENCE] if delay_s(r) is not None), None)

    runs, backwards = [Run(0, 0.0)], []
    pending = [(0, readable(range(records - 1, 0, -1)) or 0)]
    while pending:
        low, high = pending.pop()
        jump_s = (delay_s(high) or 0.0) - (delay_s(low) or 0.0)
        if abs(jump_s) <= tolerance_s:
            continue
        half = (low + high + 1) // 2
        if middle := readable(range(half, high)) or readable(range(half - 1, low, -1)):
            pending += [(middle, high), (low, middle)]
            continue
        continued_s = runs[-1].start_s + (high - runs[-1].first_record) * record_s
        start_s = round(high * record_s + (delay_s(high) or 0.0), 9)
        if jump_s > 0 and start_s > continued_s + tolerance_s:
            runs.append(Run(high, start_s))
        elif jump_s < 0:
            backwards.append(continued_s)
            if len(backwards) > _PATIENCE:
                return [Run(0, 0.0)], [_UNUSABLE]
    return runs, _warnings(runs, record_s, backwards, unreadable=bool(unreadable))


_PATIENCE = 64
_UNUSABLE = "The records' time stamps make no sense, so the file is shown as if it never paused."
UNREADABLE_STAMPS = "Some records have no time stamp, and are taken to follow the record before."


def _warnings(
    runs: list[Run], record_s: float, backwards: list[float], *, unreadable: bool
) -> list[str]:
    warnings = [UNREADABLE_STAMPS] if unreadable else []
    if len(runs) > 1:
        paused = duration(runs[-1].start_s - runs[-1].first_record * record_s)
        warnings.append(f"The recording has {counted(len(runs) - 1, 'pause')}, {paused} in all.")
    if backwards:
        warnings.append(clock_warning(backwards[0]))
    return warnings


def clock_warning(time_s: float) -> str:
    return (
        f"The records' time stamps disagree with their order from {elapsed(time_s)} into the file,"
        " so clock times after that may be wrong."
    )
