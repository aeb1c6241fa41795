"""The rows of a rater's queue: one for each thing, whoever or whatever has pointed to it."""

import numpy as np

from ictoscope.analysis.events import Event
from ictoscope.arrays import Integers
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import answers, half_covered
from ictoscope.span_index import SpanIndex

Row = Event | Annotation
Marks = SpanIndex[Annotation]
NOTE_REACH_S = 30.0  # a note is typed, or a button pressed, a while from what it is about


def status_of(row: Row) -> Status:
    return row.status if isinstance(row, Annotation) else Status.CANDIDATE


def arranged(
    *,
    proposed: SpanIndex[Row],
    corrected: Marks,
    notes: Marks,
    own: tuple[Marks, Marks],
    seizures: Marks,
    rejected: Marks,
) -> tuple[SpanIndex[Row], Integers]:
    """The rows, and for each its place in `verdicts.ANSWERS`.

    A seizure takes the place of the candidates that it touches, as a rejection does of those that
    it answers. Another rater's seizure is open while it hides one that this rater has not answered.

    Args:
        proposed: The candidates of a model, and imported ones.
        corrected: Candidates with a person's times, which stand for those that they touch.
        notes: The file's own calls for review.
        own: The confirmations and the rejections that speak for this rater.
        seizures: All that stand.
        rejected: The rejections among `own` that stand.
    """
    as_proposed = ~corrected.touched(*proposed.edges_s)
    candidates, _ = SpanIndex.joined([(proposed, as_proposed), (corrected, None)])
    unanswered = answers(*candidates.edges_s, *own) == 0
    waiting = candidates.touched(*seizures.edges_s, among=unanswered)
    waiting &= answers(*seizures.edges_s, *own) == 0
    free = unanswered & ~seizures.touched(*candidates.edges_s)
    around_s = notes.starts_s - NOTE_REACH_S, notes.ends_s + NOTE_REACH_S
    attended = candidates.touched(*around_s, among=free) | seizures.touched(*around_s)
    alone = ~attended & (answers(*notes.edges_s, *own) == 0)
    outvoted = half_covered(*rejected.edges_s, by=seizures)
    rows, parts = SpanIndex.joined(
        [
            (candidates, free),
            (notes, alone),
            (seizures, waiting),
            (rejected, ~outvoted),
            (seizures, ~waiting),
        ]
    )
    return rows, np.array([0, 0, 0, 1, 2])[parts]
