"""Every row is accounted for. The recording runs from 22:10 on 9 March 2021, for an hour."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import AmbiguityError, Reading, Timeline, read_annotations

HOUR = Timeline("rec.edf", datetime(2021, 3, 9, 22, 10), 3600, path=Path("/eeg/p2/rec.edf"))
SPRING = Timeline("rec.edf", datetime(2021, 3, 28), 5 * 3600)
TUH = "# version = csv_v1.0.0\n# bname = rec\n# duration = 3600.00 secs\n#\n"
TUH += "channel,start_time,stop_time,label,confidence\n"
NATUS = "Exported.\nPatient:\tX\nCreation Date:\t22:10:00 Mar 09, 2021\n\nTime\t\tTitle\n\n"


@pytest.fixture
def read(tmp_path):
    def run(text, timeline=HOUR, name="marks.csv", encoding="utf-8", **reading):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_annotations(tmp_path / name, timeline, Reading(**reading))

    return run


def spans(imported):
    return [(m.start_s, m.end_s) for m in imported.annotations if m.kind == "seizure"]


@pytest.mark.parametrize(
    ("text", "onset_types"),
    [
        (f"{TUH}F7-T3,0.0000,100.0000,bckg,1.0000\nF7-T3,100.0000,140.5000,cpsz,1.0000", ["focal"]),
        ("onset\tduration\teventType\n0\t600\tbckg\n600\t90\tGTCS\n690\t9\tbckg", ["generalized"]),
        ("Seizure start,Seizure end,Type\n100,140,FIAS\n500,560,GTC", ["focal", "generalized"]),
        ("Beginn;Dauer;Ereignis\n100;40;fokaler Anfall", ["focal"]),
        ("onset,duration,type,description\n100,40,Comment,GTCS", ["generalized"]),
        ("onset,duration,type,label\n100,40,event,FIAS", ["focal"]),
        ("Time,Comment\n100,Seizure begins\n120,nurse in\n140,Seizure over", ["unknown"]),
    ],
)
def test_seizure_under_the_fields_own_word_is_not_lost(read, text, onset_types):
    imported = read(text)
    assert [m.onset_type for m in imported.annotations if m.kind == "seizure"] == onset_types
    assert not imported.seizure_free


def test_unknown_type_under_headings_for_seizures_is_one_and_is_named(read):
    imported = read("Seizure start,Seizure end,Type\n100,140,Type A\n200,240,PNES\n300,340,")
    assert spans(imported) == [(100, 140), (300, 340)]
    assert "since the headings say so: 1 mark labelled 'Type A'" in imported.all_warnings[-1]


@pytest.mark.parametrize("label", ["Type A", "seizure?", "post-ictal", "seizure end", "n/a"])
def test_label_that_may_be_a_seizure_is_named_and_keeps_a_file_from_being_seizure_free(read, label):
    imported = read(f"onset,duration,type\n0,3600,bckg\n600,90,{label}")
    assert not imported.seizure_free
    assert label.replace("n/a", "(no label)") in imported.all_warnings[0]


@pytest.mark.parametrize("label", ["spike", "eyes closed", "impd", "no seizure", "PNES"])
def test_label_that_is_understood_leaves_a_file_seizure_free(read, label):
    assert read(f"onset,duration,type\n0,3600,bckg\n600,90,{label}").seizure_free


@pytest.mark.parametrize(
    ("meaning", "marks", "free"),
    [
        ("focal", [("seizure", "confirmed")], False),
        ("candidate", [("seizure", "candidate")], False),
        ("artefact", [("artefact", "confirmed")], True),
        ("note", [("note", "confirmed")], True),
        ("background", [], True),
        ("ignore", [], True),
    ],
)
def test_user_says_what_a_label_means(read, meaning, marks, free):
    for key in ("type a", "*"):
        imported = read("onset,duration,type\n0,3600,bckg\n9,9,Type  A", labels={key: meaning})
        assert [(mark.kind, mark.status) for mark in imported.annotations] == marks
        assert (imported.seizure_free, imported.all_warnings) == (free, [])


def test_user_names_a_start_and_an_end(read):
    imported = read("time,text\n10,A\n40,B", labels={"a": "seizure", "b": "end", "c": "note"})
    assert spans(imported) == [(10, 40)]
    assert imported.all_warnings == ["No row is labelled 'c'."]


@pytest.mark.parametrize(
    "text",
    [
        "onset,duration,description\n100,5,Seizure: none seen\n300,5,Sz: false alarm",
        "onset,duration,type,comment\n100,5,seizure,none seen\n300,5,GTCS,false alarm",
    ],
)
def test_denials_are_notes_with_a_warning(read, text):
    imported = read(text)
    assert [mark.kind for mark in imported.annotations] == ["note", "note"]
    assert "Not taken as a seizure: 2 marks" in imported.all_warnings[0]


def test_rows_for_each_channel_are_one_seizure(read):
    names = ("FP1-F7", "F7-T3", "T3-T5", "T5-O1")
    rows = "".join(f"{name},{100 + i}.0000,140.5000,fnsz,1.0000\n" for i, name in enumerate(names))
    (mark,) = read(TUH + rows).annotations
    assert (mark.start_s, mark.end_s, mark.channels) == (100, 140.5, names)


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ("100,,EEG onset\n108,,clinical onset\n150,,clinical end\n155,,EEG end", [(100, 155)]),
        ("100,55,EEG seizure\n108,,clinical seizure onset", [(100, 155)]),
        ("100,55,electrographic seizure\n108,60,GTCS", [(100, 168)]),
        ("100,,Sz onset\n130,,GTCS\n200,,Sz end", [(100, 200)]),
        ("100,,Sz onset\n130,,tonic\n150,,clonic\n200,,Sz end - postictal", [(100, 200)]),
        ("100,,sz start\n140,,sz end\n150,,sz start\n190,,sz end", [(100, 140), (150, 190)]),
        ("100,,sz start\n200,,sz start\n240,,sz end", [(100, 100), (200, 240)]),
        ("100,,sz 1 start\n900,,sz 2 end", [(100, 100)]),
        ("100,,sz onset\n140,,offset", [(100, 140)]),
        ("100,,sz onset\n120,,photic start\n140,,end", [(100, 100)]),
        ("100,,sz onset\n3500,,end", [(100, 100)]),
        ("100,,EEG onset\n900,,clinical onset", [(100, 100), (900, 900)]),
        ("100,40,sz\n140,40,sz", [(100, 140), (140, 180)]),
    ],
)
def test_rows_are_joined_only_if_they_tell_of_one_seizure(read, rows, wanted):
    assert spans(read(f"onset,duration,description\n{rows}")) == wanted


def test_two_onsets_keep_their_delay_and_the_signs(read):
    (mark,) = read("time,text\n100,EEG onset\n108,clinical onset\n150,sz end").annotations
    assert mark.clinical_signs == "yes"
    assert "clinical onset 8 s after" in mark.note


def test_end_in_a_cell_of_its_own_ends_the_seizure(read):
    assert spans(read("time,type,description\n100,Seizure,start\n140,Seizure,end")) == [(100, 140)]


def test_two_raters_keep_their_own_seizures(read):
    assert len(spans(read("onset,duration,type,rater\n100,40,sz,AB\n101,40,sz,CD"))) == 2


@pytest.mark.parametrize("name", ["rec.tse", "rec.tse_bi", "renamed.txt"])
def test_tse_file_is_read_and_a_seizure_that_changes_type_is_one(read, name):
    rows = "0.0000 100.0000 bckg 1.0000\n100.0000 120.0000 fnsz 1.0000\n120.0000 140.5000 tcsz 1.0"
    (mark,) = read(f"version = tse_v1.0.0\n\n{rows}\n", name=name).annotations
    assert (mark.start_s, mark.end_s, mark.onset_type) == (100, 140.5, "focal")
    with pytest.raises(AnnotationError, match="Line 3"):
        read("version = tse_v1.0.0\n\n0.0 bckg\n", name=name)


def test_tuh_file_of_another_recording_is_said_to_be_and_names_no_channel(read):
    other = TUH.replace("= rec", "= someone_else").replace("3600", "601")
    imported = read(f"{other}TERM,100.0000,140.5000,seiz,1.0000", name="a.csv_bi")
    assert imported.annotations[0].channels == ()
    assert "a recording of 10 min 1 s" in imported.warnings[0]
    assert "someone_else" in imported.warnings[1]
    assert not read(f"{other}TERM,0.0000,601.0000,bckg,1.0000").seizure_free
    assert read(f"{TUH}TERM,0.0000,3600.0000,bckg,1.0000").seizure_free


@pytest.mark.parametrize("heading", ["file", "EDF file", "Source", "Study ID"])
def test_column_that_names_the_file_picks_the_rows(read, heading):
    ours, theirs = ("rec", "other") if heading == "Study ID" else ("REC.edf", "other.edf")
    imported = read(f"{heading},onset,duration,type\n{theirs},5,5,sz\n{ours},100,40,sz")
    assert spans(imported) == [(100, 140)]
    assert imported.warnings == ["Left out, as of other recordings: 1 row."]


def test_files_of_one_name_are_told_apart_by_their_folders(read):
    text = "path,onset,duration,type\np1\\rec.edf,5,5,sz\np2\\rec.edf,100,40,sz"
    assert spans(read(text)) == [(100, 140)]
    with pytest.raises(AnnotationError, match="may be either"):
        read(text, replace(HOUR, path=Path("/eeg/rec.edf")))


def test_seizure_across_a_change_of_clocks_keeps_its_length(read):
    imported = read(
        "start,end,label\n2021-03-28T01:59:30+01:00,2021-03-28T03:00:30+02:00,sz", SPRING
    )
    assert spans(imported) == [(7170, 7230)]
    assert "UTC+01:00" in imported.warnings[0]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("start", "2021-03-09T21:20:00Z"), ("start", "2021-03-09 16:20:00 -0500"),
        ("start", "21:20:00 UTC"), ("start (UTC)", "2021-03-09 21:20:00"),
    ],
)  # fmt: skip
def test_times_in_another_zone_go_by_the_recordings_own_or_ask_for_it(read, heading, cell):
    text = f"{heading},duration,type\n{cell},40,sz"
    assert spans(read(text, replace(HOUR, utc_offset=timedelta(hours=1)))) == [(600, 640)]
    with pytest.raises(AmbiguityError) as raised:
        read(text)
    assert "+01:00" in raised.value.choices
    assert spans(read(text, utc_offset="+01:00")) == [(600, 640)]


@pytest.mark.parametrize("row", ["22.25;22.27", "22,25;22,27"])
def test_dotted_times_of_day_are_a_question(read, row):
    text = f"start;end;label\n{row};seizure"
    with pytest.raises(AmbiguityError, match="elapsed time or a time of day"):
        read(text)
    assert spans(read(text, times="clock")) == [(900, 1020)]
    assert "Shorter than a second" in read(text, times="elapsed").warnings[0]


def test_standard_onsets_and_times_that_no_clock_fits_are_seconds(read):
    assert spans(read("onset\tduration\teventType\n22.25\t40.00\tsz")) == [(22.25, 62.25)]
    assert spans(read("start,end,type\n10.25,20.25,sz")) == [(10.25, 20.25)]
    assert spans(read("début;fin;type\n22h25;22h27;crise")) == [(900, 1020)]


def test_note_without_an_onset_or_outside_the_recording_is_left_out_and_named(read):
    rows = "n/a\tn/a\tmedication\n100\t30\tseizure\n3600.5\t0\tlights off\n-60\t0\timpedance"
    imported = read(f"onset\tduration\ttrial_type\n{rows}")
    assert [mark.start_s for mark in imported.annotations] == [100, 3600]
    assert imported.warnings == [
        "Left out, with no start time: line 2.",
        "Left out, as outside the recording: line 5.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_natus_log_passes_midnight(read, encoding):
    rows = "d1 22:10:00\t\tStart Recording\r\nd1 23:59:50\t\tSz onset\r\nSz end\td2 00:00:35\r\n"
    imported = read(NATUS + rows, replace(HOUR, duration_s=3 * 3600), "log.txt", encoding)
    assert (spans(imported), imported.all_warnings) == ([(6590, 6635)], [])


def test_natus_log_of_a_whole_study_gives_a_later_days_recording_its_own_rows(read):
    rows = "d1 22:20:00\t0:40\tSeizure\nd2 22:25:00\t00:01:05\tGTCS\n"
    second_day = replace(HOUR, start=HOUR.start + timedelta(days=1))
    imported = read(NATUS + rows, second_day)
    assert spans(imported) == [(900, 965)]
    assert "outside the recording: 'Seizure'" in imported.warnings[0]
    with pytest.raises(AnnotationError, match="covers several days"):
        read(rows, second_day)


def test_table_that_numbers_its_days_is_not_taken_for_a_log(read):
    assert spans(read("day,start,end,type\nD1,22:25:00,22:26:00,sz")) == [(900, 960)]


def test_natus_log_that_fits_no_time_of_day_is_a_question_and_a_bad_line_is_named(read):
    rows = "d1 08:00:00\tStart Recording\nd1 08:01:40\tSeizure\n"
    with pytest.raises(AmbiguityError, match="may belong to another"):
        read(NATUS + rows)
    assert spans(read(NATUS + rows, times="elapsed")) == [(100, 100)]
    with pytest.raises(AnnotationError, match="Line 9"):
        read(f"{NATUS}{rows}d1 08:61:00\tSeizure\n")
