import csv
from dataclasses import replace
from datetime import datetime

import edfio
import mne
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ictoscope.exchange.annotations import export_annotations, plan_import, read_annotations
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.edf.annotation_writer import annotation_records
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation, ClinicalSigns, Edit, OnsetType, Side, Status
from ictoscope.review.workspace import Workspace
from support.builders import write_edf

LONG = "A note of more than forty bytes: it goes on and on"
MARKS = [
    Annotation(10.25, 30, "seizure", "focal", "yes", ("F7-T7", "T7-P7"), LONG, "AB"),
    Annotation(50, None, "spike", rater="AB"),
    Annotation(60, 2, "artefact", note="chewing", rater="AB"),
    Annotation(70, None, "note", note="seizure", rater="AB"),
    Annotation(75, None, "note", note="=1+1", rater="AB"),
    Annotation(80, 1, "K-complex", note="big", rater="AB"),
    Annotation(100, 9, status=Status.REJECTED, model="general", confidence=0.7, rater="AB"),
    Annotation(120, 9, status=Status.CANDIDATE, model="general", confidence=0.6),
]
TEXT = st.text() | st.sampled_from(
    ["n/a", "=1+1", "'=1", " x ", "-", "all", "#", '"', "[a]", "sz", "bckg"]
)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    """It starts half a second after 09:41:07."""
    path = tmp_path_factory.mktemp("eeg") / "a.edf"
    return open_recording(
        write_edf(path, {"C3": np.arange(1600) % 9}, 8, stamps=np.arange(200) + 0.5)
    )


def said(marks):
    return [replace(m, id="", rater="", model="", confidence=None) for m in marks]


@example(
    [
        Annotation(
            1,
            2,
            "-",
            note=" =a\r\n",
            channels=("-", "a;b"),
            history=(Edit(datetime(2020, 1, 1), "", ""),),
        )
    ]
)
@given(
    st.lists(
        st.builds(
            Annotation, st.floats(0, 100), st.none() | st.floats(0, 100), TEXT.filter(str.strip),
            st.sampled_from(OnsetType), st.sampled_from(ClinicalSigns), st.lists(TEXT, max_size=2),
            TEXT, TEXT, st.sampled_from(Status), TEXT, st.none() | st.floats(0, 1), st.booleans(),
            st.uuids().map(lambda value: value.hex),
            st.tuples(st.builds(Edit, st.datetimes(), TEXT, TEXT)),
            TEXT, st.sampled_from(Side), TEXT, st.booleans(),
        ).filter(lambda m: not (m.channels_computed and m.status is Status.CANDIDATE)),
        max_size=4,
    )
)  # fmt: skip
def test_csv_loses_nothing_and_holds_no_formula(recording, marks):
    path = recording.path.with_name("all.csv")
    assert export_annotations(path, marks, recording) == []
    back = read_annotations(path, recording).annotations
    assert {m.id: (m, m.history) for m in back} == {m.id: (m, m.history) for m in marks}
    with path.open(encoding="utf-8-sig", newline="") as stream:
        assert not [
            c for row in csv.reader(stream) for c in row if c.lstrip().startswith(tuple("=+-@"))
        ]


@pytest.mark.parametrize(
    ("name", "form"), [("a.edf", None), ("a.fif", None), ("a.txt", None), ("a.csv", "mne-csv")]
)
def test_other_formats_keep_what_they_can_and_say_what_they_drop(recording, tmp_path, name, form):
    for _ in range(2):
        (dropped,) = export_annotations(tmp_path / name, MARKS, recording, form)
    assert "raters, models and confidences" in dropped
    back = read_annotations(tmp_path / name, recording)
    assert said(back.annotations) == said(MARKS)
    assert plan_import(back, MARKS).changes == []


def test_szcore_file_has_exactly_the_confirmed_seizures(recording, tmp_path):
    dropped = export_annotations(tmp_path / "a.tsv", MARKS, recording, read_whole=True)
    assert (tmp_path / "a.tsv").read_text().splitlines()[1:] == [
        "10.25\t30.00\tsz_foc\tn/a\tF7-T7,T7-P7\t2021-03-17 09:41:07\t200.00"
    ]
    assert "7 other marks" in dropped[0]
    assert "notes, clinical signs and raters" in dropped[1]
    assert plan_import(read_annotations(tmp_path / "a.tsv", recording), MARKS).changes == []


