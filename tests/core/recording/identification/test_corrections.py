"""The reader's corrections: where they hold, how they are kept, and what they must not disturb."""

import json
from dataclasses import replace

import numpy as np
import pytest

import ictoscope
from ictoscope.detectors.model import load_model
from ictoscope.errors import IctoscopeError
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.identification.corrections import Correction, Corrections
from ictoscope.reporting.model_results import ModelResults
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import SEIZURE, Annotation
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Change, Workspace
from support.builders import ELECTRODES, eeg, write_edf
from support.focal_builders import focal_eeg

LABELS = [*ELECTRODES, "X1"]


def correct(path, *, only_here=False, **electrodes):
    recording = ictoscope.open_recording(path)
    labels = [channel.label for channel in recording.channels]
    changes = {labels.index(label): Correction(Kind.EEG, new) for label, new in electrodes.items()}
    recording.correct(Corrections(changes, only_here))


def titles(path):
    return [channel.title for channel in ictoscope.open_recording(path).channels]


@pytest.fixture
def short(tmp_path):
    return lambda name, labels=LABELS: write_edf(tmp_path / name, eeg(2, electrodes=labels))


def test_a_correction_reaches_detection_and_is_mentioned(tmp_path, cli):
    path = write_edf(tmp_path / "a.edf", focal_eeg(LABELS, ["X1"]))
    assert not ictoscope.detect(path).events
    cli("detect", path, "--out", tmp_path)
    correct(path, X1="T1")
    _, _, messages = cli("detect", path, "--out", tmp_path)
    assert "every file with these labels: X1 is T1" in messages
    assert "F7-T1" in (tmp_path / "a_events.tsv").read_text()


def test_it_holds_for_the_same_set_of_labels_and_no_other(short):
    correct(short("a.edf"), X1="T1")
    assert titles(short("b.edf", LABELS[::-1]))[0] == "T1"
    assert "T1" not in titles(short("c.edf", [*LABELS, "ECG"])) + titles(short("d.edf", LABELS[1:]))


def test_one_recording_can_have_its_own_or_none(short):
    first, second, third = (short(f"{name}.edf") for name in "abc")
    correct(first, X1="T1")
    correct(second, X1="T2", only_here=True)
    correct(third, only_here=True)
    assert [titles(path)[-1] for path in (first, second, third)] == ["T1", "T2", "X1"]
    correct(first)
    assert [titles(path)[-1] for path in (first, second, third)] == ["X1", "T2", "X1"]
    assert not ictoscope.open_recording(first).warnings


def test_a_recordings_own_holds_under_each_spelling_that_finds_it(short):
    correct(path := short("Night.EDF"), X1="T2", only_here=True)
    found = [each for each in (path, path.with_name("night.edf")) if each.exists()]
    assert {titles(each)[-1] for each in found} == {"T2"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format_version": 2}', "newer version"),
        ("{", "damaged"),
        ('{"format_version": 1, "corrections": [3]}', "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_mentioned_and_left_alone(short, home, content, cause):
    path = short("a.edf")
    (home / "channels.json").write_text(content)
    assert cause in ictoscope.open_recording(path).warnings[0]
    with pytest.raises(IctoscopeError, match=cause):
        correct(path, X1="T1")
    assert (home / "channels.json").read_text() == content


def test_the_file_has_a_version_and_names_no_patient(tmp_path, home):
    path = write_edf(tmp_path / "Muller.edf", eeg(2, electrodes=LABELS), patient="X F X Muller")
    correct(path, X1="T1", only_here=True)
    text = (home / "channels.json").read_text()
    assert json.loads(text)["format_version"] == 1
    assert "Muller" not in text


def test_a_bad_channel_stays_the_same_signal_when_electrodes_are_swapped(tmp_path):
    path = write_edf(tmp_path / "a.edf", focal_eeg(ELECTRODES, ["F7"]))
    correct(path, F7="F8", F8="F7")
    assert set(ictoscope.detect(path).events[0].channels) == {"Fp2-F8", "F8-T8"}
    assert not ictoscope.detect(path, bad_channels=["F7"]).events


def test_an_earlier_mark_follows_its_signal_to_the_corrected_side_once(short):
    path = short("a.edf")
    with Workspace() as workspace:
        key = workspace.register(ictoscope.open_recording(path))
        workspace.apply(key, [Change(None, Annotation(0, 1, SEIZURE, channels=("F7-T7",)))], "AB")
        correct(path, F7="F8", F8="F7", T7="T8", T8="T7")
        for _ in range(2):
            review = Review.stored(workspace, workspace.find(ictoscope.open_recording(path)))
            assert [mark.channels for mark in review.marks] == [("F8-T8",)]
    (seizure,) = Facts(
        ictoscope.open_recording(path), review, ModelResults(load_model(), 0)
    ).seizures
    assert seizure.channels == ("F8-T8",)


@pytest.mark.parametrize("further", [True, False])
def test_a_model_keeps_the_channels_that_a_correction_renames(tmp_path, further):
    path = write_edf(tmp_path / "a.edf", focal_eeg(["Ch1", "Ch2", "Ch3"], ["Ch1"]))
    model = ictoscope.train([path], "contrast", seizures=[[(35, 60)]])
    model = replace(model, further_channels=further)
    before = ictoscope.detect(path, model).scores
    correct(path, Ch1="C3", Ch2="C4")
    after = ictoscope.detect(path, model).scores
    assert after.track_names == ("C3", "C4", "Ch3")
    np.testing.assert_array_equal(after.overall, before.overall)
