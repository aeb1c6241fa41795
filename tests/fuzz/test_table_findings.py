"""Annotation files that once crashed their reader, or kept it busy for minutes."""

from datetime import datetime

import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import Timeline, read_annotations

NIGHT = Timeline("a.edf", datetime(2021, 3, 17, 23, 30), 3600)
SUMMARY = "File Name: a.edf\nNumber of Seizures in File: {}\nSeizure{}Start Time: 1\n"
SUMMARY += "Seizure End Time: {}\n"
SPACES, DIGITS = " " * 300_000 + "x!", "9" * 5000


def read(folder, text):
    (folder / "marks.txt").write_text(text)
    return read_annotations(folder / "marks.txt", NIGHT).annotations


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"onset,type\n1{SPACES},spike", "Line 2 .* not a time"),
        (f"onset,type\n2021-03-17 23{SPACES},spike", "Line 2 .* not a time"),
        (SUMMARY.format(1, SPACES, 2), "Line 3"),
        (SUMMARY.format(1, " ", DIGITS), "Line 4"),
        (SUMMARY.format(DIGITS, " ", 2), "not the number that it states"),
        ("\n" * 100_000 + "x", "no header row"),
        ("Registration start time:\n" + "File name: b\n" * 30_000, "does not list a.edf"),
        ("onset,type" + "\n" * 2_000_001, "too large"),
    ],
    ids=lambda value: value[:20],
)
def test_a_very_long_run_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(AnnotationError, match=cause):
        read(tmp_path, text)


def test_half_a_letter_in_json_never_reaches_the_workspace(tmp_path):
    row = r'1;spike;["F7\ud800"];a;[["2021-03-17T10:00+00:00","AB\udc00","added"]]'
    (mark,) = read(tmp_path, f"onset;kind;channels;id;history\n{row}")
    assert (mark.channels, mark.history[0].rater) == (("F7?",), "AB?")
