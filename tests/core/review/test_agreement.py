from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from sklearn.metrics import cohen_kappa_score

from ictoscope.review.agreement import agreements, disagreements, read_by, settling
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import confirmed_seizures, open_candidates
from ictoscope.review.workspace import SEIZURE_FREE
from ictoscope.span import Span

A = [(100, 130), (300, 340), (500, 520), (700, 760)]
B = [(102, 131), (310, 340), (700, 720), (740, 760), (900, 910)]
MARKS = [Annotation(a, b - a, rater=who) for who, own in (("A", A), ("B", B)) for a, b in own]
MARKS += [
    Annotation(500, 20, rater="B", status=Status.REJECTED),
    Annotation(50, 9, "spike", rater="A"),
]
ONLY_A = MARKS[: len(A)]
WHOLE = [Span(0, 1000)]


def spans(marks):
    return [(mark.start_s, mark.end_s) for mark in marks]


def finished(*raters):
    return dict.fromkeys(raters, datetime.now(UTC))


def masked(own, seconds):
    return [any(a <= t < b for a, b in own) for t in seconds]


def settled(marks, disagreement, seizures, rater):
    changes = settling(disagreement, seizures, rater)
    gone = [change.before for change in changes]
    return [m for m in marks if m not in gone] + [c.after for c in changes if c.after]


def test_kappa_is_scikit_learns_over_the_recorded_seconds():
    seconds = np.r_[0:600, 650:1000]
    found = agreements(Review(MARKS), [Span(0, 600), Span(650, 1000)])["A", "B"]
    assert found.kappa == pytest.approx(cohen_kappa_score(masked(A, seconds), masked(B, seconds)))
    assert (found.f1, found.only_first, found.only_second) == (6 / 9, 1, 2)
    assert found.onset_differences_s == (2, 10, 0)


def test_pooled_recordings_agree_as_one_long_one_would():
    calm = agreements(Review(finished=finished("A", "B")), WHOLE)["A", "B"]
    assert (calm.kappa, calm.f1) == (None, None)
    both = agreements(Review(MARKS), WHOLE)["A", "B"] + calm
    assert both.kappa == pytest.approx(cohen_kappa_score(*(masked(m, range(2000)) for m in (A, B))))
    assert both.f1 == 6 / 9


def test_disagreements_say_what_differs():
    assert [(d.span.start_s, d.reason) for d in disagreements(Review(MARKS))] == [
        (300, "onsets differ"),
        (500, "not marked by every rater"),
        (700, "counted differently"),
        (900, "not marked by every rater"),
    ]


@pytest.mark.parametrize("word", [{"finished": finished("B")}, {"texts": {SEIZURE_FREE: "B"}}])
def test_rater_who_read_it_all_and_marked_nothing_disagrees_with_every_seizure(word):
    review = Review(ONLY_A, **word)
    assert [(d.span.start_s, d.span.end_s) for d in disagreements(review)] == A
    found = agreements(review, WHOLE)["A", "B"]
    assert (found.kappa, found.f1, found.only_first) == (0, 0, 4)


def test_rater_who_has_only_begun_is_compared_on_what_they_have_seen():
    marks = [*ONLY_A, Annotation(100, 30, rater="B")]
    review = Review(marks, finished=finished("A"), readings={"B": [Span(0, 400)], "C": WHOLE})
    assert list(read_by(review)) == ["A", "B"]  # to have looked is no answer
    assert [d.span.start_s for d in disagreements(review)] == [300]
    found = agreements(review, WHOLE)["A", "B"]
    expected = cohen_kappa_score(masked(A, range(400)), masked(A[:1], range(400)))
    assert (found.seconds, found.matched, found.only_first) == (400, 1, 1)
    assert found.kappa == pytest.approx(expected)


def test_seizure_that_two_raters_mark_counts_once():
    assert spans(confirmed_seizures(MARKS)) == [(100, 131), *A[1:], (900, 910)]


def test_consensus_takes_precedence_and_leaves_the_agreement_as_it_was():
    marks = MARKS
    for each, rater in zip(disagreements(Review(MARKS)), "BBBB", strict=True):
        marks = settled(marks, each, each.of(rater), "C")
    assert disagreements(Review(marks)) == []
    assert spans(confirmed_seizures(marks)) == [(100, 131), *B[1:]]
    assert agreements(Review(marks), WHOLE) == agreements(Review(MARKS), WHOLE)


def test_agreeing_on_one_raters_times_keeps_what_only_the_other_has_said():
    ours = Annotation(10, 30, rater="A", side="left")
    marks = [ours, Annotation(20, 20, rater="B", side="right", seizure_type="gelastic")]
    (agreed,) = confirmed_seizures(settled(marks, *disagreements(Review(marks)), [ours], "C"))
    assert (agreed.span, agreed.side, agreed.seizure_type) == (Span(10, 40), "left", "gelastic")


def test_two_consensuses_that_contradict_each_other_are_queued_again():
    review = Review(ONLY_A[:1], finished=finished("A", "B"))
    (first,) = disagreements(review)
    marks = settled(settled(review.marks, first, first.marks, "A"), first, [], "B")
    (second,) = disagreements(replace(review, marks=marks))
    assert second.reason == "settled differently"
    marks = settled(marks, second, [], "C")
    assert (disagreements(replace(review, marks=marks)), confirmed_seizures(marks)) == ([], [])


def test_candidate_is_open_until_a_verdict_answers_it():
    candidates = [Annotation(start, 10, status=Status.CANDIDATE) for start in (95, 131, 505)]
    assert spans(open_candidates(MARKS + candidates)) == [(131, 141)]
    assert confirmed_seizures(candidates) == []
