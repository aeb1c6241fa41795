"""A seizure's type and place, and whose its channels are, through every file in and out."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from ictoscope.exchange.annotations import export_annotations, plan_import, read_annotations
from ictoscope.exchange.annotations.descriptions import described, description
from ictoscope.exchange.annotations.reimport import with_lasting_ids
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.bids import write_bids
from ictoscope.exchange.clips import Sharing
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.seizure_types import ILAE, with_type
from ictoscope.review.workspace import Change, Workspace
from ictoscope.span import Span
from support.builders import write_edf
from support.report_builders import PATIENT, seizure

TO_BILATERAL = "focal to bilateral tonic-clonic"
PLACED = with_type(seizure(10, 30, side="left", region="temporal", note="a): b"), TO_BILATERAL)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    path = tmp_path_factory.mktemp("eeg") / "a.edf"
    return open_recording(write_edf(path, {"C3": np.arange(1600) % 9}, 8, patient=PATIENT))


@pytest.fixture
def read(recording, tmp_path):
    def run(text):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return read_annotations(tmp_path / "in.csv", recording)

    return run


@pytest.mark.parametrize(
    ("label", "onset", "name"),
    [
        ("GTCS", "generalized", "generalized tonic-clonic"),
        ("Grand mal", "generalized", "generalized tonic-clonic"),
        ("tonisch-klonischer Anfall", "unknown", "unknown onset tonic-clonic"),
        ("tcsz", "unknown", "unknown onset tonic-clonic"),
        ("FBTCS", "focal", TO_BILATERAL),
        ("seizure with secondary generalization", "focal", TO_BILATERAL),
        ("cpsz", "focal", "focal impaired awareness"),
        ("complex partial seizure", "focal", "focal impaired awareness"),
        ("spsz", "focal", "focal aware"),
        ("absz", "generalized", "absence"),
        ("generalised myoclonic seizure", "generalized", "generalized myoclonic"),
        ("atsz", "unknown", "atonic"),
        ("infantile spasms", "unknown", "epileptic spasms"),
        ("sz_foc_f2b", "focal", TO_BILATERAL),
        ("sz_gen_m_tonicClonic", "generalized", "generalized tonic-clonic"),
        ("sz_gen_m_tonic", "generalized", "generalized tonic"),
        ("sz_foc_ia_m_automatisms", "focal", "focal impaired awareness"),
        ("sz_gen_nm_myoclonic", "generalized", "absence"),
        ("sz_foc_ua_m_tonic", "focal", ""),
        ("focal tonic-clonic seizure", "focal", ""),  # perhaps of one side alone
        ("seizure (not a GTCS)", "unknown", ""),
        ("fnsz", "focal", ""),
    ],
)
def test_a_label_gives_the_type_that_it_names(read, label, onset, name):
    (mark,) = read(f"onset,duration,type\n5,20,{label}").annotations
    assert (mark.kind, mark.onset_type, mark.seizure_type) == ("seizure", onset, name)


def test_other_columns_and_later_rows_give_a_type_and_a_place(read):
    marks = read(
        "onset,duration,type,comment,lateralization,localization\n"
        "5,20,seizure,GTCS,bi,un\n50,20,cpsz,,L,temporal\n69,20,tcsz,,,\n99,9,sz,,left > right,"
    ).annotations
    assert [(mark.seizure_type, mark.place) for mark in marks] == [
        ("generalized tonic-clonic", "bilateral"),
        (TO_BILATERAL, "left temporal"),
        ("", "left > right"),
    ]


@pytest.mark.parametrize("label", ["GTCS", "sz_gen_m_tonicClonic"])
def test_importing_again_gives_an_older_mark_its_type_unless_it_was_edited(
    recording, tmp_path, label
):
    (table := tmp_path / "a.csv").write_text(f"onset,duration,type\n5,20,{label}")
    imported = read_annotations(table, recording)
    # Release 2df7716 kept the label as a note.
    (old,) = with_lasting_ids([seizure(5, 20, rater="Imported", note=label)])
    with Workspace() as workspace:
        workspace.apply(key := workspace.register(recording), [Change(None, old)], "")
        for changes in (2, 0):
            plan = plan_import(imported, workspace.annotations(key))
            assert len(plan.changes) == changes
            workspace.apply(key, plan.changes, "")
        (mark,) = workspace.annotations(key)
        assert mark.seizure_type == "generalized tonic-clonic"
        workspace.apply(key, [Change(mark, with_type(mark, ""))], "AB")
        assert plan_import(imported, workspace.annotations(key)).changes == []


def test_szcore_gets_its_own_codes_and_they_come_back_as_no_duplicates(recording, tmp_path):
    marks = [with_type(seizure(12 * n, 11), name) for n, name in enumerate([*ILAE, "GTCS", "Odd"])]
    export_annotations(tmp_path / "a.tsv", marks, recording, read_whole=True)
    rows = csv.DictReader((tmp_path / "a.tsv").read_text().splitlines(), delimiter="\t")
    codes = {mark.seizure_type: row["eventType"] for mark, row in zip(marks, rows, strict=True)}
    assert (
        codes.items()
        >= {
            "focal aware": "sz_foc_a",
            "focal impaired awareness": "sz_foc_ia",
            TO_BILATERAL: "sz_foc_f2b",
            "generalized tonic-clonic": "sz_gen_m_tonicClonic",
            "absence": "sz_gen_nm",
            "generalized myoclonic": "sz_gen",
            "unknown onset tonic-clonic": "sz_uo_m_tonicClonic",
            "GTCS": "sz_gen_m_tonicClonic",
            "Odd": "sz",
        }.items()
    )
    assert plan_import(read_annotations(tmp_path / "a.tsv", recording), marks).changes == []


@pytest.mark.parametrize(
    "mark",
    [
        replace(PLACED, start_s=0, duration_s=1),
        with_type(seizure(0, 1), "mine; (no seizure?)"),
        seizure(0, 1, note="GTCS"),
        seizure(0, 1, kind="spike", side="both"),
        seizure(0, 1, kind="K-complex", region="central", note="big"),
        seizure(0, 1, kind="note", note="spike (side=left)"),
        seizure(0, 1, kind="note", note="no seizure (side=left)"),
    ],
)
def test_one_text_holds_a_marks_type_and_place(mark):
    assert replace(described(description(mark)), duration_s=1, rater="AB", id=mark.id) == mark


@pytest.mark.parametrize(
    ("name", "form"),
    [("a.tsv", None), ("a.edf", None), ("a.fif", None), ("a.txt", None), ("a.csv", "mne-csv")],
)
def test_a_detectors_channels_are_in_no_export(recording, tmp_path, name, form):
    marks = [
        replace(PLACED, channels=("F7-T7",), channels_computed=True),
        seizure(60, 20, channels=("F8-T8",), model="general"),
        Annotation(100, 20, channels=("F7-T7",), status=Status.CANDIDATE),
    ]
    dropped = export_annotations(tmp_path / name, marks, recording, form)
    assert "a detector's channels" in " ".join(dropped)
    back = read_annotations(tmp_path / name, recording)
    assert [name for mark in back.annotations for name in mark.channels] == ["F8-T8"]
    assert back.annotations[0].seizure_type == TO_BILATERAL
    assert back.annotations[0].place == ("" if name == "a.tsv" else "left temporal")
    assert plan_import(back, marks).changes == []


def test_nor_are_they_in_a_clip_a_bids_session_or_the_channels_of_a_table(recording, tmp_path):
    marks = [replace(PLACED, channels=("F7-T7",), channels_computed=True)]
    write_bids(Sharing(recording, marks), tmp_path / "bids", read_whole=True)
    for name, holds in (("*_events.tsv", b"sz_foc_f2b"), ("*.edf", b"side=left")):
        (path,) = (tmp_path / "bids").rglob(name)
        assert b"F7-T7" not in path.read_bytes()
        assert holds in path.read_bytes()
    export_annotations(tmp_path / "a.csv", marks, recording)
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (row["channels"], row["computed_channels"]) == ("", "F7-T7")


def test_in_a_table_of_release_2df7716_a_verdicts_channels_are_the_detectors(read):
    row = '{},20.0,seizure,unknown,unknown,F7-T7,,AB,confirmed,{},,no,id{},"[{}]"'
    edit = '[""2024-01-01T00:00:00+00:00"", ""AB"", ""{}""]'
    cases = [("general", "added"), ("", "added"), ("general", "changed channels (was C3)")]
    marks = read(
        "onset,duration,kind,onset_type,clinical_signs,channels,note,rater,status,model,"
        "confidence,consensus,id,history\n"
        + "\n".join(row.format(30 * n, m, n, edit.format(a)) for n, (m, a) in enumerate(cases))
    ).annotations
    assert [mark.channels for mark in marks] == [("F7-T7",)] * 3
    assert [mark.channels_computed for mark in marks] == [True, False, False]


@pytest.mark.parametrize(
    ("keep_text", "own"),
    [
        (False, "seizure (side=right)"),
        (True, "seizure (type=[removed] B; side=right; region=scar)"),
    ],
)
def test_an_anonymised_clip_keeps_only_standard_words_unless_asked(recording, keep_text, own):
    marks = [
        replace(PLACED, note=""),
        seizure(60, 20, seizure_type="Okonkwo B", side="right", region="scar"),
    ]
    sharing = Sharing(recording, marks, Anonymizer(recording), keep_text)
    assert sharing.outgoing_text([Span(0, 100)])[1:] == [
        f"clinical focal seizure (type={TO_BILATERAL}; side=left; region=temporal)",
        own,
    ]


def test_a_files_own_label_is_not_in_a_clip_twice_once_it_has_been_imported(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"C3": np.arange(800) % 9}, 8, notes=[(5, 20, "GTCS")])
    recording = open_recording(path)
    (mark,) = read_annotations(path, recording).annotations
    for stored in (mark, replace(mark, seizure_type="")):
        assert Sharing(recording, [stored]).outgoing_text([Span(0, 100)])[1:] == ["GTCS"]
