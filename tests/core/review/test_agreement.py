import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from ictoscope.review.agreement import agreement, consensus, disagreements
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import confirmed_seizures, open_candidates
from ictoscope.span import Span

A = [(100, 130), (300, 340), (500, 520), (700, 760)]
B = [(102, 131), (310, 340), (700, 720), (740, 760), (900, 910)]
MARKS = [Annotation(a, b - a, rater=who) for who, own in (("A", A), ("B", B)) for a, b in own]
MARKS += [
    Annotation(500, 20, rater="B", status=Status.REJECTED),
    Annotation(50, 9, "spike", rater="A"),
]


def spans(marks):
    return [(mark.start_s, mark.end_s) for mark in marks]


def test_kappa_is_scikit_learns_over_the_recorded_seconds():
    seconds = np.r_[0:600, 650:1000]
    masks = [[any(a <= t < b for a, b in own) for t in seconds] for own in (A, B)]
    found = agreement(MARKS, "A", "B", [Span(0, 600), Span(650, 1000)])
    assert found.kappa == pytest.approx(cohen_kappa_score(*masks))
    assert (found.f1, found.only_first, found.only_second) == (6 / 9, 1, 2)
    assert found.onset_differences_s == (2, 10, 0)


def test_raters_who_mark_nothing_have_no_figures():
    found = agreement([], "A", "B", [Span(0, 100)])
    assert (found.kappa, found.f1) == (None, None)


def test_disagreements_say_what_differs():
    assert [(d.span.start_s, d.reason) for d in disagreements(MARKS)] == [
        (300, "onsets differ"),
        (500, "not marked by every rater"),
        (700, "counted differently"),
        (900, "not marked by every rater"),
    ]


def test_seizure_that_two_raters_mark_counts_once():
    assert spans(confirmed_seizures(MARKS)) == [(100, 131), *A[1:], (900, 910)]


def test_consensus_takes_precedence_and_leaves_the_agreement_as_it_was():
    marks = list(MARKS)
    answers = [Span(305, 340), None, Span(700, 715), Span(900, 910)]
    for disagreement, answer in zip(disagreements(MARKS), answers, strict=True):
        marks += consensus(disagreement, answer, "A")
    assert disagreements(marks) == []
    assert spans(confirmed_seizures(marks)) == [(100, 131), (305, 340), (700, 715), (900, 910)]
    whole = [Span(0, 1000)]
    assert agreement(marks, "A", "B", whole) == agreement(MARKS, "A", "B", whole)


def test_candidate_is_open_until_a_verdict_answers_it():
    candidates = [Annotation(start, 10, status=Status.CANDIDATE) for start in (95, 131, 505)]
    assert spans(open_candidates(MARKS + candidates)) == [(131, 141)]
    assert confirmed_seizures(candidates) == []
