"""The rows of a rater's queue: one for each thing, whoever or whatever has pointed to it."""

import numpy as np

from ictoscope.analysis.events import Event
from ictoscope.arrays import Integers, Mask
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import Answering, Marks, answers, as_corrected, half_covered
from ictoscope.span_index import SpanIndex

Row = Event | Annotation
NOTE_REACH_S = 30.0  # a note is typed, or a button pressed, a while from what it is about


def status_of(row: Row) -> Status:
    return row.status if isinstance(row, Annotation) else Status.CANDIDATE


def open_notes(notes: Marks, others: Marks, answering: Answering) -> Mask:
    """Which of the file's calls for review are unanswered, and near none of the `others`.

    Those are the seizures and the open candidates, whose rows quote the notes that are near them.
    """
    attended = others.touched(notes.starts_s - NOTE_REACH_S, notes.ends_s + NOTE_REACH_S)
    unanswered: Mask = answers(*notes.edges_s, *answering) == 0
    return unanswered & ~attended


def arranged(
    *,
    proposed: SpanIndex[Row],
    corrected: Marks,
    notes: Marks,
    own: Answering,
    seizures: Marks,
    rejected: Marks,
) -> tuple[SpanIndex[Row], Integers]:
    """The rows, and for each its place in `verdicts.ANSWERS`.

    A seizure takes the place of the candidates that it touches, as a rejection does of those that
    it answers. Another rater's seizure is open while it hides one that this rater has not answered.

    Args:
        proposed: The candidates of a model, and imported ones.
        corrected: Candidates with a person's times.
        notes: The file's own calls for review.
        own: The confirmations and the rejections that speak for this rater.
        seizures: All that stand.
        rejected: The rejections among `own` that stand.
    """
    candidates = as_corrected(proposed, corrected)
    unanswered = answers(*candidates.edges_s, *own) == 0
    waiting = candidates.touched(*seizures.edges_s, among=unanswered)
    waiting &= answers(*seizures.edges_s, *own) == 0
    free = unanswered & ~seizures.touched(*candidates.edges_s)
    others, _ = SpanIndex.joined([(candidates, free), (seizures, None)])
    outvoted = half_covered(*rejected.edges_s, by=seizures)
    rows, parts = SpanIndex.joined(
        [
            (candidates, free),
            (notes, open_notes(notes, others, own)),
            (seizures, waiting),
            (rejected, ~outvoted),
            (seizures, ~waiting),
        ]
    )
    return rows, np.array([0, 0, 0, 1, 2])[parts]
