"""Which marks count, when several raters and a consensus have had their say."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ictoscope.analysis.events import Event
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.review.annotation import SEIZURE, Annotation, Status, merged, verdict
from ictoscope.span import Span, hull
from ictoscope.span_index import SpanIndex

ANSWERS = (Status.CANDIDATE, Status.REJECTED, Status.CONFIRMED)

Marks = SpanIndex[Annotation]
Answering = tuple[Marks, Marks]  # the marks that say yes to a candidate, and those that say no
Proposal = TypeVar("Proposal")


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
    if not (settled := list(filter(settles, marks))):
        return marks
    edges_s = np.array([(mark.start_s, mark.end_s) for mark in marks]).T
    touched = indexed(settled).touched(*edges_s)
    return [mark for mark, hit in zip(marks, touched, strict=True) if mark.consensus or not hit]


def settles(mark: Annotation) -> bool:
    """Whether it overrules the raters' marks that it touches."""
    return mark.consensus and mark.kind == SEIZURE and mark.status is not Status.CANDIDATE


def has_verdict(marks: Iterable[Annotation]) -> bool:
    """Whether a person has confirmed or rejected any seizure."""
    return any(mark.kind == SEIZURE and mark.status is not Status.CANDIDATE for mark in marks)


def open_candidates(marks: Sequence[Annotation]) -> list[Annotation]:
    """The imported candidates that nobody has answered."""
    return answered(marks)[Status.CANDIDATE]


def answers(starts_s: Floats, ends_s: Floats, confirmed: Marks, rejected: Marks) -> Integers:
    """For each candidate, the place in `ANSWERS` of what these marks make of it."""
    # A rejected blink must not answer for a long candidate that happens to include it.
    turned_down = half_covered(starts_s, ends_s, rejected)
    return np.where(confirmed.touched(starts_s, ends_s), 2, turned_down.astype(int))


def half_covered(starts_s: Floats, ends_s: Floats, by: Marks) -> Mask:
    """Whether the marks cover half or more of each stretch; or touch it, if it is an instant."""
    return (2 * by.covered_s(starts_s, ends_s) >= ends_s - starts_s) & by.touched(starts_s, ends_s)


def answering(marks: Iterable[Annotation]) -> Answering:
    """Every rater's verdicts. A confirmation that a consensus has overruled says no."""
    verdicts = [m for m in marks if m.kind == SEIZURE and m.status is not Status.CANDIDATE]
    counting = {mark.id for mark in standing(verdicts) if mark.status is Status.CONFIRMED}
    return (
        indexed(mark for mark in verdicts if mark.id in counting),
        indexed(mark for mark in verdicts if mark.id not in counting),
    )


def as_corrected(proposed: SpanIndex[Proposal], corrected: Marks) -> SpanIndex[Proposal]:
    """The candidates, where one with a person's times stands for those that it touches."""
    untouched = ~corrected.touched(*proposed.edges_s)
    return SpanIndex.joined([(proposed, untouched), (corrected, None)])[0]


def answered(
    marks: Sequence[Annotation], events: Sequence[Event] = ()
) -> dict[Status, list[Annotation]]:
    """The model's candidates and the stored ones, by any rater's answer to them.

    A stored candidate with a rater is that rater's correction.
    """
    stored = [m for m in marks if m.kind == SEIZURE and m.status is Status.CANDIDATE]
    proposed = [verdict(event, Status.CANDIDATE, "") for event in events]
    proposed += [mark for mark in stored if not mark.rater]
    candidates = as_corrected(indexed(proposed), indexed(mark for mark in stored if mark.rater))
    found: dict[Status, list[Annotation]] = {status: [] for status in ANSWERS}
    given = answers(*candidates.edges_s, *answering(marks))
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


def indexed(marks: Iterable[Annotation]) -> Marks:
    return SpanIndex(marks, lambda mark: mark.span)
