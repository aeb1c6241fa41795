"""What MNE's reader of EEGLAB would guess, drop or misread."""

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.formats import SIGNALS, said, write_eeglab_with_fdt


@pytest.fixture
def made(tmp_path):
    return lambda **options: write_eeglab_with_fdt(tmp_path / "a.set", SIGNALS, **options)


def test_a_boundary_cuts_and_its_duration_covers_no_samples(made):
    event = np.array(
        [("boundary", 800.5, 4000.0)], [(n, "O") for n in ("type", "latency", "duration")]
    )
    recording = open_recording(made(event=event))
    assert recording.segments == (Span(0, 4), Span(4, 6))
    assert recording.annotations[0].duration_s == 0
    assert "paused or joined 00:00:04" in said(recording)


def test_events_that_mne_drops_are_counted(made):
    recording = open_recording(made(notes=[(1, "Aura"), (np.nan, "When?"), (99, "Late")]))
    assert [note.text for note in recording.annotations] == ["Aura"]
    assert "Events with no time (1)" in said(recording)
    assert "outside the recording (1)" in said(recording)


def test_invented_names_and_the_assumed_unit_are_told_of(made):
    recording = open_recording(made(chanlocs=[]))
    assert "names no channel" in said(recording)
    assert "µV were assumed" in said(recording)


def test_the_subject_is_known(made):
    assert open_recording(made()).identity.name == "José Müller"


def test_epochs_are_refused_in_plain_words(made):
    with pytest.raises(RecordingError, match="holds 3 epochs"):
        open_recording(made(trials=3, pnts=400))


def test_a_version_7_3_file_that_cannot_be_read_is_answered_with_the_remedy(tmp_path):
    (file := tmp_path / "a.set").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with pytest.raises(RecordingError, match="save it as version 7"):
        open_recording(file)
