"""Where the files of a stay lie, and when they are not joined."""

import pickle
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.joined.obstacles import Consent, JoinError
from ictoscope.recording.formats.joined.stay import join
from ictoscope.recording.formats.joined.timeline import Overlaps
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support import formats
from support.memory_recording import MemoryRecording
from support.stays import START, between, write_file, write_stay

RAMP = {"Cz": np.arange(60 * 256) / 10}  # each sample tells its place


@pytest.fixture
def file(tmp_path):
    def write(name, start_s, end_s, at_s=None, **more):
        at_s = start_s if at_s is None else at_s
        return write_file(tmp_path / f"{name}.edf", between(RAMP, start_s, end_s), at_s, **more)

    return write


def samples(recording, start_s=0, end_s=None):
    return (10 * recording.read(0, start_s, end_s or recording.duration_s)).round()


def test_files_that_touch_are_one_segment_in_whatever_order_they_come(tmp_path):
    paths = write_stay(tmp_path, RAMP, [0.25, 7.75, 31.5], record_s=0.25)
    stay = pickle.loads(pickle.dumps(open_recording([*paths[::-1], str(paths[1])])))
    assert (stay.start, stay.segments, stay.warnings) == (START, (Span(0, 60),), ())
    assert np.array_equal(samples(stay), np.arange(60 * 256))
    assert [(part.recording.path, part.offset_s) for part in stay.parts] == [
        *zip(paths, [0, 0.25, 7.75, 31.5], strict=True)
    ]
    assert [stay.part_at(t).recording.path for t in (-1, 0.25, 31.4, 99)] == paths
    assert open_recording(paths[:1]).path == paths[0]


def test_pauses_between_and_within_files_are_gaps_and_annotations_keep_their_clock_times(file):
    stay = open_recording(
        [
            file("a", 0, 4),
            file("b", 4, 8, stamps=[0, 1, 12, 13]),
            file("c", 8, 10, at_s=120.5, notes=[(1, 0, "after midnight")]),
        ]
    )
    assert stay.segments == (Span(0, 6), Span(16, 18), Span(120.5, 122.5))
    assert np.isnan(samples(stay, 18, 120.5)).all()
    assert samples(stay, 120.5)[0] == 8 * 256
    assert stay.annotations == (Marker(121.5, 0, "after midnight"),)
    assert stay.clock_at(121.5) == datetime(2021, 3, 18, 0, 0, 8, 500_000)
    assert stay.warnings == ("b.edf: The recording has 1 pause, 10 s in all.",)


def test_starts_to_the_whole_second_neither_part_files_nor_drift(tmp_path):
    paths = write_stay(tmp_path, RAMP, np.arange(0.75, 60, 0.75), record_s=0.25, lists=[])
    # Two files may then state the same second, and their names give the order.
    paths = [path.rename(tmp_path / f"n{number}.edf") for number, path in enumerate(paths)]
    stay = open_recording(paths)
    assert stay.segments == (Span(0, 60),)
    assert np.array_equal(samples(stay), np.arange(60 * 256))
    assert "only to the second" in stay.warnings[0]


@pytest.mark.parametrize(("late_s", "lists"), [(1, []), (0.5, None)])
def test_the_shortest_pause_that_a_format_can_state_is_a_gap(file, late_s, lists):
    paths = [file("a", 0, 5, lists=lists), file("b", 5, 9, 5 + late_s, lists=lists)]
    assert open_recording(paths).gaps == (Span(5, 5 + late_s),)


@pytest.mark.parametrize("name", [n for n in formats.VENDORS if ".set" not in n])
def test_a_file_of_any_format_with_a_start_runs_on_into_an_edf_file(tmp_path, name):
    first = open_recording(formats.write(tmp_path / name, formats.SIGNALS))
    at_s = (first.clock_at(6) - START).total_seconds()
    stay = open_recording([write_file(tmp_path / "z.edf", formats.SIGNALS, at_s, 200), first])
    assert (stay.segments, stay.absences) == ((Span(0, 12),), ())
    np.testing.assert_allclose(stay.read(1, 0, 12), np.tile(formats.SAMPLES[1], 2), atol=0.2)


