from ictoscope.analysis.events import Event
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.verdicts import answered
from support.report_builders import seizure


def test_any_raters_answer_counts_but_a_small_rejection_answers_for_no_long_candidate():
    events = [Event(start_s, 20, 0.9) for start_s in (0, 100, 200, 300)]
    marks = [
        seizure(15, 30, rater="CD"),
        seizure(100, 20, status=Status.REJECTED),
        seizure(200, 2, status=Status.REJECTED),
        seizure(300, 20),
        seizure(300, 20, status=Status.REJECTED, consensus=True),
        seizure(400, 20, status=Status.CANDIDATE),
    ]
    starts = {status: [m.start_s for m in own] for status, own in answered(marks, events).items()}
    assert starts == {"confirmed": [0], "rejected": [100, 300], "candidate": [200, 400]}


def test_a_corrected_candidate_stands_for_those_that_it_touches():
    events = [Event(start_s, 20, 0.9) for start_s in (0, 30, 100)]
    corrected = Annotation(10, 25, status=Status.CANDIDATE, rater="AB")
    waiting = answered([corrected], events)[Status.CANDIDATE]
    assert [(mark.start_s, mark.end_s) for mark in waiting] == [(10, 35), (100, 120)]