def test_edfio_reads_thousands_of_long_annotations(recording, tmp_path):
    marks = [Annotation(i / 16, 1.5, "note", note=f"{LONG} µ {i}") for i in range(3000)]
    export_annotations(tmp_path / "a.edf", marks, recording)
    theirs = edfio.read_edf(tmp_path / "a.edf")
    assert theirs.starttime.isoformat() == "09:41:07.500000"
    assert [tuple(note) for note in theirs.annotations] == [(m.start_s, 1.5, m.note) for m in marks]


@pytest.mark.parametrize("name", ["a-annot.fif", "a.txt"])
def test_mne_reads_our_files_and_we_read_its(recording, tmp_path, name):
    export_annotations(tmp_path / name, [*MARKS[:2], replace(MARKS[2], note="a,#µ\n")], recording)
    theirs = mne.read_annotations(tmp_path / name)
    assert (list(theirs.onset), theirs.ch_names[0]) == ([10.25, 50, 60], ("F7-T7", "T7-P7"))
    assert theirs.orig_time.replace(tzinfo=None) == recording.start
    earlier = mne.Annotations([17.5], [3], ["Seizure"], "2021-03-17 09:41:00.000000")
    earlier.save(tmp_path / name, overwrite=True, verbose="error")
    (mark,) = read_annotations(tmp_path / name, recording).annotations
    assert (mark.start_s, mark.duration_s, mark.kind) == (10, 3, "seizure")


def test_crowded_annotations_spread_over_the_records_of_a_recording(tmp_path):
    markers = [Marker(9.5, 0, f"{LONG} {index:03}") for index in range(100)]
    records = annotation_records(markers, [0, 1, 2, 3, 4, 5, 6, 7, 8, 20])
    assert len(records[0]) < 12 * len(LONG) * 1.3
    path = write_edf(tmp_path / "a.edf", {"C3": np.zeros(80)}, 8, lists=[dict(enumerate(records))])
    assert sorted(open_recording(path).annotations) == markers
    assert open_recording(path).duration_s == 21


@pytest.fixture
def stored(recording):
    def run():
        with Workspace() as workspace:
            return workspace.annotations(workspace.register(recording))

    return run


def test_importing_twice_adds_nothing_but_a_second_rater_does(cli, recording, tmp_path, stored):
    (table := tmp_path / "a.csv").write_text("onset,duration,type\n10,5,sz\n30,,spike\n30,,spike\n")
    for rater in ("AB", "AB", "CD"):
        assert cli("annotations", "import", recording.path, table, "--rater", rater)[0] == 0
    assert sorted(mark.rater for mark in stored()) == ["AB"] * 3 + ["CD"] * 3
    assert {mark.status for mark in stored()} == {Status.CONFIRMED}
    cli("annotations", "export", recording.path, "--out", table, "--rater", "CD")
    assert "3 already there" in cli("annotations", "import", recording.path, table)[1]


def test_import_after_an_edit_does_not_bring_the_old_mark_back(recording, tmp_path):
    (table := tmp_path / "a.csv").write_text("onset,duration,type\n10,5,sz\n")
    (mark,) = read_annotations(table, recording).annotations
    assert plan_import(read_annotations(table, recording), [replace(mark, start_s=4)]).changes == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [("onset,type\n1,sz\nx,sz", "Line 3"), ("start,end\n1,2", "--kind seizure")],
)
def test_import_that_fails_adds_nothing(cli, recording, tmp_path, stored, text, cause):
    (tmp_path / "a.csv").write_text(text)
    status, _, messages = cli("annotations", "import", recording.path, tmp_path / "a.csv")
    assert (status, stored()) == (1, [])
    assert cause in messages


def test_export_replaces_no_recording_and_no_labels(cli, tmp_path):
    path, other = (
        write_edf(tmp_path / name, {"C3": np.zeros(80)}, 8) for name in ("a.edf", "b.edf")
    )
    (labels := tmp_path / "a_events.tsv").write_text("onset\tduration\teventType\n1\t2\tsz\n")
    (raw := tmp_path / "c_raw.fif").write_bytes(b"damaged")
    for target in (path, other, labels, raw):
        before = target.read_bytes()
        assert cli("annotations", "export", path, "--out", target)[0] == 1
        assert target.read_bytes() == before
