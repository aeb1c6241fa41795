"""Tables as people and spreadsheets save them. The recording runs from 23:30 for an hour."""

from datetime import datetime

import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import AmbiguityError, Reading, Timeline, read_annotations

NIGHT = Timeline("night.edf", datetime(2021, 3, 17, 23, 30), 3600)
CLEAN = "onset,duration,type,note\n600.5,30,seizure,Müller\n1790,40.25,spike,\n"
WANTED = [(600.5, 30, "seizure", "Müller"), (1790, 40.25, "spike", "")]


def timed(header, first, second):
    return f"{header};type;note\n{first};seizure;Müller\n{second};spike;\n"


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("600.5", '"600,5"').replace("40.25", '"40,25"'),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "a row of units": CLEAN.replace("note\n", "note\n[s],[s],,\n"),
    "named months": timed(
        "start;duration", "17-Mar-2021 23:40:00.5;30", "17 March 2021 23:59:50;40.25"
    ),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "headers in any case": CLEAN.replace("onset,duration,type", "Onset (s),DURATION,Event Type"),
    "a title": f'sep=,\nSeizures, by start; "ward 3\n\n{CLEAN}',
    "empty rows and comments": CLEAN.replace("\n", "\n\n,,,\n# checked\n"),
    "spaces and spare columns": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "start and end": timed("Start;End", "600.5;630.5", "1790;1830.25"),
    "thousands": timed("start;end", "600,5;630,5", "1.790;1 830,25"),
    "milliseconds": timed("onset_ms;duration [ms]", "600500;30000", "1790000;40250"),
    "units in cells": timed("onset;duration", "600.5 s;0.5 min", "1790s;40.25 sec"),
    "elapsed": timed("start;end", "00:10:00.5;0:10:30.5", "00:29:50;00:30:30,25"),
    "minutes and seconds": timed("start;duration", "10:00.5;0:30", "29:50;0:40.25"),
    "clock past midnight": timed("start;end", "23:40:00.5;23:40:30.5", "23.59.50;00:00:30.25"),
    "twelve hours": timed("start;end", "11:40:00.5 PM;11:40:30.5 pm", "11:59:50 PM;12:00:30.25 AM"),
    "dates": timed("start;duration", "2021-03-17T23:40:00.5;30", "17/03/2021 23:59:50;40.25"),
    "a date column": timed(
        "date;start;end", "3/17/21;23:40:00.5;23:40:30.5", "17.03.2021;23:59:50;00:00:30.25"
    ),
    "several recordings": timed("file;onset;duration", "night.edf;600.5;30", "NIGHT;1790;40.25")
    + "day.edf;5;5;seizure;\n",
}


@pytest.fixture
def read(tmp_path):
    def run(content, timeline=NIGHT, **reading):
        path = tmp_path / "marks.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        run.imported = read_annotations(path, timeline, Reading(**reading))
        return [(m.start_s, m.duration_s, m.kind, m.note) for m in run.imported.annotations]

    return run


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_what_the_clean_one_gives(read, form):
    assert read(FORMS[form]) == WANTED


@pytest.mark.parametrize(
    ("text", "option", "starts"),
    [
        ("start,end,type\n00:10:00,00:11:00,sz", "times", {"elapsed": 600, "clock": 2400}),
        ("onset;duration;type\n1,234;5;sz", "decimal", {"point": 1234, "comma": 1.234}),
        ("onset,duration\n7,5", "kind", {"seizure": 7, "spike": 7}),
        ("onset,duration,type,confidence\n7,5,sz,0.8", "source", {"person": 7, "detector": 7}),
    ],
)
def test_two_possible_readings_are_a_question(read, text, option, starts):
    with pytest.raises(AmbiguityError) as raised:
        read(text)
    assert raised.value.option == option
    for choice, start_s in starts.items():
        assert choice in raised.value.choices
        assert read(text, **{option: choice})[0][0] == start_s


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("soon,5,sz,", "not a time"), ("nan,5,sz,", "no start"), ("1e999,5,sz,", "not a time"),
        ("-4,5,sz,", "before the recording"), ("4,-5,sz,", "ends before"),
        ("4000,5,sz,", "after the recording's end"), ("3590,60,sz,", "after the recording's end"),
        ("4,5,6,5,sz,", "more cells"), ("4,5,6,sz", "decimal comma"), ("4,5", "fewer cells"),
        ('4,5,sz,"open\n9,9,sz,', "quotation mark"), ("00:61:00,5,sz,", "not a time"),
    ],
)  # fmt: skip
def test_bad_row_is_named_by_its_line(read, row, cause):
    with pytest.raises(AnnotationError, match=f"Line 5 of marks.csv .*{cause}"):
        read(f"Title\n{CLEAN}{row}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"), (b"PK\x03\x04", "save the table as CSV"), (b"1,2,sz\n", "no header"),
        (bytes(range(256)), "no header"), ("onset,onset,type\n1,2,sz", "two columns"),
        ("start,type\n44272.98611,sz", "day number"),
        ("file,onset,type\nday.edf,1,sz", "not for night.edf"),
        ("onset,type\n" + "1,sz\n" * 200_001, "limit of 200,000"),
    ],
    ids=range(8),
)  # fmt: skip
def test_file_that_is_no_table_of_this_recording_is_refused(read, content, cause):
    with pytest.raises(AnnotationError, match=cause):
        read(content)


def test_clock_time_that_cannot_be_placed_is_refused(read):
    with pytest.raises(AnnotationError, match="more than one day"):
        read("clock time,type\n02:00:00,sz", Timeline("", NIGHT.start, 48 * 3600))
    with pytest.raises(AnnotationError, match="does not say when it began"):
        read("clock time,type\n02:00:00,sz", Timeline("", None, 3600))


def test_only_plain_words_make_a_seizure(read):
    sure = ["sz", "SZ_foc_ia", "Seizure 2", "left temporal seizure", "gnsz"]
    unsure = ["no seizure", "seizure?", "post-ictal", "seizure button", "pseudo-seizure"]
    rows = [f"{index},1,{word}" for index, word in enumerate(sure + unsure)]
    found = read("\n".join(["onset,duration,type", *rows]))
    assert [kind for _, _, kind, _ in found] == ["seizure"] * 5 + unsure
    assert "Not taken as a seizure: 5 marks" in read.imported.label_warnings[0]


def test_start_and_end_markers_are_one_seizure(read):
    text = "time,annotation\n10,Seizure onset\n12,nurse: in\n40,Seizure end"
    assert read(text) == [(10, 30, "seizure", ""), (12, None, "note", "nurse: in")]


def test_table_with_no_word_for_a_seizure_is_not_silently_free_of_them(read):
    assert read("onset,duration,type\n1,2,Type A", only_seizures=True) == []
    assert read.imported.all_warnings == ["Not known: 1 mark labelled 'Type A', passed over."]


def test_stray_byte_spoils_no_other_letter(read):
    assert read(CLEAN.encode() + b"1800,1,note,caf\xe9")[::2] == [
        WANTED[0],
        (1800, 1, "note", "café"),
    ]


@pytest.mark.parametrize(("unit", "duration_s"), [("h:min", 300), ("hours", 300), ("min:sec", 5)])
def test_heading_says_whether_two_numbers_are_hours_and_minutes(read, unit, duration_s):
    assert read(f"onset,duration ({unit}),type\n7,0:05,sz") == [(7, duration_s, "seizure", "")]


def test_bare_number_under_two_units_is_refused(read):
    with pytest.raises(AnnotationError, match=r"'45' under duration \(min:sec\), which is not"):
        read("onset,duration (min:sec),type\n7,45,sz")
