"""The rules of status epilepticus, at their edges."""

import pytest

from ictoscope.reporting.status import brief_ids, status_of
from ictoscope.review.seizure_types import with_type
from ictoscope.span import Span
from support.report_builders import seizure

DAY = [Span(0, 86_400)]
PAUSED = [Span(0, 250), Span(260, 2000)]


def typed(start_s, duration_s, name="generalized tonic-clonic"):
    return with_type(seizure(start_s, duration_s), name)


@pytest.mark.parametrize(
    ("length_s", "signs", "met"),
    [(9, "no", False), (9, "unknown", False), (9, "yes", True), (10, "no", True)],
)
def test_81_runs_in_an_hour_are_status_unless_they_are_brief(length_s, signs, met):
    runs = [seizure(40 * n, length_s, clinical_signs=signs) for n in range(81)]
    status = status_of(runs, DAY)
    assert (status.electrographic, status.by_brief_only) == (met, not met)
    assert len(brief_ids(runs)) == (0 if met else 81)


@pytest.mark.parametrize(
    ("marks", "brief"),
    [
        ([seizure(0.1, 5.2), seizure(5.3, 4.8)], [False, False]),
        ([seizure(0, 6), seizure(4, 6)], [False, False]),
        ([seizure(0, 6), seizure(4, 5.9)], [True, True]),
        ([seizure(0, 6), seizure(6.1, 6)], [True, True]),
        ([seizure(0, 3), seizure(3, 3, clinical_signs="yes")], [False, False]),
        ([seizure(0, None), typed(20, 8, "GTCS")], [False, False]),
    ],
)
def test_short_marks_that_touch_are_one_longer_seizure(marks, brief):
    assert [mark.id in brief_ids(marks) for mark in marks] == brief


def test_a_seizure_that_was_marked_page_by_page_is_continuous():
    status = status_of([seizure(8 * n, 8) for n in range(75)], DAY)
    assert status.burden.status_by_length


@pytest.mark.parametrize(
    ("marks", "segments", "wanted"),
    [
        ([typed(10, 300)], DAY, "convulsive"),
        ([typed(10, 299.9)], DAY, None),
        ([typed(10, 480, "focal to bilateral tonic-clonic")], DAY, "convulsive"),
        ([typed(10, 480, "GTKA")], DAY, "convulsive"),
        ([typed(10, 200), typed(210, 100)], DAY, "convulsive"),
        ([typed(10, 200), typed(211, 100)], DAY, None),
        ([typed(10, 480)], PAUSED, "paused"),
        ([typed(10, 200), seizure(210, 100)], DAY, "untyped"),
        ([typed(10, 200, "focal aware"), typed(210, 100)], DAY, None),
        ([seizure(10, 300, clinical_signs="yes")], DAY, "untyped"),
        ([typed(10, 300, "generalized")], DAY, "untyped"),
        ([typed(10, 300, "Type B")], DAY, "untyped"),
        ([seizure(10, 480, clinical_signs="no")], DAY, None),
        ([typed(10, 480, "focal impaired awareness")], DAY, None),
        ([seizure(10, 600, clinical_signs="no")], PAUSED, "paused"),
        ([typed(10, None)], DAY, None),
    ],
)
def test_five_tonic_clonic_minutes_are_convulsive_status(marks, segments, wanted):
    status = status_of(marks, segments)
    found = [name for name in ("convulsive", "untyped", "paused") if getattr(status, name)]
    assert (found, status.electrographic) == ([wanted] if wanted else [], False)
