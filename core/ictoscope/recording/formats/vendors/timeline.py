"""Where the samples of a file lie in time, when it stores them back to back across its pauses."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from ictoscope.limits import MAX_DURATION_S
from ictoscope.recording.base import Marker
from ictoscope.recording.notices import pauses_text
from ictoscope.span import Span, uncovered
from ictoscope.wording import elapsed

_DRIFT = 1e-3  # an amplifier's clock may gain this share on the computer's
_NOTABLE_DRIFT_S = 2.0


@dataclass(frozen=True, slots=True)
class Stamp:
    """When a stored sample was recorded.

    Attributes:
        time_s: From the first sample. With None, the recording resumed here after an unknown time.
        slack_s: How far the stamp may be off, so that a smaller jump is no pause.
        cuts: Whether the signal is broken here even if the stamp shows no pause.
    """

    sample: int
    time_s: float | None = None
    slack_s: float = 0.0
    cuts: bool = False


class Timeline:
    """`skips` are ranges of stored samples that only fill a gap.

    Attributes:
        segments: The gap-free stretches, in the recording's time.
        firsts: The first stored sample of each.
    """

    def __init__(
        self,
        samples: int,
        rate_hz: float,
        stamps: Iterable[Stamp] = (),
        skips: Iterable[tuple[int, int]] = (),
    ) -> None:
        self.samples, self.rate_hz = samples, rate_hz
        self._cuts, self._delays = [0], [0]  # from each cut on, samples are shown this much later
        self._doubts: dict[str, str] = {}
        self._last = Stamp(0, 0.0)
        for stamp in sorted(stamps, key=lambda stamp: stamp.sample):
            if 0 < stamp.sample < samples:
                self._take(stamp)
        breaks = (Span(*gap) for gap in [*skips, *((cut, cut) for cut in self._cuts[1:])])
        stored = [(int(each.start_s), int(each.end_s)) for each in uncovered(breaks, samples)]
        self.firsts = [first for first, _ in stored]
        self.segments = [
            Span((first + delay) / rate_hz, (stop + delay) / rate_hz)
            for first, stop in stored
            for delay in [self._delays[bisect_right(self._cuts, first) - 1]]
        ]

    @property
    def warnings(self) -> list[str]:
        gaps_s = [b.start_s - a.end_s for a, b in pairwise(self.segments) if b.start_s > a.end_s]
        paused = [pauses_text(len(gaps_s), sum(gaps_s))] if gaps_s else []
        return [*paused, *self._doubts.values()]

    @property
    def delays_s(self) -> list[tuple[float, float]]:
        """Each time among the stored samples from which they are shown later, and by how much."""
        pairs = zip(self._cuts, self._delays, strict=True)
        return [(cut / self.rate_hz, delay / self.rate_hz) for cut, delay in pairs if delay]

    def placed(self, marker: Marker) -> Marker:
        return Marker(*self.placed_s(marker.onset_s, marker.duration_s), marker.text)

    def placed_s(self, onset_s: float, duration_s: float) -> tuple[float, float]:
        """From the time of the stored samples to the recording's. An end stays before a pause."""
        first, stop = (round(t * self.rate_hz, 3) for t in (onset_s, onset_s + duration_s))
        piece = max(bisect_right(self._cuts, first) - 1, 0)
        last_piece = max(bisect_left(self._cuts, stop) - 1, piece)
        delay, last_delay = self._delays[piece], self._delays[last_piece]
        return onset_s + delay / self.rate_hz, duration_s + (last_delay - delay) / self.rate_hz

    def _take(self, stamp: Stamp) -> None:
        rate_hz, delay = self.rate_hz, self._delays[-1]
        shown_s = (stamp.sample + delay) / rate_hz
        place, cuts = f"{elapsed(shown_s)} into the file", stamp.cuts
        if stamp.time_s is None or stamp.time_s + self.samples / rate_hz > MAX_DURATION_S:
            cuts = True
            self._doubts.setdefault(
                "unknown",
                f"The recording was paused or joined {place}, for a time that is not known, so"
                " clock times after that may be early.",
            )
        else:
            recorded_s = (stamp.sample - self._last.sample) / rate_hz
            jump_s = stamp.time_s - (self._last.time_s or 0) - recorded_s
            slack_s = max(stamp.slack_s, 1.5 / rate_hz, 0 if cuts else _DRIFT * recorded_s)
            late_s, self._last = stamp.time_s - shown_s, stamp
            if jump_s > slack_s:
                # Where the clock has been set back before, only the length of the pause holds.
                cuts, delay = True, delay + round((late_s if late_s > 0 else jump_s) * rate_hz)
            elif jump_s < -slack_s or abs(late_s) > _NOTABLE_DRIFT_S:
                cuts |= jump_s < -slack_s
                self._doubts.setdefault(
                    "clock",
                    f"The file's time stamps disagree with its samples from {place}, so clock"
                    " times after that may be wrong.",
                )
        if cuts:
            self._cuts.append(stamp.sample)
            self._delays.append(delay)


def stored_time_s(delays_s: Iterable[tuple[float, float]], time_s: float) -> float:
    """The inverse of `Timeline.placed_s`. A time in a pause gives the sample that follows it."""
    stored_s = time_s
    for cut_s, delay_s in delays_s:
        if stored_s > cut_s:
            stored_s = max(time_s - delay_s, cut_s)
    return stored_s
