"""The label files of CHB-MIT, Siena and TUH, found beside their recordings."""

import numpy as np
import pytest

from ictoscope.errors import AnnotationError
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from support.builders import write_edf

SUMMARY = """Data Sampling Rate: 256 Hz
Channel 1: FP1-F7

File Name: chb17a_01.edf
File Start Time: 23:44:29
File End Time: 24:44:29
Number of Seizures in File: 0

File Name: chb17b_02+.edf
Number of Seizures in File: 2
Seizure 1 Start Time:  100 seconds
Seizure 1 End Time: 130 seconds
Seizure 2 Start Time: 900 seconds
Seizure 1 End Time: 950 seconds
"""


def seizures(path, warnings=None, **head):
    recording = open_recording(write_edf(path, {"C3": np.zeros(3600 * 8)}, 8, **head))
    found = find_labels(recording, warn=(warnings if warnings is not None else []).append)
    return found and [(span.start_s, span.end_s) for span in found.seizures]


def test_summary_gives_each_file_its_own_seizures(tmp_path):
    (tmp_path / "chb17-summary.txt").write_text(SUMMARY, newline="\r\n")
    assert seizures(tmp_path / "chb17a_01.edf") == []
    assert seizures(tmp_path / "chb17" / "chb17b_02+.edf") == [(100, 130), (900, 950)]
    assert seizures(tmp_path / "chb17b_03.edf") is None


def test_summary_that_lists_only_seizures_leaves_the_other_files_free_of_them(tmp_path):
    text = SUMMARY[SUMMARY.index("File Name: chb17b") :].replace("17b_02+", "24_01")
    (tmp_path / "chb24-summary.txt").write_text(text)
    warnings = []
    assert seizures(tmp_path / "chb24_02.edf", warnings) == []
    assert "lists only files with seizures" in warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("File: 2", "File: 3", "not the number"),
        ("950", "9500", "Line 14"),
        ("130", "13O", "Line 12"),
    ],
)
def test_wrong_summary_is_refused(tmp_path, old, new, cause):
    (tmp_path / "chb17-summary.txt").write_text(SUMMARY.replace(old, new))
    with pytest.raises(AnnotationError, match=cause):
        seizures(tmp_path / "chb17b_02+.edf")


def siena(tmp_path, old="", new=""):
    text = """Seizure n 1
File name: PN06-1.edf
Registration start time: 23.30.00
Registration end time:  00.29.40
Seizure start time: 23.40.00
Seizure end time: 23:41.00

Seizure n 2:
Start time: 23.59.50
End time: 00.00.30
"""
    (tmp_path / "Seizures-list-PN06.txt").write_text(text.replace(old, new))
    warnings = []
    return seizures(tmp_path / "PN06-1.edf", warnings, time="23.30.00"), warnings


def test_siena_list_passes_midnight_and_inherits_its_file(tmp_path):
    assert siena(tmp_path) == ([(600, 660), (1790, 1830)], [])
    repeated = siena(tmp_path, "n 2:", "n 2\nFile name: PN06-1.edf")
    assert repeated == ([(600, 660), (1790, 1830)], [])


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (" 23.30.00", "2 3.30.00", 3),
        ("23.30.00", "20.30.00", 3),
        ("PN06", "PNO6", 2),
        ("PN06-1", "PN06-", 2),
        ("PN06-1", "PN06", 2),
        ("23.40.00", "23.39.54 (CLINICAL ONSET); 23.40.00 (ELECTRIC ONSET)", 5),
        ("23:41.00", "23.41.00 opure 23.40.39", 6),
    ],
)
def test_typing_slip_in_a_siena_list_is_read_as_meant_and_named(tmp_path, old, new, line):
    found, (warning,) = siena(tmp_path, old, new)
    assert found == [(600, 660), (1790, 1830)]
    assert f"line {line} of" in warning


def test_siena_seizure_that_ends_past_the_recording_keeps_only_its_onset(tmp_path):
    found, (warning,) = siena(tmp_path, "23:41.00", "00.41.00")
    assert found == [(600, 600), (1790, 1830)]
    assert "past the end" in warning


@pytest.mark.parametrize("typed", ["23.4.00", "13.40.00", "23.40.00.5", "soon"])
def test_siena_time_that_cannot_be_right_is_refused(tmp_path, typed):
    with pytest.raises(AnnotationError, match="line 5"):
        siena(tmp_path, "23.40.00", typed)


def test_real_summary_has_the_published_times(tmp_path, real_data):
    (tmp_path / "chb01-summary.txt").write_bytes(
        (real_data / "chb-mit/chb01-summary.txt").read_bytes()
    )
    assert seizures(tmp_path / "chb01_03.edf") == [(2996, 3036)]


def test_tuh_file_beside_a_recording_is_its_labels_and_another_table_is_not(tmp_path):
    (tmp_path / "a.csv").write_text("onset,duration,type\n1,5,sz\n")
    assert seizures(tmp_path / "a.edf") is None
    (tmp_path / "a.tse").write_text("version = tse_v1.0.0\n\n100.0000 140.5000 cpsz 1.0000\n")
    assert seizures(tmp_path / "a.edf") == [(100, 140.5)]
