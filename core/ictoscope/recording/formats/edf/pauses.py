"""Where an EDF+ recording pauses, found without reading every record."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, pairwise

from ictoscope.recording.notices import pauses_text
from ictoscope.wording import elapsed

UNREADABLE_STAMPS = "Some records have no time stamp, and are taken to follow the record before."
_UNUSABLE = "The records' time stamps make no sense, so the file is shown as if it never paused."
ROUNDING_S = 0.011  # some recorders stamp to the hundredth of a second
_PATIENCE = 64


@dataclass(frozen=True, slots=True)
class Run:
    """Records that follow each other with no pause."""

    first_record: int
    start_s: float


def find_runs(
    stamp: Callable[[int], float | None], records: int, record_s: float, tolerance_s: float
) -> tuple[list[Run], list[str]]:
    """The runs of a file whose records begin at `stamp(record)`, and warnings about them."""
    delays = _Delays(stamp, records, record_s, tolerance_s)
    runs, backwards = [Run(0, 0.0)], []
    for record, delay_s, jump_s in delays.jumps():
        continued_s = runs[-1].start_s + (record - runs[-1].first_record) * record_s
        start_s = record * record_s + delay_s
        if jump_s < 0:
            backwards.append(continued_s)
            if len(backwards) > _PATIENCE:
                return [Run(0, 0.0)], [_UNUSABLE]
        elif start_s > continued_s + tolerance_s:
            runs.append(Run(record, round(start_s, 9)))
        elif start_s < continued_s - tolerance_s:  # the clock was set back before this pause
            runs.append(Run(record, round(continued_s + jump_s, 9)))
    return runs, _warnings(runs, record_s, backwards, unreadable=delays.unreadable)


class _Delays:
    """How much later each record begins than it would have with no pause."""

    def __init__(
        self, stamp: Callable[[int], float | None], records: int, record_s: float, slack_s: float
    ) -> None:
        self._stamp, self._records = cache(stamp), records
        self._record_s, self._slack_s = record_s, slack_s
        self.unreadable = False

    def jumps(self) -> Iterator[tuple[int, float, float]]:
        """Each record at which the delay changes, in order, with its delay and the change.

        A pause delays every later record, so a range whose ends are equally delayed has none.
        Halving the other ranges finds each pause in a few reads, even in a month's recording.
        """
        last = 0
        while later := self._sound_among(range(self._records - 1, last, -1)):
            last = later
        pending = [(0, last)]
        while pending:
            low, high = pending.pop()
            delay_s = self._of(high) or 0.0
            jump_s = delay_s - (self._of(low) or 0.0)
            if abs(jump_s) <= self._slack_s:
                continue
            half = (low + high + 1) // 2
            middle = self._sound_among(range(half, high))
            if middle := middle or self._sound_among(range(half - 1, low, -1)):
                pending += [(middle, high), (low, middle)]
            elif not self._is_jitter(high, jump_s):
                yield high, delay_s, jump_s

    def _of(self, record: int) -> float | None:
        if (time_s := self._stamp(record)) is None:
            self.unreadable = True
            return None
        return time_s - (self._stamp(0) or 0.0) - record * self._record_s

    def _is_jitter(self, record: int, jump_s: float) -> bool:
        """Whether a small step is among others the opposite way, as rounding leaves them."""
        if abs(jump_s) > ROUNDING_S:
            return False
        near = map(self._of, range(max(record - 8, 0), min(record + 8, self._records)))
        steps_s = (b - a for a, b in pairwise(near) if a is not None and b is not None)
        return any(1e-5 < abs(step_s) <= ROUNDING_S and step_s * jump_s < 0 for step_s in steps_s)

    def _sound_among(self, records: range) -> int | None:
        """An early one. A long stretch with no stamps is sampled, so that opening stays quick."""
        spread = records[:: len(records) // _PATIENCE + 1]
        tried = chain(records[:_PATIENCE], spread, records[-_PATIENCE:])
        return next(filter(self._is_sound, tried), None)

    def _is_sound(self, record: int) -> bool:
        """Whether it has a stamp, and not one that the records on both sides contradict."""
        own_s = self._of(record)
        if own_s is None or record + 1 == self._records:
            return own_s is not None
        before_s = self._of(record - 1)
        if before_s is None or abs(own_s - before_s) <= self._slack_s:
            return True
        after_s = self._of(record + 1)
        return after_s is None or abs(after_s - before_s) > self._slack_s


def _warnings(
    runs: list[Run], record_s: float, backwards: list[float], *, unreadable: bool
) -> list[str]:
    warnings = [UNREADABLE_STAMPS] if unreadable else []
    if len(runs) > 1:
        paused_s = runs[-1].start_s - runs[-1].first_record * record_s
        warnings.append(pauses_text(len(runs) - 1, paused_s))
    if backwards:
        warnings.append(clock_warning(backwards[0]))
    return warnings


def clock_warning(time_s: float) -> str:
    return (
        f"The records' time stamps disagree with their order from {elapsed(time_s)} into the file,"
        " so clock times after that may be wrong."
    )
