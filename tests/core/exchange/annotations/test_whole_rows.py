"""Whichever cell decides what a row is, it is heard. The recording runs from 22:10, for an hour."""

from dataclasses import replace
from datetime import datetime

import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import AmbiguityError, Reading, Timeline, read_annotations
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import eeg, write_edf

HOUR = Timeline("P02_night.edf", datetime(2021, 3, 9, 22, 10), 3600)


@pytest.fixture
def read(tmp_path):
    def run(text, timeline=HOUR, **reading):
        (tmp_path / "marks.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return read_annotations(tmp_path / "marks.csv", timeline, Reading(**reading))

    return run


def spans(imported):
    return [(m.start_s, m.end_s) for m in imported.annotations if m.kind == "seizure"]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("notes", "note,GTC seizure"), ("comment", "artifact,seizure obscured by muscle"),
        ("comment", "spike,evolves into seizure"), ("comment", "bckg,one seizure at 22:20"),
        ("seizure", "bckg,1"), ("Finding", "eyes closed,GTCS"),
    ],
)  # fmt: skip
def test_seizure_in_any_cell_is_named_and_keeps_a_file_from_being_seizure_free(read, heading, row):
    imported = read(f"onset,duration,type,{heading} / 0,3600,bckg, / 600,45,{row}")
    assert not imported.seizure_free
    assert [part.mark.span for part in imported.unsure] == [Span(600, 645)]
    assert "Not taken as a seizure" in imported.all_warnings[0]


@pytest.mark.parametrize(
    ("heading", "against", "standing"),
    [
        ("confirmed", "no", "yes"), ("Valid?", "0", "1"), ("Deleted", "TRUE", "FALSE"),
        ("review", "false positive", "true positive"), ("Certainty", "possible", "definite"),
        ("Epileptic?", "No", "Yes"), ("Diagnosis", "PNES", "none"), ("is_seizure", "0", "1"),
    ],
)  # fmt: skip
def test_column_of_verdicts_takes_a_seizure_back(read, heading, against, standing):
    rows = f"100,130,seizure,{against} / 300,330,seizure,{standing}"
    imported = read(f"start,end,event,{heading} / {rows}")
    assert spans(imported) == [(300, 330)]
    assert "Not taken as a seizure: 1 mark" in imported.all_warnings[0]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Side", "unclear"), ("Video", "no"), ("Treatment", "none"), ("Aura", "no"), ("value", "0")],
)
def test_column_about_something_else_leaves_a_seizure_standing(read, heading, cell):
    assert spans(read(f"start,end,event,{heading} / 100,130,seizure,{cell}")) == [(100, 130)]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,seizure / 0,600,0 / 600,630,1 / 630,645,1 / 645,900,0",
        "Time,Event,Marker / 22:20:00,Seizure,Start / 22:20:45,Seizure,End",
        "Time,Event,State / 600,Seizure,on / 645,Seizure,off",
        "22:15 pt asleep / 22:20:00 1st seizure starts, L arm jerking / 22:20:45 seizure subsides",
        "time,text / 600,<seizure> / 645,</seizure>",
        "start,duration,type / 22:20:00,0m45s,seizure",
        "Patient,onset,duration,label / P01,100,30,seizure / P02,600,45,seizure",
        "Day,Time,Duration,Event / 2021-03-09,22:20:00,45,seizure",
    ],
)
def test_other_layouts_give_the_one_seizure(read, text):
    assert spans(read(text)) == [(600, 645)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Start,End,Event / 0.930555556,0.931076389,seizure", "share of a day"),
        ("Day,Time,Duration,Event / 1,22:20:00,40,sz / 2,22:30:00,40,sz", "Line 3 .* another day"),
        ("Patient,onset,duration,label / P01,100,30,sz / P03,300,30,sz", "rows for 2 patients"),
    ],
)
def test_rows_that_would_land_in_the_wrong_place_are_refused(read, text, words):
    with pytest.raises(AnnotationError, match=words):
        read(text)


def test_numbered_days_may_pass_midnight(read):
    text = "Day,Time,Duration,Event / 1,23:50:00,40,sz / 2,00:10:00,40,sz"
    imported = read(text, replace(HOUR, duration_s=4 * 3600), times="clock")
    assert spans(imported) == [(6000, 6040), (7200, 7240)]


def test_time_of_day_with_no_separator_is_asked_about(read):
    with pytest.raises(AmbiguityError):
        read("Start,End,Event / 2220,2222,seizure")
    assert spans(read("Start,End,Event / 2220,2222,seizure", times="clock")) == [(600, 720)]
    assert spans(read("Start,End,Event / 2220,2250,seizure")) == [(2220, 2250)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("900,Seizure / 903,sz", "counted twice"), ("900,Seizure / 1900,sz", ""),
        ("1200,seizure at 22:15", "names another time"), ("1200,seizure at 10:30", ""),
    ],
)  # fmt: skip
def test_notes_that_may_mislead_get_a_warning(read, rows, words):
    warnings = read(f"time,text / {rows}").all_warnings
    assert [words in warning for warning in warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("rows", "free"),
    [
        ("0,3600,bckg", True), ("0,3580,bckg", True), ("n/a,n/a,bckg", True), ("0,0,bckg", True),
        ("22:10:00,3600,bckg", True), ("0,10,bckg", False), ("100,0,bckg", False),
        ("0,600,bckg / 3000,600,bckg", False),
    ],
)  # fmt: skip
def test_file_is_seizure_free_only_if_its_rows_cover_the_recording(read, rows, free):
    imported = read(f"onset,duration,type / {rows}")
    assert imported.seizure_free is free
    assert any("No row speaks of" in text for text in imported.warnings) is not free


def test_training_learns_nothing_from_time_that_background_rows_leave_out(tmp_path):
    recording = open_recording(write_edf(tmp_path / "a.edf", eeg(90, electrodes=["C3"])))
    (tmp_path / "a.tse").write_text("version = tse_v1.0.0\n\n0.0000 60.0000 bckg 1.0000\n")
    assert find_labels(recording).unknown == [Span(60, 90)]