def test_files_that_state_their_offset_from_utc_touch_when_the_clocks_go_back():
    summer, winter = (
        MemoryRecording(start=datetime(2021, 10, 31, *clock), utc_offset=timedelta(hours=hours))
        for clock, hours in (((2, 59, 50), 2), ((2, 0, 0), 1))
    )
    stay = open_recording([winter, summer])
    assert (stay.start, stay.segments) == (summer.start, (Span(0, 20),))
    assert "clock of the first file" in stay.warnings[0]


def test_a_stay_at_the_root_of_a_drive_has_a_name(tmp_path):
    files = [
        MemoryRecording(path=Path(tmp_path.anchor, f"{n}.edf"), start=START + timedelta(minutes=n))
        for n in range(2)
    ]
    assert open_recording(files).name == "The recording of 2 files"


def test_files_that_overlap_are_named_and_joined_only_as_the_user_chooses(file, tmp_path):
    note = [(6, 0, "button")], [(1, 0, "button")]
    paths = [file("a", 0, 8, notes=note[0]), file("b", 5, 12, notes=note[1]), file("c", 12, 14)]
    with pytest.raises(JoinError, match=r"b\.edf overlaps a\.edf by 3 s"):
        open_recording(paths)
    files = list(map(open_recording, paths))

    trimmed = join(files, Consent(Overlaps.TRIM))
    assert np.array_equal(samples(trimmed), np.arange(14 * 256))
    assert (trimmed.segments, trimmed.annotations) == ((Span(0, 14),), (Marker(6, 0, "button"),))
    shifted = join(files, Consent(Overlaps.SHIFT))
    assert shifted.segments == (Span(0, 8), Span(8, 17))
    assert samples(shifted, 8)[0] == 5 * 256
    assert "clock times from there on may be wrong" in shifted.warnings[0]

    with pytest.raises(JoinError, match=r"copy\.edf overlaps a\.edf by 8 s"):
        open_recording([paths[0], shutil.copy(paths[0], tmp_path / "copy.edf")])


def test_files_with_no_start_are_put_in_the_order_of_their_names_only_by_choice(file):
    paths = [file("run10", 5, 9, date=""), file("run9", 0, 5)]
    with pytest.raises(JoinError, match=r"run10\.edf gives no start time"):
        open_recording(paths)
    stay = join(list(map(open_recording, paths)), Consent(by_name=True))
    assert (stay.start, stay.segments) == (None, (Span(0, 5), Span(5, 9)))
    assert np.array_equal(samples(stay), np.arange(9 * 256))


@pytest.mark.parametrize(
    ("one", "other", "differ"),
    [
        ("17 F 02-MAY-1951 Ann_Lee", "17 F 02-MAY-1951 Eva_Roth", True),
        ("17 X X X", "18 X X X", True),
        ("X X 02-MAY-1951 X", "X X 03-MAY-1960 X", True),
        ("17 F 02-MAY-1951 Ann_Lee", "X X X LEE,ANN", False),
        ("17 F 02-MAY-1951 Ann_Lee", "X X X X", False),
        ("", "Anonymous", False),
    ],
)
def test_different_patients_are_refused_and_a_blank_header_is_no_evidence(file, one, other, differ):
    paths = [file("a", 0, 5, patient=one), file("b", 5, 9, patient=other)]
    if differ:
        with pytest.raises(JoinError, match=r": a\.edf and b\.edf name different patients\.$"):
            open_recording(paths)
    else:
        assert open_recording(paths).duration_s == 9


def test_what_is_no_stay_is_refused(file):
    with pytest.raises(RecordingError, match="name different patients"):
        open_recording([file("sub-01_eeg", 0, 5), file("sub-02_eeg", 5, 9)])
    with pytest.raises(RecordingError, match=r"b\.edf would end more than 31 days"):
        open_recording([file("a", 0, 5), file("b", 5, 9, at_s=31 * 86_400)])
    with pytest.raises(RecordingError, match="no recording"):
        open_recording([])
