"""The notes that a recording holds itself."""

from datetime import UTC, datetime, timedelta

import mne
import numpy as np
import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    Reading,
    Timeline,
    export_annotations,
    read_annotations,
)
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from support.builders import write_edf

SIGNAL = {"C3": np.arange(8000) % 9}  # 1000 s at 8 Hz


def own(path):
    return read_annotations(path, open_recording(path))


def said(imported):
    return [(mark.kind, mark.start_s, mark.duration_s) for mark in imported.annotations]


def raw(seconds=600):
    info = mne.create_info(["C3"], 10, "eeg")
    return mne.io.RawArray(np.zeros((1, seconds * 10)), info, verbose="error")


def test_ward_notes_make_one_seizure(tmp_path):
    notes = [(900, 0, "SEIZURE #3 STARTS -AB"), (945, 0, "seizure ends -AB")]
    imported = own(write_edf(tmp_path / "a.edf", SIGNAL, 8, notes=notes))
    assert (said(imported), imported.all_warnings) == ([("seizure", 900, 45)], [])


def test_own_notes_at_and_past_the_end_refuse_nothing(tmp_path):
    notes = [
        (100, 40, "seizure"),
        (990, 60, "GTCS"),
        (1000.5, 0, "Recording ends"),
        (1900, 0, "HV"),
    ]
    imported = own(write_edf(tmp_path / "a.edf", SIGNAL, 8, notes=notes))
    assert said(imported) == [("seizure", 100, 40), ("seizure", 990, 10), ("note", 1000, None)]
    assert "'HV' at 00:31:40" in imported.warnings[0]
    assert "Cut at the recording's edge: 'GTCS'" in imported.warnings[1]


def test_another_files_seizure_past_the_end_is_refused(tmp_path):
    notes = write_edf(tmp_path / "n.edf", {}, notes=[(1900, 9, "seizure")], record_s=0)
    with pytest.raises(AnnotationError, match="after the recording's end"):
        read_annotations(notes, open_recording(write_edf(tmp_path / "a.edf", SIGNAL, 8)))


@pytest.mark.parametrize("date", [None, datetime(2021, 3, 9, tzinfo=UTC)])
def test_cropped_fif_keeps_its_seizure_on_its_samples(tmp_path, date):
    whole = raw().set_meas_date(date)
    whole.set_annotations(mne.Annotations([200], [30], ["seizure"], ch_names=[["C3"]]))
    whole.crop(100).save(path := tmp_path / "a_raw.fif", verbose="error")
    assert said(own(path)) == [("seizure", 100, 30)]
    assert own(path).annotations[0].channels == ("C3",)


def test_brainvision_markers_of_one_sample_are_instants(tmp_path):
    texts = ["Comment/Seizure onset", "Stimulus/S  1", "Comment/Seizure end"]
    fast = mne.io.RawArray(np.zeros((1, 25_000)), mne.create_info(1, 250, "eeg"), verbose="error")
    fast.set_annotations(mne.Annotations([10, 20, 50], [0.004] * 3, texts))
    fast.save(path := tmp_path / "a_raw.fif", verbose="error")
    imported = own(path)
    assert said(imported)[0] == ("seizure", 10, 40)
    assert imported.all_warnings == []


@pytest.mark.parametrize(("name", "form"), [("a.fif", None), ("a.txt", None), ("a.csv", "mne-csv")])
def test_mnes_files_are_in_utc_both_ways(tmp_path, name, form):
    recording = open_recording(write_edf(tmp_path / "a.edf", SIGNAL, 8))
    recording.utc_offset = timedelta(hours=2)
    export_annotations(tmp_path / name, [Annotation(100, 40)], recording, form)
    assert said(read_annotations(tmp_path / name, recording)) == [("seizure", 100, 40)]
    in_utc = Timeline("a.edf", recording.start - timedelta(hours=2), 1000)
    assert said(read_annotations(tmp_path / name, in_utc)) == [("seizure", 100, 40)]


@pytest.mark.parametrize(
    ("clock", "start_s", "warned"), [("09:42:02", 55, False), ("09:41:37", 30, True)]
)
def test_clock_time_in_a_paused_recording_lands_on_its_samples(tmp_path, clock, start_s, warned):
    """It starts at 09:41:07, and pauses from 20 s to 50 s."""
    stamps = [*range(20), *range(50, 90)]
    path = write_edf(tmp_path / "a.edf", {"C3": np.zeros(480)}, 8, stamps=stamps)
    (table := tmp_path / "a.csv").write_text(f"start,duration,kind\n{clock},4,seizure\n")
    imported = read_annotations(table, open_recording(path), Reading(times="clock"))
    assert said(imported) == [("seizure", start_s, 4)]
    assert any("in a pause" in warning for warning in imported.warnings) is warned


@pytest.mark.parametrize(("onset_s", "warned"), [(10, False), (55, True)])
def test_elapsed_time_after_a_pause_is_said_to_include_it(tmp_path, onset_s, warned):
    stamps = [*range(20), *range(50, 90)]
    path = write_edf(tmp_path / "a.edf", {"C3": np.zeros(480)}, 8, stamps=stamps)
    (table := tmp_path / "a.csv").write_text(f"onset,duration,kind\n{onset_s},4,seizure\n")
    imported = read_annotations(table, open_recording(path))
    assert said(imported) == [("seizure", onset_s, 4)]
    assert any("include the recording's pauses" in text for text in imported.warnings) is warned
