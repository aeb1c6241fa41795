"""Nihon Kohden's files, with and without what lies beside them."""

import os
import struct

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.formats import SAMPLES, SIGNALS, START, said, write_nihon_kohden


@pytest.fixture
def made(tmp_path):
    return lambda **options: write_nihon_kohden(tmp_path / "A.EEG", SIGNALS, **options)


def patch(path, place, new):
    content = bytearray(path.read_bytes())
    content[place : place + len(new)] = new
    path.write_bytes(content)
    return path


def test_without_the_21e_file_names_are_called_a_guess(made, cli, tmp_path):
    (file := made()).with_suffix(".21E").unlink()
    assert [channel.name for channel in open_recording(file).channels] == ["Fp1", "Fp2", "F3"]
    _, _, told = cli("detect", file, "--out", tmp_path / "out")
    assert "FP1, FP2 and F3 are guessed" in told
    assert "left and right sides, may be wrong" in told


def test_a_name_that_the_21e_file_lacks_is_a_guess_too(made):
    (file := made()).with_suffix(".21E").write_text("[ELECTRODE]\n\n0000=F7\n0002=F8\n")
    assert "The names of FP2 are guessed" in said(open_recording(file))


def test_side_files_are_found_in_small_letters(made):
    for each in list(made(notes=[(1, "Aura")]).parent.iterdir()):
        each.rename(each.with_suffix(each.suffix.lower()))
    recording = open_recording(each.with_suffix(".eeg"))
    assert (recording.channels[1].name, len(recording.annotations)) == ("T7", 1)
    assert recording.warnings == ()


def test_without_its_pnt_and_log_files_the_start_is_still_known(made):
    for suffix in (".PNT", ".LOG"):
        (file := made()).with_suffix(suffix).unlink()
        recording = open_recording(file)
        assert recording.start == START
        assert f"The {suffix} file is missing" in said(recording)


@pytest.mark.parametrize(
    ("encoding", "text", "script"),
    [("cp1252", "Anfall, Zuckung stärker", "Western European"), ("cp932", "発作 開始", "Japanese")],
)
def test_log_entries_in_a_code_page_are_all_read(made, encoding, text, script):
    recording = open_recording(
        made(notes=[(1, "Augen zu"), (2, text), (3, text)], encoding=encoding)
    )
    assert [note.text for note in recording.annotations] == ["Augen zu", text, text]
    assert script in said(recording)


def test_a_log_that_is_cut_short_says_what_it_lost(made):
    file = made(notes=[(1, "One"), (2, "Two"), (3, "Three")])
    os.truncate(file.with_suffix(".LOG"), 0x414 + 50)
    recording = open_recording(file)
    assert [note.text for note in recording.annotations] == ["One"]
    assert "2 annotations in the .LOG file could not be read" in said(recording)


def test_an_entry_whose_count_and_clock_disagree_goes_by_the_clock(made):
    file = made(notes=[(1, "Aura")])
    patch(file.with_suffix(".LOG"), 0x414 + 20, b"010001")
    recording = open_recording(file)
    assert recording.annotations == (Marker(1, 0, "Aura"),)
    assert "two different times" in said(recording)


@pytest.mark.parametrize("at_s", [1.0, 1.3, 1.9])
def test_blocks_that_follow_within_the_stamps_rounding_leave_no_gap(made, at_s):
    recording = open_recording(made(pause=(at_s, 0)))
    assert recording.segments == (Span(0, at_s), Span(at_s, 6))
    np.testing.assert_allclose(recording.read(2, 0, 6), SAMPLES[2], atol=0.06)


def test_a_dc_input_has_its_own_range_and_is_not_eeg_whatever_its_name(made):
    recording = open_recording(made(codes=[0, 44, 17]))
    assert recording.channels[1].kind is Kind.OTHER
    np.testing.assert_allclose(recording.read(1, 0, 6), SAMPLES[1] * 12_002_900 / 3200, atol=200)


def test_an_eeg_1200a_file_has_inputs_past_255(made):
    recording = open_recording(made(device="EEG-1200A", codes=[0, 300, 1000]))
    assert ([c.name for c in recording.channels], recording.duration_s) == (["Fp1", "T7", "Cz"], 6)


def test_an_eeg_1200a_file_that_we_cannot_be_sure_of_is_refused_by_name(made):
    with pytest.raises(RecordingError, match=r"EEG-1200A file with pauses.*EDF\+"):
        open_recording(made(device="EEG-1200A", pause=(2, 30)))
    with pytest.raises(RecordingError, match=r"EEG-1200A file of an unknown layout.*EDF\+"):
        open_recording(patch(made(device="EEG-1200A"), 0x3EE, bytes(4)))


def test_an_unknown_recorder_is_refused_by_name(made):
    with pytest.raises(RecordingError, match=r"EEG-1300A V01\.00, is not one"):
        open_recording(made(device="EEG-1300A"))


def test_samples_that_the_header_does_not_count_are_told_of(made):
    recording = open_recording(patch(made(), 0x17FE + 0x1C, struct.pack("<I", 20)))
    assert recording.duration_s == 2
    assert "4 s more than its header accounts for" in said(recording)


def test_other_channels_after_a_pause_are_refused(made):
    file = made(pause=(2, 30))
    (second,) = struct.unpack_from("<I", file.read_bytes(), 0x412 + 20)
    with pytest.raises(RecordingError, match="change after a pause"):
        open_recording(patch(file, second + 0x27, b"\x09"))
