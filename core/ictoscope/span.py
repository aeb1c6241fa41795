"""Stretches of time."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """A stretch of a recording, in seconds from its first sample."""

    start_s: float
    end_s: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def overlaps(self, other: "Span") -> bool:
        return self.start_s < other.end_s and other.start_s < self.end_s


def widened(span: Span, by_s: float) -> Span:
    """With `by_s` more at both ends."""
    return Span(span.start_s - by_s, span.end_s + by_s)


def hull(spans: Iterable[Span]) -> Span:
    """From the first start to the last end."""
    starts_s, ends_s = zip(*((span.start_s, span.end_s) for span in spans), strict=True)
    return Span(min(starts_s), max(ends_s))


def union(spans: Iterable[Span]) -> list[Span]:
    """The time that `spans` cover, in order, with overlaps counted once."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start_s <= joined[-1].end_s:
            joined[-1] = Span(joined[-1].start_s, max(joined[-1].end_s, span.end_s))
        else:
            joined.append(span)
    return joined


def intersection(first: Iterable[Span], second: Iterable[Span]) -> list[Span]:
    """The time that both cover, in order."""
    ours, theirs, shared = union(first), union(second), []
    while ours and theirs:
        a, b = ours[-1], theirs[-1]
        if (start_s := max(a.start_s, b.start_s)) < (end_s := min(a.end_s, b.end_s)):
            shared.append(Span(start_s, end_s))
        (ours if a.start_s > b.start_s else theirs).pop()
    return shared[::-1]


def uncovered(spans: Iterable[Span], end_s: float) -> list[Span]:
    """The time from 0 to `end_s` that `spans` leave out. They must begin within that time."""
    edges = pairwise([Span(0, 0), *union(spans), Span(end_s, end_s)])
    return [Span(a.end_s, b.start_s) for a, b in edges if a.end_s < b.start_s <= end_s]
