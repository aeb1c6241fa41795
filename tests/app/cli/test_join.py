"""`--join`: a folder as one recording on the command line."""

import csv
import json

import edfio
import numpy as np
import pytest

from ictoscope import read_seizures
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, sine
from support.stays import between, write_file, write_stay

SIGNALS = eeg(240, [(150, 190)], electrodes=ELECTRODES[:5])


@pytest.fixture
def folder(tmp_path):
    write_stay(tmp_path / "ward" / "bed4", SIGNALS, [80, 170], patient="17 F X Ann_Lee")
    return tmp_path / "ward" / "bed4"


def rows(path, delimiter="\t"):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines(), delimiter=delimiter))


def test_detect_writes_one_events_file_for_each_folder_and_names_files_that_overlap(
    cli, folder, tmp_path
):
    for name, at_s in (("a", 0), ("b", 8)):
        write_file(folder.parent / "bed5" / "day1" / f"{name}.edf", between(SIGNALS, 0, 10), at_s)
    status, _, messages = cli("detect", folder.parent, "--join", "--out", tmp_path / "out")
    assert status == 1
    assert "b.edf overlaps a.edf by 2 s" in messages
    (event,) = rows(events := tmp_path / "out" / "bed4_events.tsv")
    times = float(event["onset"]), float(event["duration"]), float(event["recordingDuration"])
    assert times == pytest.approx((150, 40, 240), abs=6)
    _, signature = json.loads(events.with_suffix(".json").read_text()).values()
    assert [each["onset_s"] for each in signature["files"]] == [0, 80, 170]
    assert "done before" in cli("detect", folder, "--join", "--out", tmp_path / "out")[1]

    status, _, messages = cli("export", folder.parent, "--join", "--out", tmp_path / "all.edf")
    assert (status, "several folders (bed4 and bed5)" in messages) == (1, True)
    assert "is a folder" in cli("export", folder, "--out", tmp_path / "all.edf")[2]


def test_a_seizure_across_a_cut_is_one_in_every_file_that_is_written(cli, folder, tmp_path):
    (marks := tmp_path / "marks.csv").write_text("onset,duration,kind\n150,40,seizure\n")
    assert cli("annotations", "import", folder, marks, "--join")[0] == 0

    def exported(*source):
        assert cli("annotations", "export", *source, "--out", tmp_path / "out.tsv")[0] == 0
        return [(row["onset"], row["duration"]) for row in rows(tmp_path / "out.tsv")]

    assert exported(folder, "--join") == [("150.00", "40.00")]
    assert exported(open_recording(folder.iterdir()).parts[2].recording.path) == [("0.00", "20.00")]
    for command in (("report", folder, "--join"), ("summarize", folder)):
        assert cli(*command, "--out", tmp_path / f"{command[0]}.csv")[0] == 0
        (row,) = rows(tmp_path / f"{command[0]}.csv", ",")
        assert (row["status"], row["time"], row["duration_s"]) == ("confirmed", "00:00:37", "40.0")

    clip = tmp_path / "clip.edf"
    options = "--start", 70, "--end", 200, "--anonymize", "--out", clip
    assert cli("export", folder, "--join", *options)[0] == 0
    copy = edfio.read_edf(clip)
    assert [(each.onset, each.duration) for each in copy.annotations] == [(80, 40)]
    expected = np.round(SIGNALS["F7"][70 * 256 : 200 * 256], 1)
    np.testing.assert_allclose(copy.signals[1].data, expected, atol=1e-6)
    assert b"Lee" not in clip.read_bytes()


def test_times_that_count_from_single_files_are_put_where_those_lie_in_the_stay(cli, tmp_path):
    folder = tmp_path / "chb07"
    paths = [
        write_file(folder / f"chb07_{n}.edf", between(SIGNALS, 20 * n, 20 * n + 20), 20 * n)
        for n in range(3)
    ]
    seizures = [["Seizure Start Time: 12 seconds", "Seizure End Time: 20 seconds"]]
    seizures += [["Seizure Start Time: 0 seconds", "Seizure End Time: 5 seconds"], []]
    (summary := folder / "chb07-summary.txt").write_text(
        "\n".join(
            "\n".join(
                [f"File Name: {p.name}", f"Number of Seizures in File: {len(s) // 2}", *s, ""]
            )
            for p, s in zip(paths, seizures, strict=True)
        )
    )
    table = tmp_path / "all.csv"
    (own := tmp_path / "chb07_2 marks.csv").write_text("onset,duration,kind\n3,4,seizure\n")
    with pytest.warns(UserWarning, match="start of each of 3"):
        assert read_seizures(paths) == read_seizures(paths, summary) == [(12, 25)]
    table.write_text("file,onset,duration,kind\nchb07_2.edf,3,4,seizure\nother.edf,1,2,seizure\n")
    with pytest.warns(UserWarning, match="start of chb07_2.edf"):
        assert read_seizures(paths, table) == [(43, 47)]
    status, _, messages = cli("annotations", "import", folder, own, "--join")
    assert (status, "start of chb07_2.edf" in messages) == (0, True)
    assert "1 already there" in cli("annotations", "import", paths[2], own)[1]


def test_a_clip_of_files_that_differ_keeps_each_rate_and_says_where_a_channel_was_absent(
    cli, tmp_path
):
    folder, pulse = tmp_path / "stay", np.arange(4.0)
    write_file(folder / "a.edf", {"Cz": sine(3, 50, 4), "Pulse": pulse}, 0, [256, 1])
    write_file(folder / "b.edf", {"Cz": sine(3, 50, 4)}, 4)
    write_file(folder / "c.edf", {"Cz": sine(3, 50, 4)}, 20)
    status, _, messages = cli("export", folder, "--join", "--out", tmp_path / "all.bdf")
    copy = open_recording(tmp_path / "all.bdf")
    assert (status, copy.segments) == (0, (Span(0, 8), Span(20, 24)))
    np.testing.assert_allclose(copy.read(0, 0, 8), sine(3, 50, 8), atol=0.06)
    np.testing.assert_allclose(copy.read(1, 0, 4), pulse, atol=1e-4)
    assert [(m.onset_s, m.duration_s, m.text[:12]) for m in copy.annotations] == [
        (4, 20, "Not recorded")
    ]
    assert "cannot leave Pulse out" in messages

    assert cli("export", folder, "--join", "--start", 5, "--out", tmp_path / "end.edf")[0] == 0
    end = open_recording(tmp_path / "end.edf")
    assert ([c.label for c in end.channels], end.start) == (["Cz"], copy.clock_at(5))
