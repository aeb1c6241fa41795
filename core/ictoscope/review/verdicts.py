"""Which marks count, when several raters and a consensus have had their say."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

from ictoscope.review.annotation import SEIZURE, Annotation, Status, merged
from ictoscope.span import Span


def confirmed_seizures(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The seizures that training, exports and reports count, in order.

    A consensus overrules every rater's mark that it touches. Elsewhere one rater's word is enough,
    and the overlapping marks of different raters are one seizure, from first start to last end.
    """
    seizures: list[Annotation] = []
    for group in overlapping(m for m in standing(annotations) if m.status is Status.CONFIRMED):
        raters = sorted({mark.rater for mark in group})
        seizures += [replace(merged(group), rater=", ".join(raters))] if raters[1:] else group
    return seizures


def standing(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The seizure marks, of any status, that no consensus has overruled."""
    marks = [mark for mark in annotations if mark.kind == SEIZURE]
    settled = Cover(mark for mark in marks if mark.consensus)
    return [mark for mark in marks if mark.consensus or not settled.touches(mark)]


def open_candidates(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The imported candidates that no confirmed or rejected mark touches."""
    marks = [mark for mark in annotations if mark.kind == SEIZURE]
    answered = Cover(mark for mark in marks if mark.status is not Status.CANDIDATE)
    return [m for m in marks if m.status is Status.CANDIDATE and not answered.touches(m)]


def overlapping(marks: Iterable[Annotation]) -> list[list[Annotation]]:
    """The marks in order, in groups that are joined by overlaps."""
    groups: list[list[Annotation]] = []
    reach = Span(-1, -1)
    for mark in sorted(marks, key=lambda mark: mark.span):
        if mark.touches(reach):
            groups[-1].append(mark)
            reach = Span(reach.start_s, max(reach.end_s, mark.end_s))
        else:
            groups.append([mark])
            reach = mark.span
    return groups


def extent(marks: Iterable[Annotation]) -> Span:
    starts_s, ends_s = zip(*((mark.start_s, mark.end_s) for mark in marks), strict=True)
    return Span(min(starts_s), max(ends_s))


class Cover:
    """The time that some marks cover, for asking quickly whether another touches it."""

    def __init__(self, marks: Iterable[Annotation]) -> None:
        self._spans = [extent(group) for group in overlapping(marks)]

    def touches(self, mark: Annotation) -> bool:
        after = bisect_right(self._spans, mark.start_s, key=lambda span: span.start_s)
        return any(map(mark.touches, self._spans[max(after - 1, 0) : after + 1]))
