"""What the first release stored of a file that it read with other times stays on its samples."""

import shutil

import mne
import numpy as np
import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span
from stored.make_paused import FOLDER, MARKS, RATE_HZ
from support.driver import Driver

PAUSED = ["synthetic.vhdr", "SYNTHNK.EEG"]
MOVED = [(5, 4), (16, 4), (18, 36), (50, 3), (60.5, 5), (68, None)]


@pytest.fixture(autouse=True)
def released(home):
    shutil.copytree(FOLDER / "home", home, dirs_exist_ok=True)


def times(marks):
    return [(mark.start_s, mark.duration_s) for mark in marks]


@pytest.mark.parametrize("name", PAUSED)
def test_marks_and_places_move_with_their_samples_and_only_once(name):
    recording = open_recording(FOLDER / name)
    for _ in range(2):
        with Workspace() as workspace:
            key = workspace.register(recording)
            assert times(workspace.annotations(key)) == MOVED
            assert times(workspace.annotations(key, deleted=True)) == [(55, 2)]
            assert workspace.seen(key) == [Span(0, 10), Span(15, 20), Span(50, 65)]
            assert workspace.position_s(key, "AB") == 62
            assert (workspace.entry(key).duration_s, workspace.entry(key).recorded_s) == (70, 40)
    closed_up = mne.io.read_raw(FOLDER / name, verbose="error").get_data()[0] * 1e6
    was = closed_up[round(30.5 * RATE_HZ) : round(35.5 * RATE_HZ)]
    np.testing.assert_allclose(recording.read(0, 60.5, 65.5), was, atol=0.01)


@pytest.mark.parametrize("name", [*PAUSED, "synthetic.fif", "misnamed.eeg"])
def test_all_else_stays_as_it_was(name):
    with Workspace() as workspace:
        (patient,) = workspace.patients.all()
        before = {
            e.key: workspace.annotations(e.key) for e in workspace.patients.recordings(patient.id)
        }
        key = workspace.find(open_recording(FOLDER / name))
        assert workspace.texts(key) == {"impression": name}
        assert {entry.key for entry in workspace.patients.recordings(patient.id)} == set(before)
        assert [(mark.id, mark.rater, mark.history) for mark in workspace.annotations(key)] == [
            (mark.id, mark.rater, mark.history) for mark in before.pop(key)
        ]
        assert {other: workspace.annotations(other) for other in before} == before


def test_a_fif_file_keeps_its_marks_when_its_start_becomes_local_time():
    with Workspace() as workspace:
        key = workspace.find(open_recording(FOLDER / "synthetic.fif"))
        assert times(workspace.annotations(key)) == MARKS[:-1]
        assert workspace.entry(key).start.hour == 10


def test_channels_that_were_misnamed_are_the_same_channels_under_their_true_names():
    with Workspace() as workspace:
        key = workspace.find(open_recording(FOLDER / "misnamed.eeg"))
        assert workspace.bad_channels(key) == {"P7"}
        assert {mark.channels for mark in workspace.annotations(key)} == {("F7-T7",)}


def test_a_command_that_only_reads_finds_the_moved_marks(cli, tmp_path):
    assert cli("annotations", "export", FOLDER / PAUSED[0], "--out", tmp_path / "a.csv")[0] == 0
    assert "60.5" in (tmp_path / "a.csv").read_text(encoding="utf-8-sig")


def test_the_window_resumes_at_the_same_samples(qtbot):
    driver = Driver(qtbot)
    driver.bench.preferences.change(rater="AB", page_s=5)
    driver.open(FOLDER / PAUSED[0])
    assert (driver.page.span.start_s, times(driver.marks)) == (62, MOVED)
    driver.window.close()
