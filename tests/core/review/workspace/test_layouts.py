"""Marks stay on their samples when a recording's side files come and go."""

import shutil

import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace
from support.builders import eeg
from support.formats import write
from support.report_builders import review, seizure

SIGNALS = eeg(40, electrodes=["F7", "T7", "P7"], rate_hz=200)


def marks_of(path):
    with Workspace() as workspace:
        marks = workspace.annotations(workspace.register(open_recording(path)))
    return [(mark.start_s, mark.duration_s, mark.channels) for mark in marks]


@pytest.mark.parametrize(
    ("name", "suffix", "without"),
    [("a.vhdr", ".vmrk", (25, 10, ("F7-T7",))), ("A.EEG", ".21E", (55, 10, ("Fp1-Fp2",)))],
)
def test_a_side_file_that_is_copied_later_or_lost_again_loses_no_mark(
    tmp_path, name, suffix, without
):
    file = write(tmp_path / name, SIGNALS, pause=(20, 30))
    away = file.with_suffix(suffix).rename(tmp_path / "away")
    review(file, [seizure(*without[:2], channels=without[2])])
    away.rename(file.with_suffix(suffix))
    assert marks_of(file) == [(55, 10, ("F7-T7",))]
    file.with_suffix(suffix).unlink()
    assert marks_of(file) == [without]


def test_a_copy_that_still_lacks_the_side_file_does_not_get_the_moved_marks(tmp_path):
    file = write(tmp_path / "ward" / "a.vhdr", SIGNALS, pause=(20, 30))
    away = file.with_suffix(".vmrk").rename(tmp_path / "away")
    review(file, [seizure(25, 10)])
    copy = shutil.copytree(file.parent, tmp_path / "copy") / file.name
    away.rename(file.with_suffix(".vmrk"))
    assert [marks_of(each) for each in (file, copy, file)] == [[(55, 10, ())], [], [(55, 10, ())]]


@pytest.mark.parametrize("gain", [1, 0])
def test_another_recording_at_the_same_path_does_not_get_the_marks(tmp_path, gain):
    first = {label: gain * values for label, values in SIGNALS.items()}
    review(write(tmp_path / "a.vhdr", first), [seizure(25, 10)])
    other = {label: -values for label, values in first.items()}
    assert marks_of(write(tmp_path / "a.vhdr", other, pause=(20, 30))) == []
