"""What people have said of a recording, as labels to train on and to score against."""

from collections.abc import Collection, Iterable, Sequence

from ictoscope.analysis.training import Labelled
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures, open_candidates, standing
from ictoscope.span import Span

_OPEN_END_S = 300.0  # after a seizure whose end is not marked, nothing is known for this long


def labelled_from(
    recording: Recording,
    annotations: Sequence[Annotation],
    *,
    patient: str = "",
    bad: Collection[str] = (),
    unknown: Iterable[Span] = (),
) -> Labelled:
    """Confirmed seizures, rejected ones as hard negatives, and candidates as neither.

    `unknown` is more time to learn nothing from, such as a detector's unreviewed candidates.
    """
    seizures = confirmed_seizures(annotations)
    open_ends = [as_far_as_it_may_go(mark) for mark in seizures if not mark.duration_s]
    return Labelled(
        recording,
        [seizure.span for seizure in seizures if not _in_a_gap(seizure, recording)],
        patient,
        rejected=[mark.span for mark in standing(annotations) if mark.status is Status.REJECTED],
        unknown=[*unknown, *open_ends, *(mark.span for mark in open_candidates(annotations))],
        bad=bad,
    )


def as_far_as_it_may_go(mark: Annotation) -> Span:
    return Span(mark.start_s, mark.start_s + (mark.duration_s or _OPEN_END_S))


def _in_a_gap(mark: Annotation, recording: Recording) -> bool:
    """A seizure that was seen while nothing was recorded can be neither learnt nor missed."""
    return any(g.start_s <= mark.start_s < g.end_s >= mark.end_s for g in recording.gaps)
