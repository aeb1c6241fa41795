"""What holds for the reader of every format."""

import os
import pickle
from datetime import UTC, timedelta

import mne
import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.folders import recordings_in
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.formats import (
    PAUSING,
    SAMPLES,
    SIGNALS,
    START,
    VENDORS,
    write,
)


@pytest.fixture(params=VENDORS)
def file(request, tmp_path):
    return write(tmp_path / "ward é" / request.param, SIGNALS, notes=[(2.5, "Aura")])


def test_each_format_gives_microvolts_electrodes_and_annotations(file):
    recording = open_recording(file)
    assert [(c.name, c.kind, c.unit, c.rate_hz) for c in recording.channels] == [
        (name, Kind.EEG, "µV", 200) for name in ("Fp1", "T7", "Cz")
    ]
    for channel, values in enumerate(SAMPLES):
        np.testing.assert_allclose(recording.read(channel, 1, 3), values[200:600], atol=0.06)
    assert recording.segments == (Span(0, 6),)
    assert recording.start == (None if file.suffix == ".set" else START)
    texts = {".gdf": ["769"], ".data": [], ".vhdr": ["Comment/Aura"]}.get(file.suffix, ["Aura"])
    assert [(note.onset_s, note.text) for note in recording.annotations] == [
        (2.5, t) for t in texts
    ]


def test_a_sound_file_has_no_warning_but_for_what_its_format_lacks(file):
    assert len(open_recording(file).warnings) == {".set": 2, ".gdf": 1}.get(file.suffix, 0)


def test_times_are_plain_numbers(file):
    recording = open_recording(file)
    times = [recording.duration_s, *(note.onset_s for note in recording.annotations)]
    assert {type(each) for each in [*times, recording.channels[0].rate_hz]} == {float}


def test_a_recording_can_go_to_another_process(file):
    copy = pickle.loads(pickle.dumps(open_recording(file)))
    np.testing.assert_allclose(copy.read(1, 0, 6), SAMPLES[1], atol=0.06)


@pytest.mark.parametrize("name", ["a.fif", "A.EEG", "a.lay", "a.gdf"])
def test_the_patient_is_known(tmp_path, name):
    found = open_recording(write(tmp_path / name, SIGNALS)).identity
    assert (found.code, found.birth) == ("0123456", "02 May 1951")
    assert found.name == ("Jose Muller" if name == "a.gdf" else "José Müller")


def test_a_suffix_in_the_other_case_opens_or_is_answered_with_the_remedy(file):
    renamed = file.rename(file.with_suffix(file.suffix.swapcase()))
    case_matters = not file.exists()
    if case_matters and (file.suffix == ".data" or file.name in ("a.set", "v73.set")):
        with pytest.raises(RecordingError, match=f"must end in {file.suffix}, in small letters"):
            open_recording(renamed)
    else:
        np.testing.assert_allclose(open_recording(renamed).read(0, 0, 6), SAMPLES[0], atol=0.06)


def test_each_format_is_one_recording_in_its_folder_and_knows_its_files(file):
    assert recordings_in(file.parent) == [file]
    assert sorted(open_recording(file).files) == sorted(file.parent.iterdir())


def test_a_recording_opens_by_any_of_its_files(file):
    for each in file.parent.iterdir():
        assert each.suffix == ".LOG" or open_recording(each).path == file


@pytest.mark.parametrize("content", [b"", b"not EEG" * 999])
def test_a_damaged_file_is_refused_in_one_sentence(file, content):
    (file.with_suffix(".head") if file.suffix == ".data" else file).write_bytes(content)
    with pytest.raises(RecordingError, match=rf"^{file.name} [^\n]*\.$"):
        open_recording(file)


def samples_file(file):
    return max(file.parent.iterdir(), key=lambda each: each.stat().st_size)


def test_a_file_that_was_not_copied_whole_is_refused_or_read_with_a_warning(file):
    usual = open_recording(file).warnings
    os.truncate(samples_file(file), samples_file(file).stat().st_size - 3001)
    try:
        recording = open_recording(file)
        samples = recording.read(0, 0, recording.duration_s)
    except RecordingError:
        return
    assert set(recording.warnings) - set(usual)
    np.testing.assert_allclose(samples, SAMPLES[0, : len(samples)], atol=0.06)


@pytest.mark.parametrize("change", ["vanishes", "shrinks", "is replaced"])
def test_a_file_that_changes_while_open_is_never_misread(file, change):
    recording, stored = open_recording(file), samples_file(file)
    if change == "vanishes":
        stored.unlink()
    elif change == "shrinks":
        os.truncate(stored, stored.stat().st_size - 3000)
    else:
        write(file, {label: -each for label, each in SIGNALS.items()}, notes=[(2.5, "Aura")])
    with pytest.raises(RecordingError, match=file.name):
        recording.read(0, 5, 6)


def test_a_file_that_is_only_touched_reads_on(file):
    recording = open_recording(file)
    os.utime(samples_file(file), (0, 0))
    np.testing.assert_allclose(recording.read(0, 0, 6), SAMPLES[0], atol=0.06)


@pytest.mark.parametrize("name", PAUSING)
def test_a_stamped_pause_is_a_gap_and_later_notes_keep_their_samples(tmp_path, name):
    notes = [(1.5, "Before"), (2, "At the restart"), (4.5, "After")]
    recording = open_recording(write(tmp_path / name, SIGNALS, notes=notes, pause=(2, 30)))
    assert recording.segments == (Span(0, 2), Span(32, 36))
    assert [note.onset_s for note in recording.annotations] == [1.5, 32, 34.5]
    np.testing.assert_allclose(recording.read(2, 32, 36), SAMPLES[2, 400:], atol=0.06)
    assert recording.warnings == ("The recording has 1 pause, 30 s in all.",)


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("A.EEG", mne.io.read_raw_nihon),
        ("a.lay", mne.io.read_raw_persyst),
        ("a.gdf", mne.io.read_raw_gdf),
        ("v1.gdf", mne.io.read_raw_gdf),
    ],
)
def test_our_own_readers_agree_with_mne(tmp_path, name, reader):
    file = write(tmp_path / name, SIGNALS, notes=[(2.5, "A note of over twenty letters")])
    ours, theirs = open_recording(file), reader(file, verbose="error")
    np.testing.assert_allclose(ours.to_mne().get_data(), theirs.get_data(), atol=1e-9)
    assert abs(ours.start.replace(tzinfo=UTC) - theirs.info["meas_date"]) < timedelta(
        milliseconds=1
    )
    notes = zip(theirs.annotations.onset, theirs.annotations.description, strict=True)
    assert [(note.onset_s, note.text) for note in ours.annotations] == list(notes)
