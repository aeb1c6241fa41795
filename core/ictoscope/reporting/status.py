"""Status epilepticus: electrographic by the ACNS's 2021 criteria, convulsive by the ILAE's 2015."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ictoscope.reporting.burden import CONTINUOUS_S, ROUNDING_S, Burden, burden_of, joined_up
from ictoscope.review.annotation import Annotation, ClinicalSigns
from ictoscope.review.seizure_types import ILAE
from ictoscope.review.verdicts import indexed
from ictoscope.review.vocabulary.meaning import is_tonic_clonic, meaning_of
from ictoscope.span import Span, widened

BRIEF_S = 10.0
CONVULSIVE_S = 300.0


@dataclass(frozen=True, slots=True)
class StatusFindings:
    """What the confirmed seizures show. A stretch is the longest that meets its criterion.

    Attributes:
        burden: Of the seizures that count, which the brief ones do not.
        convulsive: A stretch of tonic-clonic seizure.
        untyped: Without that, a stretch as long whose marks leave open whether it was one.
        paused: A seizure that would be long enough, but for a pause in the recording.
        by_brief_only: An electrographic criterion would be met if brief seizures counted.
    """

    burden: Burden
    convulsive: Span | None
    untyped: Span | None
    paused: Span | None
    by_brief_only: bool

    @property
    def electrographic(self) -> bool:
        return self.burden.status_by_length or self.burden.status_by_share


def brief_ids(seizures: Sequence[Annotation]) -> set[str]:
    """Under 10 s, with no clinical signs. Marks that touch or overlap are one longer seizure."""
    index, brief = indexed(seizures), set[str]()
    for run in joined_up(mark.span for mark in seizures):
        marks = index.touching(widened(run, ROUNDING_S / 10))
        shown = any(m.clinical_signs is ClinicalSigns.YES or is_tonic_clonic(m) for m in marks)
        if run.duration_s < BRIEF_S - ROUNDING_S and not shown:
            brief.update(mark.id for mark in marks if mark.duration_s)
    return brief


def status_of(seizures: Sequence[Annotation], segments: Sequence[Span]) -> StatusFindings:
    def longest(marks: Iterable[Annotation]) -> Span | None:
        return _lasting(burden_of(_spans(marks), segments).longest, CONVULSIVE_S)

    brief = brief_ids(seizures)
    counted = burden_of((mark.span for mark in seizures if mark.id not in brief), segments)
    convulsive = longest(filter(is_tonic_clonic, seizures))
    untyped = None if convulsive else longest(filter(_may_be_tonic_clonic, seizures))
    runs = [] if counted.status_by_length else [(seizures, CONTINUOUS_S)]
    if not (convulsive or untyped):
        runs.append((list(filter(_may_be_tonic_clonic, seizures)), CONVULSIVE_S))
    paused = (_lasting(run, least_s) for marks, least_s in runs for run in joined_up(_spans(marks)))
    by_all = burden_of(_spans(seizures), segments).status_by_share
    by_brief_only = by_all and not counted.status_by_share
    return StatusFindings(
        counted, convulsive, untyped, next(filter(None, paused), None), by_brief_only
    )


def _spans(marks: Iterable[Annotation]) -> list[Span]:
    return [mark.span for mark in marks]


def _lasting(span: Span | None, least_s: float) -> Span | None:
    return span if span and span.duration_s >= least_s - ROUNDING_S else None


def _may_be_tonic_clonic(mark: Annotation) -> bool:
    other = mark.seizure_type in ILAE or meaning_of(mark.seizure_type).seizure_type
    return is_tonic_clonic(mark) or not (other or mark.clinical_signs is ClinicalSigns.NO)
