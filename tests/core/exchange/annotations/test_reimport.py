"""A file's rows are never in the workspace twice, however they were read the first time."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import Reading, plan_import, read_annotations
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.stored_review import SEIZURE_FREE, Review
from ictoscope.review.workspace import Change, Workspace
from support.builders import write_edf
from support.stays import write_stay

GTCS = "onset,duration,type\n0,7200,bckg\n600,90,GTCS"


def as_first_released(start_s, duration_s, kind="seizure", note="", channels=()):
    """A mark with the id that the first release gave it."""
    span = f"Span(start_s={float(start_s)}, end_s={float(start_s + (duration_s or 0))})"
    row = f"({span}, {kind!a}, {channels!a}, {note!a}, 'Imported', 'confirmed', '')1"
    key = hashlib.sha256(row.encode()).hexdigest()[:32]
    return Annotation(
        start_s, duration_s, kind, channels=channels, note=note, rater="Imported", id=key
    )


class Ward:
    """A recording of two hours from 09:41:07, and its place in the workspace."""

    def __init__(self, cli, folder):
        self.cli, self.table = cli, folder / "marks.csv"
        self.path = write_edf(folder / "a.edf", {"C3": np.arange(7200 * 8) % 9}, 8)
        self.recording = open_recording(self.path)

    def store(self, *changes, free=False):
        with Workspace() as workspace:
            workspace.apply(key := workspace.register(self.recording), changes, "")
            workspace.set_text(key, SEIZURE_FREE, "yes" * free)

    def take(self, text, *options):
        self.table.write_text(text)
        status, out, messages = self.cli("annotations", "import", self.path, self.table, *options)
        assert status == 0, messages
        return out

    @property
    def review(self):
        with Workspace() as workspace:
            return Review.stored(workspace, workspace.register(self.recording))

    @property
    def marks(self):
        return [(mark.kind, mark.start_s, mark.duration_s) for mark in self.review.marks]


@pytest.fixture
def ward(cli, tmp_path):
    return Ward(cli, tmp_path)


@pytest.mark.parametrize(
    ("text", "earlier", "wanted"),
    [
        (GTCS, [(600, 90, "GTCS")], [("seizure", 600, 90)]),
        (
            "channel,start,end,label\nC3,100,140,fnsz\nC4,101,140,fnsz",
            [(100, 40, "seizure", "", ("C3",)), (101, 39, "seizure", "", ("C4",))],
            [("seizure", 100, 40)],
        ),
        (
            "channel,start,end,label\nTERM,100,140,seiz",
            [(100, 40, "seizure", "", ("TERM",))],
            [("seizure", 100, 40)],
        ),
        (
            "onset,duration,text\n9,5,Sz: false alarm",
            [(9, 5, "seizure", "false alarm")],
            [("note", 9, 5)],
        ),
        (
            "time,text\n900,SEIZURE #3 STARTS -AB\n945,seizure ends -AB",
            [(900, None, "note", "SEIZURE #3 STARTS -AB"), (945, None, "note", "seizure ends -AB")],
            [("seizure", 900, 45)],
        ),
        (
            "time,text\n100,EEG seizure onset\n108,clinical seizure onset\n150,seizure end",
            [(100, None, "seizure", "EEG seizure onset"), (108, 42)],
            [("seizure", 100, 50)],
        ),
        (
            "start,end,label\n2021-03-17T09:51:07+01:00,2021-03-17T10:52:07+02:00,sz",
            [(600, 3660)],
            [("seizure", 600, 60)],
        ),
        ("onset,duration,type\n5,9,Type A", [(5, 9, "Type A")], [("Type A", 5, 9)]),
    ],
    ids=["word", "channels", "TERM", "denial", "ward", "two onsets", "offsets", "unchanged"],
)  # fmt: skip
def test_marks_of_the_first_release_are_put_right_and_not_doubled(ward, text, earlier, wanted):
    ward.store(*(Change(None, as_first_released(*mark)) for mark in earlier))
    ward.take(text)
    assert ward.marks == wanted
    assert "added no marks" in ward.take(text)


def test_mark_that_was_edited_since_is_neither_replaced_nor_doubled(ward):
    mark = as_first_released(600, 90, "GTCS")
    ward.store(Change(None, mark), Change(mark, replace(mark, kind="seizure", start_s=590)))
    assert "1 already there" in ward.take(GTCS)
    assert ward.marks == [("seizure", 590, 90)]


def test_mark_that_was_moved_to_stay_on_its_samples_is_found_by_its_place(ward):
    ward.store(Change(None, replace(as_first_released(570, 90, "GTCS"), start_s=600)))
    ward.take(GTCS)
    assert ward.marks == [("seizure", 600, 90)]


def test_time_of_day_that_was_moved_with_the_wrong_samples_goes_back_to_its_time(ward):
    ward.store(Change(None, replace(as_first_released(55, 4), start_s=85)))
    ward.take("start,duration,kind\n09:42:02,4,seizure", "--times", "clock")
    assert ward.marks == [("seizure", 55, 4)]


def test_false_word_that_there_is_no_seizure_is_not_believed_and_is_taken_back(ward):
    ward.store(Change(None, as_first_released(600, 90, "GTCS")), free=True)
    with Workspace() as workspace, pytest.raises(AnnotationError, match="'GTCS'; import their"):
        find_labels(ward.recording, workspace)
    ward.take(GTCS)
    assert not ward.review.seizure_free


def test_false_word_that_there_is_no_seizure_is_not_exported(ward, tmp_path):
    ward.store(Change(None, as_first_released(600, 90, "GTCS")), free=True)
    assert ward.cli("export", ward.path, "--bids", "--out", tmp_path / "bids")[0] == 0
    assert list((tmp_path / "bids").rglob("*_eeg.edf"))
    assert not list((tmp_path / "bids").rglob("*_events.tsv"))


def test_word_for_a_seizure_that_the_user_overrules_leaves_the_recording_seizure_free(ward):
    ward.take(GTCS, "--label", "GTCS=note")
    with Workspace() as workspace:
        assert find_labels(ward.recording, workspace).seizures == []


def test_explanation_replaces_the_unknown_mark_and_outlasts_a_plain_import(ward):
    text = "onset,duration,type\n5,9,Type A"
    ward.take(text)
    assert "in place of 1 other mark" in ward.take(text, "--label", "type a=seizure")
    ward.take(text)
    assert ward.marks == [("seizure", 5, 9)]


def test_explanation_replaces_the_marks_of_a_stay_that_were_listed_by_file(tmp_path):
    first, second = write_stay(tmp_path, {"C3": np.arange(320) % 9}, [20], 8)
    rows = f"{first.name},12,8,Type A\n{second.name},0,5,Type A\n{second.name},9,3,Type A"
    (table := tmp_path / "marks.csv").write_text(f"file,onset,duration,type\n{rows}")
    stay = open_recording([first, second])
    earlier = read_annotations(table, stay).annotations
    explained = read_annotations(table, stay, Reading(labels={"type a": "seizure"}))
    plan = plan_import(explained, earlier)
    assert [(mark.start_s, mark.end_s) for mark in plan.added] == [(12, 25), (29, 32)]
    assert set(plan.replaced) == set(earlier)


def test_other_answer_about_the_times_moves_the_mark(ward):
    for answer in ("elapsed", "clock"):
        ward.take("start;end;label\n10.25;10.27;seizure", "--times", answer)
    assert ward.marks == [("seizure", 2633, 120)]


def test_dry_run_lists_labels_and_seizures_and_stores_nothing(ward):
    lines = ward.take(f"{GTCS}\n700,5,Type A", "--dry-run").splitlines()
    assert [line.strip() for line in lines] == [
        "1 row  'Type A' -> not known: kept as a mark",
        "1 row  'GTCS' -> clinical generalized seizure",
        "1 row  'bckg' -> background",
        "00:10:00  clinical seizure (generalized tonic-clonic), 1 min 30 s",
        "a.edf: would add 1 confirmed seizure and 1 other mark",
    ]
    assert Workspace.existing() is None


@pytest.mark.parametrize("option", ["GTCS", "GTCS=fit", "=seizure"])
def test_wrong_label_option_is_a_wrong_call(ward, option):
    assert ward.cli("annotations", "import", ward.path, ward.table, "--label", option)[0] == 2
