"""Which marks count, when several raters and a consensus have had their say."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ictoscope.analysis.events import Event
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.review.annotation import SEIZURE, Annotation, Status, merged, verdict
from ictoscope.span import Span, hull
from ictoscope.span_index import SpanIndex

ANSWERS = (Status.CANDIDATE, Status.REJECTED, Status.CONFIRMED)


def confirmed_seizures(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The seizures that training, exports and reports count, in order.

    A consensus overrules every rater's mark that it touches. Elsewhere one rater's word is enough,
    and marks that overlap are one seizure, from first start to last end.
    """
    groups = overlapping(m for m in standing(annotations) if m.status is Status.CONFIRMED)
    return [
        replace(merged(group), rater=", ".join(sorted({mark.rater for mark in group})))
        if group[1:]
        else group[0]
        for group in groups
    ]


def standing(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The seizure marks, of any status, that no consensus has overruled."""
    marks = [mark for mark in annotations if mark.kind == SEIZURE]
    settled = _Cover(m for m in marks if m.consensus and m.status is not Status.CANDIDATE)
    return [mark for mark in marks if mark.consensus or not settled.touches(mark)]


def has_verdict(marks: Iterable[Annotation]) -> bool:
    """Whether a person has confirmed or rejected any seizure."""
    return any(mark.kind == SEIZURE and mark.status is not Status.CANDIDATE for mark in marks)


def open_candidates(marks: Sequence[Annotation]) -> list[Annotation]:
    """The imported candidates that nobody has answered."""
    return answered(marks)[Status.CANDIDATE]


def answers(
    starts_s: Floats,
    ends_s: Floats,
    confirmed: SpanIndex[Annotation],
    rejected: SpanIndex[Annotation],
) -> Integers:
    """For each candidate, the place in `ANSWERS` of what these marks make of it."""
    # A rejected blink must not answer for a long candidate that happens to include it.
    turned_down = half_covered(starts_s, ends_s, rejected)
    return np.where(confirmed.touched(starts_s, ends_s), 2, turned_down.astype(int))


def half_covered(starts_s: Floats, ends_s: Floats, by: SpanIndex[Annotation]) -> Mask:
    """Whether the marks cover half or more of each stretch; or touch it, if it is an instant."""
    return (2 * by.covered_s(starts_s, ends_s) >= ends_s - starts_s) & by.touched(starts_s, ends_s)


def answered(
    marks: Sequence[Annotation], events: Sequence[Event] = ()
) -> dict[Status, list[Annotation]]:
    """The model's candidates and the stored ones, by any rater's answer to them.

    A stored candidate with a rater is that rater's correction of those that it touches.
    """
    seizures = [mark for mark in marks if mark.kind == SEIZURE]
    stored = [mark for mark in seizures if mark.status is Status.CANDIDATE]
    corrected = _Cover(mark for mark in stored if mark.rater)
    proposed = [*(verdict(event, Status.CANDIDATE, "") for event in events), *stored]
    candidates = SpanIndex(
        (mark for mark in proposed if mark.rater or not corrected.touches(mark)),
        lambda mark: mark.span,
    )
    counting = {mark.id for mark in standing(seizures) if mark.status is Status.CONFIRMED}
    verdicts = [mark for mark in seizures if mark.status is not Status.CANDIDATE]
    confirmed, rejected = (
        SpanIndex((m for m in verdicts if (m.id in counting) is counts), lambda mark: mark.span)
        for counts in (True, False)
    )
    found: dict[Status, list[Annotation]] = {status: [] for status in ANSWERS}
    given = answers(candidates.starts_s, candidates.ends_s, confirmed, rejected)
    for candidate, answer in zip(candidates.items, given.tolist(), strict=True):
        found[ANSWERS[answer]].append(candidate)
    return found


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
    return hull(mark.span for mark in marks)


class _Cover:
    """The time that some marks cover, for asking quickly whether another touches it."""

    def __init__(self, marks: Iterable[Annotation]) -> None:
        self._spans = [extent(group) for group in overlapping(marks)]

    def touches(self, mark: Annotation) -> bool:
        after = bisect_right(self._spans, mark.start_s, key=lambda span: span.start_s)
        return any(map(mark.touches, self._spans[max(after - 1, 0) : after + 1]))
