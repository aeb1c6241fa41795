"""The reader's work in a report and a summary from the command line."""

import re

import pytest

from ictoscope.review.seizure_types import with_type
from support.builders import eeg
from support.documents import quiet, rows_of
from support.report_builders import PATIENT, pdf_pages, review, seizure
from support.stays import write_stay

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def pages(written):
    return lambda *arguments: pdf_pages(written(*arguments, "--overwrite"))


def test_thousands_of_spikes_are_counted_and_the_flags_fill_the_sections(tmp_path, pages):
    spikes = [seizure(n / 100, None, kind="spike", side="left" * (n % 2)) for n in range(2000)]
    path = review(quiet(tmp_path / "a.edf", 30), spikes, sleep="None seen.", background="Old.")
    flags = ("--background", "Alpha.", "--interictal", "Spikes.", "--correlation", "Focal.")
    report = pages("report", path, *flags)
    text = " ".join(report)
    assert len(report) <= 3
    assert "Spike 2,000 09:41:07 to 09:41:26 left (1,000); not given (1,000)" in text
    assert "10 of the 2,000 marks are listed" in text
    assert (
        "correlation Focal. Background Alpha. Sleep None seen. Interictal findings Spikes." in text
    )


def test_a_seizures_pages_show_what_was_recorded_of_its_middle_and_its_end(tmp_path, pages):
    # From 09:41:07; the long seizure's middle, 09:41:57, is in a pause.
    path = quiet(tmp_path / "a.edf", 90, stamps=[*range(45), *range(75, 120)])
    review(path, [seizure(10, 80), seizure(100, 3)])
    onset, middle, end, short = pages("report", path, "--evolution", "--pages", "seizures")[-4:]
    assert onset.startswith("Seizure 1: 09:41:17, 1 min 20 s · onset")
    assert middle.startswith("Seizure 1: 09:41:17, 1 min 20 s · evolution, 20 s in")
    assert "09:41:38" in middle
    assert end.startswith("Seizure 1: 09:41:17, 1 min 20 s · end")
    assert "09:42:36 09:42:37 09:42:38" in end
    assert short.startswith("Seizure 2: 09:42:47, 3 s Brief")


def test_only_the_readers_channels_and_place_are_given_as_theirs(tmp_path, cli):
    marks = [
        with_type(seizure(2, 11, channels=("Cz",), model="general", side="both"), "absence"),
        seizure(15, 11, channels=("F7-T7",), channels_computed=True, region="frontal"),
    ]
    cli("report", review(quiet(tmp_path / "a.edf", 30), marks), "--out", tmp_path / "a.csv")
    own, other = rows_of(tmp_path / "a.csv")
    columns = ("channels", "channels_computed", "seizure_type", "side")
    assert [own[name] for name in columns] == ["Cz", "no", "absence", "both"]
    assert (other["region"], other["channels"] == "F7-T7") == ("frontal", False)


def test_a_summary_says_what_is_not_known_of_each_recording(tmp_path, pages):
    fit = with_type(seizure(5, 300, side="right"), "focal to bilateral tonic-clonic")
    work = [([fit], []), ([], ["AB"]), ([], []), ([seizure(2, 12, kind="GTCS")], ["AB"])]
    for n, (marks, finished) in enumerate(work):
        path = quiet(tmp_path / f"{n}.edf", 20 + n if n else 310, time=f"1{n}.00.00")
        review(path, marks, patient="Berg", finished=finished)
    text = " ".join(pages("summarize", "--patient", "Berg"))
    assert "convulsive status epilepticus are met (computed) In recording 1;" in text
    assert "Filed as “GTCS” in recording 4." in text
    assert "Not read to the end: recording 3 No" in text
    assert "Type (reader) focal to bilateral tonic-clonic Where (reader) right" in text
    assert re.findall(r"\d\d s (0|none yet) – 0 (\w+)", text) == [
        ("0", "AB"), ("none yet", "nobody"), ("none yet", "AB"),
    ]  # fmt: skip


def test_joined_files_are_named_briefly_or_not_at_all(tmp_path, pages):
    (folder := tmp_path / "Jane Roe").mkdir()
    signals = eeg(40, electrodes=["Cz"], rate_hz=64)
    files = write_stay(folder, signals, [8, 16, 24, 32], 64, patient=PATIENT)
    assert f"Files 5, joined: {files[0].name} to {files[-1].name}" in " ".join(
        pages("report", folder, "--join")
    )
    text = " ".join(pages("report", folder, "--join", "--anonymize", "--sleep", "Jane Roe slept"))
    assert "Sleep [removed] slept" in text
    assert not re.search(r"Roe|\.edf", text)
