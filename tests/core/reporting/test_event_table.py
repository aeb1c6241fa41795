import csv

import pytest

from ictoscope.reporting.event_table import write_events
from ictoscope.reporting.model_results import ModelResults
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import Annotation
from ictoscope.review.stored_review import Review
from support.memory_recording import MemoryRecording


@pytest.mark.parametrize(("rater", "shown"), [("Jose Muller", "[removed]"), ("A. Lind", "A. Lind")])
def test_an_anonymised_table_has_no_rater_with_the_patients_name(tmp_path, rater, shown):
    recording = MemoryRecording(patient="0123456 F 02-MAY-1951 Jose_Muller")
    review = Review(marks=[Annotation(start_s=1, duration_s=2, rater=rater)])
    summary = Summary("", [Facts(recording, review, ModelResults(None, 0.5))])
    write_events(tmp_path / "events.csv", summary, anonymous=True)
    rows = csv.DictReader((tmp_path / "events.csv").read_text("utf-8-sig").splitlines())
    assert [row["rater"] for row in rows] == [shown]
