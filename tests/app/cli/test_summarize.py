"""`ictoscope summarize`, read back from its files."""

import pytest

from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope.reporting.patient_summary import summarise
from ictoscope.review.workspace import Workspace
from support.documents import quiet, rows_of
from support.report_builders import pdf_pages, review, seizure

pytestmark = pytest.mark.usefixtures("qapp")


def test_a_summary_counts_by_day_and_hour_even_if_a_file_has_gone(tmp_path, written):
    night = quiet(tmp_path / "night.edf", 600, time="23.55.00")
    review(night, [seizure(100, 20), seizure(400, 45), seizure(500, 8)], patient="Berg")
    later = quiet(tmp_path / "later.edf", 300, date="20.03.21", recording="Startdate 20-MAR-2021")
    review(later, [seizure(10, 130)], patient="Berg").unlink()

    text = " ".join(pdf_pages(written("summarize", "--patient", "berg")))
    assert "Confirmed seizures 4 " in text
    assert (
        "17 Mar 2021 5 min 1 20 s 18 Mar 2021 5 min 2 53 s 20 Mar 2021 5 min 1 2 min 10 s" in text
    )
    assert "8 s to 2 min 10 s" in text
    assert "Not analysed: recording 2" in text
    rows = rows_of(written("summarize", "--patient", "Berg", name="events.csv"))
    assert [(row["date"], row["time"], row["duration_s"], row["brief"]) for row in rows] == [
        ("2021-03-17", "23:56:40", "20.0", "no"),
        ("2021-03-18", "00:01:40", "45.0", "no"),
        ("2021-03-18", "00:03:20", "8.0", "yes"),
        ("2021-03-20", "09:41:17", "130.0", "no"),
    ]


def test_seizures_and_recorded_time_fall_in_their_hours_of_the_day(tmp_path):
    stamps = [*range(100), *range(7500, 7600)]  # 23:59:00 to 00:00:40, and from 02:04:00
    path = quiet(tmp_path / "a.edf", 200, stamps=stamps, time="23.59.00")
    review(path, [seizure(50, 20), seizure(7510, 20), seizure(7550, 20)])
    with Workspace() as workspace:
        hours = summarise("", [open_recording(path)], workspace, load_model()).by_hour
    found = {n: (each.recorded_s, each.seizures) for n, each in enumerate(hours) if each.recorded_s}
    assert found == {23: (60, 1), 0: (40, 0), 2: (100, 2)}


def test_a_summary_never_mixes_patients(tmp_path, cli):
    for name, seconds in (("Berg", 20), ("Dahl", 30)):
        review(quiet(tmp_path / f"{name}.edf", seconds, patient=name), patient=name)
    status, _, messages = cli("summarize", tmp_path, "--out", tmp_path / "s.pdf")
    assert status == 1
    assert "more than one patient" in messages
