"""Which videos are a recording's, and where they lie. No file here holds a picture."""

import shutil
from datetime import datetime
from pathlib import Path

import pytest

from ictoscope import open_recording
from ictoscope.review.workspace import Workspace
from ictoscope.review.workspace.videos import Placed
from ictoscope.video.finding import find_videos
from ictoscope.video.names import read_name
from ictoscope.video.timeline import Timeline, Video, VideoFile
from support.builders import sine, write_edf

SOON = "17-MAR-2021_09h41m10s"  # 3 s into a recording that `write_edf` makes


def recording(path, **head):
    return open_recording(write_edf(path, {"Cz": sine(5, 20, 20)}, **head))


def touch(path, size=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(bytes(size))
    return path


def starts(found):
    return {video.file.path.name: round(video.start_s, 6) for video in found.videos}


@pytest.mark.parametrize(
    ("name", "patient", "start"),
    [
        ("NL_0123_03-MAY-2013_14h45m49.013s_Video.ogv", "NL_0123", "2013-05-03 14:45:49.013"),
        ("A_31-DEC-1999_23h59m59s_x.mp4", "A", "1999-12-31 23:59:59"),
        ("A_01-oct-2020_00H00M00.5S.AVI", "A", "2020-10-01 00:00:00.5"),
        ("A_01-JAN-2020_07h00m01.123456789s_v1.2.mp4", "A", "2020-01-01 07:00:01.123457"),
        ("M_02-MAY-1951_Ann_29-FEB-2020_12h00m00s_.mp4", "M_02-MAY-1951_Ann", "2020-02-29 12:00"),
    ],
)
def test_a_name_gives_the_patient_and_the_start(name, patient, start):
    read = read_name(Path(name))
    assert (read.patient, read.start) == (patient, datetime.fromisoformat(start))


@pytest.mark.parametrize(
    "time",
    ["29-FEB-2021_12h00m00s", "03-MAI-2013_14h45m49s", "03-05-2013_14h45m49s",
     "03-MAY-2013_24h00m00s", "03-MAY-2013_14h45m75s", "03-MAY-0000_14h45m00s", "03-MAY-2013"],
)  # fmt: skip
def test_a_time_that_is_not_one_is_not_guessed_at(time):
    assert read_name(Path(f"A_{time}_Video.mp4")) is None


@pytest.mark.parametrize(
    ("file", "header", "own", "foreign"),
    [
        ("NL_012_PSG.edf", "X X X X", "NL_012", ["NL_01", "NL_0123", "NL_013", "NL"]),
        ("night.edf", "NL-012 F 02-MAY-1951 Ann_Lee", "nl_012", ["NL_0", "night_2", "Lee"]),
        ("night.edf", "X F X Ann_Lee", "Ann Lee", ["X", "Ann"]),
        ("P1_a.edf", "X X X X", "P1", ["P10", "P", "X"]),
        ("X_a.edf", "X X X X", None, ["X", "X_X_X_X", ""]),
        ("EEG_1.edf", "Anonymous X X X", None, ["EEG", "Anonymous"]),
    ],
)
def test_only_the_patients_own_videos_are_taken(tmp_path, file, header, own, foreign):
    for patient in {own, *foreign} - {None}:
        touch(tmp_path / f"{patient}_{SOON}_Video.mp4")
    found = find_videos(recording(tmp_path / file, patient=header))
    assert starts(found) == ({f"{own}_{SOON}_Video.mp4": 3} if own else {})
    assert found.others == len(foreign)


def test_videos_of_other_days_and_other_files_are_left(tmp_path):
    wanted = {"P1_16-MAR-2021_23h00m00.25s.MKV": -38466.75, f"video/P1_{SOON}_b.mp4": 3}
    unwanted = [
        "P1_15-MAR-2021_09h41m10s.mp4", "P1_17-MAR-2021_09h41m27s.mp4", f"P1_{SOON}_notes.txt",
        f"._P1_{SOON}.mp4", f"old/P1_{SOON}.mp4", f"P1_{SOON}.mp4/inside",
    ]  # fmt: skip
    for name in (*wanted, *unwanted):
        touch(tmp_path / name)
    found = find_videos(recording(tmp_path / "P1.edf"))
    assert starts(found) == {Path(name).name: start_s for name, start_s in wanted.items()}


def test_one_camera_is_kept_to_and_another_fills_its_pauses():
    spans = {"a1": (0, 10), "b1": (2, 100), "a2": (15, 10)}
    videos = {n: Video(VideoFile(Path(n), 1), at_s, n[0]) for n, (at_s, _) in spans.items()}
    timeline = Timeline(lengths_s={videos[n].file: for_s for n, (_, for_s) in spans.items()})
    timeline.replace(videos.values())
    shown = [timeline.best(time_s, videos["a1"]) for time_s in (-1, 5, 10, 15, 30, 102)]
    assert shown == [None, *map(videos.get, ["a1", "b1", "a2", "b1"]), None]


def test_a_placed_video_follows_its_folder_but_no_namesake_takes_its_place(tmp_path):
    video = touch(tmp_path / "old" / "film" / "clip.mp4", size=7)
    with Workspace() as workspace:
        first = recording(tmp_path / "old" / "eeg" / "a.edf")
        key = workspace.register(first)
        workspace.videos.place(key, first, {Placed(video, 7, -1.5): 30})
        shutil.move(tmp_path / "old", tmp_path / "new")
        moved = open_recording(tmp_path / "new" / "eeg" / "a.edf")
        placed = workspace.videos.of(workspace.register(moved), moved)
        [found] = find_videos(moved, placed).videos
        assert (found.file.path, found.start_s) == (tmp_path / "new" / "film" / "clip.mp4", -1.5)
        touch(found.file.path, size=8)
        assert find_videos(moved, placed).videos[0].file == VideoFile(video, -1)
        workspace.forget(key)
        assert workspace.videos.of(key, moved) == []


def test_a_video_placed_in_a_file_shows_in_the_stay_and_the_other_way_round(tmp_path):
    times = ("09.41.07", "09.41.27", "09.42.07")  # 0, 20 and 60 s
    files = [recording(tmp_path / f"P1_{n}.edf", time=time) for n, time in enumerate(times)]
    stay = open_recording(files)
    one, two = touch(tmp_path / "one.mp4"), touch(tmp_path / "two.mp4")
    named = touch(tmp_path / "P1_17-MAR-2021_09h42m10s.mp4")
    with Workspace() as workspace:

        def place(whole, path, start_s):
            workspace.videos.place(workspace.register(whole), whole, {Placed(path, 1, start_s): 10})

        def seen(whole):
            return starts(find_videos(whole, workspace.videos.of(workspace.register(whole), whole)))

        place(files[2], one, 2)
        place(stay, two, 15)
        assert seen(stay) == {"one.mp4": 62, "two.mp4": 15, named.name: 63}
        assert [seen(file).get("two.mp4") for file in files] == [15, -5, None]
        place(files[1], two, -4)
        place(stay, named, 64)
        assert seen(stay) == {"one.mp4": 62, "two.mp4": 16, named.name: 64}
        assert seen(files[2]) == {"one.mp4": 2, named.name: 4}
