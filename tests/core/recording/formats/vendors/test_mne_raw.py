"""An `mne.io.Raw` in memory, and the way back to MNE."""

from datetime import timedelta

import mne
import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import sine, write_edf
from support.formats import SAMPLES, SIGNALS, START, make_raw, write


def test_the_limits_hold_for_every_format():
    info = mne.create_info(["Cz"], 60_000, "eeg")
    with pytest.raises(RecordingError, match="limit is 50,000 Hz"):
        open_recording(mne.io.RawArray(np.zeros((1, 9)), info, verbose="error"))


def test_a_cropped_raw_counts_from_its_first_sample():
    recording = open_recording(make_raw(SIGNALS, notes=[(2.5, "Aura")]).crop(2))
    assert recording.start == START + timedelta(seconds=2)
    assert recording.annotations == (Marker(0.5, 0, "Aura"),)
    np.testing.assert_allclose(recording.read(1, 0, 4), SAMPLES[1, 400:], atol=1e-4)


def test_the_types_that_a_raw_states_are_kept():
    channels = open_recording(make_raw(SIGNALS, types=["eog", "ecg", "stim"])).channels
    assert [(c.kind, c.in_microvolts, c.electrodes) for c in channels] == [
        (Kind.EOG, True, None), (Kind.ECG, True, None), (Kind.OTHER, False, None),
    ]  # fmt: skip


def test_a_channel_that_the_file_calls_bad_is_not_eeg_and_the_reader_is_told():
    raw = make_raw(SIGNALS)
    raw.info["bads"] = ["T3"]
    recording = open_recording(raw)
    assert recording.channels[1].kind is Kind.OTHER
    assert "T3" in recording.warnings[0]


def test_missing_values_become_a_flat_stretch():
    raw = make_raw({"Cz": np.where(np.arange(1200) < 600, SAMPLES[0], np.nan)})
    assert not open_recording(raw).read(0, 3, 6).any()


def test_depth_contacts_that_a_raw_states_are_eeg_and_not_on_the_scalp():
    channels = open_recording(make_raw(SIGNALS, types="seeg")).channels
    assert {(channel.kind, channel.intracranial) for channel in channels} == {(Kind.EEG, True)}


def test_a_note_keeps_its_channels():
    raw = make_raw(SIGNALS).set_annotations(mne.Annotations(1, 2, "Spike", ch_names=[["T3", "CZ"]]))
    assert open_recording(raw).annotations == (Marker(1, 2, "Spike@@T3,CZ"),)


def test_a_warning_of_mne_that_we_do_not_know_reaches_the_reader(tmp_path, monkeypatch):
    def read_raw_fif(path, real=mne.io.read_raw_fif, **options):
        with mne.use_log_level(options["verbose"]):
            mne.utils.warn(f"Something new\nabout {path}.")
        return real(path, **options)

    monkeypatch.setattr(mne.io, "read_raw_fif", read_raw_fif)
    assert open_recording(write(tmp_path / "a.fif", SIGNALS)).warnings == (
        "MNE, which reads this format, warns: Something new about a.fif.",
    )


def test_to_mne_keeps_volts_times_and_gaps_and_comes_back_the_same(tmp_path):
    signals = {"EEG Fp1-REF": SAMPLES[0], "-": SAMPLES[1], "ECG": SAMPLES[2]}
    stamps, notes = [0, 1, 2, 10, 11, 12], [(10.5, 1, "Aura")]
    paused = open_recording(write_edf(tmp_path / "a.edf", signals, 200, stamps=stamps, notes=notes))
    raw = paused.to_mne(1)
    assert (raw.ch_names, raw.get_channel_types()) == (["Fp1", "ECG"], ["eeg", "ecg"])
    expected = np.insert(SAMPLES[0], [600] * 1400, 0)[200:]
    np.testing.assert_allclose(raw.get_data()[0] * 1e6, expected, atol=0.051)
    back = open_recording(raw)
    assert back.start == START + timedelta(seconds=1)
    assert (back.gaps, back.annotations) == ((Span(2, 9),), (Marker(9.5, 1, "Aura"),))


def test_to_mne_warns_when_it_resamples_and_refuses_an_empty_range(tmp_path):
    signals = {"Fp1": SAMPLES[0], "F7": sine(3, 80, 6, 50)}
    recording = open_recording(write_edf(tmp_path / "a.edf", signals, [200, 50]))
    with pytest.warns(UserWarning, match="resampled to 200 Hz"):
        resampled = recording.to_mne().get_data()[1] * 1e6
    np.testing.assert_allclose(resampled[100:-100], sine(3, 80, 6, 200)[100:-100], atol=0.2)
    with pytest.raises(RecordingError, match="no samples"):
        recording.to_mne(7, 9)
