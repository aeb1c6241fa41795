"""BrainVision, FIF, EEGLAB and Nihon Kohden, on generated files, and the way back to MNE."""

import os
import struct
from datetime import UTC, datetime, timedelta

import mne
import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import neighbour, open_recording, recordings_in
from ictoscope.span import Span
from support.builders import sine, write_edf

START = datetime(2021, 3, 17, 9, 41, 7)
LABELS = ["FP1", "T3", "CZ"]
SAMPLES = np.stack([sine(hz, 80, 6, 200) + hz for hz in (3, 7, 11)])


def make_raw(labels=LABELS, types="eeg", samples=SAMPLES, **options):
    info = mne.create_info(labels, 200, types)
    raw = mne.io.RawArray(samples * 1e-6, info, verbose="error", **options)
    raw.set_meas_date(START.replace(tzinfo=UTC))
    return raw.set_annotations(mne.Annotations([2.5], [0], ["Aura"]))


def write_nihon_kohden(path, blocks):
    """Blocks are (seconds after the start, samples). Electrodes 0, 12 and 17 are `LABELS`."""
    version = b"EEG-1100A V01.00"
    content = bytearray(0x17FE)
    content[:16] = content[0x81:0x91] = version
    struct.pack_into("<BI", content, 0x91, 1, 0x400)
    content[0x411] = len(blocks)
    for number, (start_s, samples) in enumerate(blocks):
        struct.pack_into("<I", content, 0x412 + 20 * number, len(content))
        head = bytearray(b"\1".ljust(0x27, b"\0"))
        head[0x14:0x1A] = bytes.fromhex(f"{START + timedelta(seconds=start_s):%y%m%d%H%M%S}")
        struct.pack_into("<HI6xB", head, 0x1A, 200, samples.shape[1] // 20, 3)
        head += b"".join(bytes([code]).ljust(10, b"\0") for code in (0, 12, 17))
        counts = np.round(np.pad(samples, ((0, 1), (0, 0))) * 32768 / 3200) + 32768
        content += head + counts.T.astype("<u2").tobytes()
    path.write_bytes(content)
    path.with_suffix(".PNT").write_bytes(version.ljust(0x40, b"\0") + b"20210317094107")
    log = bytearray(version.ljust(0x400, b"\0"))
    struct.pack_into("<BI", log, 0x91, 1, 0x400)
    log += b"\0" + version + b"\0\1\0" + (b"Aura".ljust(20, b"\0") + b"000002").ljust(45, b"\0")
    path.with_suffix(".LOG").write_bytes(log)
    return path


def write(path, raw=None):
    raw = raw or make_raw()
    if path.suffix == ".EEG":
        write_nihon_kohden(path, [(0, raw.get_data() * 1e6)])
    elif path.suffix == ".fif":
        raw.save(path, overwrite=True, verbose="error")
    else:
        raw.export(path, overwrite=True, verbose="error")
    return path


@pytest.fixture(params=["a.vhdr", "a.fif", "a.set", "A.EEG"])
def file(request, tmp_path):
    (tmp_path / "ward é").mkdir()
    return write(tmp_path / "ward é" / request.param)


def test_each_format_gives_microvolts_electrodes_and_annotations(file):
    recording = open_recording(file)
    assert [(c.name, c.kind, c.unit, c.rate_hz) for c in recording.channels] == [
        (name, Kind.EEG, "µV", 200) for name in ("Fp1", "T7", "Cz")
    ]
    for channel, values in enumerate(SAMPLES):
        np.testing.assert_allclose(recording.read(channel, 1, 3), values[200:600], atol=0.06)
    assert recording.segments == (Span(0, 6),)
    assert recording.start == (None if file.suffix == ".set" else START)
    (note,) = recording.annotations
    assert note.text.endswith("Aura")
    assert note.onset_s == (2 if file.suffix == ".EEG" else 2.5)


def test_a_suffix_in_the_other_case_opens_or_is_answered_with_the_remedy(file):
    renamed = file.rename(file.with_suffix(file.suffix.swapcase()))
    if file.suffix in (".vhdr", ".set"):
        with pytest.raises(RecordingError, match=f"must end in {file.suffix}, in small letters"):
            open_recording(renamed)
    else:
        np.testing.assert_allclose(open_recording(renamed).read(0, 0, 6), SAMPLES[0], atol=0.06)


def test_each_format_is_one_recording_in_its_folder(file):
    assert recordings_in(file.parent) == [file]


@pytest.mark.parametrize("content", [b"", b"not EEG" * 999])
def test_a_damaged_file_is_refused_in_one_sentence(file, content):
    file.write_bytes(content)
    with pytest.raises(RecordingError, match=rf"^{file.name} [^\n]*\.$"):
        open_recording(file)


def samples_file(file):
    return file.with_suffix(".eeg") if file.suffix == ".vhdr" else file


@pytest.mark.parametrize("change", ["vanishes", "shrinks", "is replaced"])
def test_a_file_that_changes_while_open_is_never_misread(file, change):
    recording, stored = open_recording(file), samples_file(file)
    if change == "vanishes":
        stored.unlink()
    elif change == "shrinks":
        os.truncate(stored, stored.stat().st_size - 3000)
    else:
        write(file, make_raw(samples=-SAMPLES))
    with pytest.raises(RecordingError, match=file.name):
        recording.read(0, 5, 6)


def test_a_file_that_is_only_touched_reads_on(file):
    recording = open_recording(file)
    os.utime(samples_file(file), (0, 0))
    np.testing.assert_allclose(recording.read(0, 0, 6), SAMPLES[0], atol=0.06)


def test_brainvision_opens_by_any_of_its_files_and_names_a_missing_one(tmp_path):
    header = write(tmp_path / "a.vhdr")
    for suffix in (".eeg", ".vmrk"):
        assert open_recording(header.with_suffix(suffix)).path == header
    header.with_suffix(".eeg").unlink()
    with pytest.raises(RecordingError, match=r"^a\.vhdr .* a\.eeg"):
        open_recording(header)


@pytest.mark.parametrize("join", range(200, 400, 20))
def test_a_nihon_kohden_file_is_cut_exactly_where_it_was_paused(tmp_path, join):
    blocks = [(0, SAMPLES[:, :join]), (60, SAMPLES[:, join:])]
    recording = open_recording(write_nihon_kohden(tmp_path / "A.EEG", blocks))
    assert recording.segments == (Span(0, join / 200), Span(join / 200, 6))
    np.testing.assert_allclose(recording.read(2, 0, 6), SAMPLES[2], atol=0.06)
    assert "clock times after that may be early" in recording.warnings[0]


def test_brainvision_and_eeglab_are_cut_where_they_were_joined(tmp_path):
    header = write(tmp_path / "a.vhdr")
    with header.with_suffix(".vmrk").open("a") as markers:
        markers.write("Mk3=New Segment,,801,1,0,20210317100000000000\n")
    joined = make_raw().set_annotations(mne.Annotations([3.9975], [0], ["boundary"]))
    for path in (header, write(tmp_path / "a.set", joined)):
        recording = open_recording(path)
        assert recording.segments == (Span(0, 4), Span(4, 6))
        assert any("paused or joined 00:00:04" in warning for warning in recording.warnings)


def test_a_skip_in_a_fif_file_is_a_gap(tmp_path):
    skipping = make_raw().set_annotations(mne.Annotations([2], [1], ["BAD_ACQ_SKIP"]))
    recording = open_recording(write(tmp_path / "a.fif", skipping))
    assert (recording.gaps, recording.annotations) == ((Span(2, 3),), ())
    np.testing.assert_allclose(recording.read(0, 3, 6), SAMPLES[0, 600:], atol=1e-3)


def test_the_limits_hold_for_every_format():
    info = mne.create_info(["Cz"], 60_000, "eeg")
    with pytest.raises(RecordingError, match="limit is 50,000 Hz"):
        open_recording(mne.io.RawArray(np.zeros((1, 9)), info, verbose="error"))


def test_a_cropped_raw_counts_from_its_first_sample():
    recording = open_recording(make_raw().crop(2))
    assert recording.start == START + timedelta(seconds=2)
    assert recording.annotations == (Marker(0.5, 0, "Aura"),)
    np.testing.assert_allclose(recording.read(1, 0, 4), SAMPLES[1, 400:], atol=1e-4)


def test_the_types_that_a_raw_states_are_kept():
    channels = open_recording(make_raw(["Fp1", "X", "T3"], ["eog", "ecg", "stim"])).channels
    assert [(c.kind, c.in_microvolts, c.electrodes) for c in channels] == [
        (Kind.EOG, True, None), (Kind.ECG, True, None), (Kind.OTHER, False, None),
    ]  # fmt: skip


def test_a_channel_that_the_file_calls_bad_is_not_eeg_and_the_reader_is_told():
    raw = make_raw()
    raw.info["bads"] = ["T3"]
    recording = open_recording(raw)
    assert recording.channels[1].kind is Kind.OTHER
    assert "T3" in recording.warnings[0]


def test_missing_values_become_a_flat_stretch():
    raw = make_raw(samples=np.where(np.arange(1200) < 600, SAMPLES, np.nan))
    assert not open_recording(raw).read(0, 3, 6).any()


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


def test_a_folder_gives_its_recordings_but_not_hidden_ones(tmp_path):
    folder = tmp_path / ".study"
    for name in ["a.EDF", "b/c.bdf", "._a.edf", ".git/annex/d.edf", "e.edf/notes.txt"]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    assert recordings_in(folder) == [folder / "a.EDF", folder / "b/c.bdf"]


def test_the_next_recording_is_the_next_by_number(tmp_path):
    for number in (2, 9, 10):
        (tmp_path / f"run{number}.edf").touch()
    assert neighbour(tmp_path / "run9.edf", 1).name == "run10.edf"
    with pytest.raises(RecordingError, match="the first recording"):
        neighbour(tmp_path / "run2.edf", -1)
