"""Video in the window. Each frame shows its own time, which is read back from the screen."""

import multiprocessing
import sys
from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from ictoscope.span import Span
from ictoscope_app.jobs.video.process import VideoProcess
from ictoscope_app.jobs.video.requests import Show
from support.builders import eeg, write_edf
from support.driver import LEFT, NONE
from support.recorder import Recorder
from support.video import time_on, video_name, write_video

START, START_S = datetime(2021, 3, 17, 9, 41, 7), 9 * 3600 + 41 * 60 + 7
FRAME_S = 0.1
PATIENT = "Zq4711"


@pytest.fixture(autouse=True)
def no_speaker(monkeypatch, tmp_path):
    for name in ("PULSE_SERVER", "PIPEWIRE_REMOTE"):
        monkeypatch.setenv(name, str(tmp_path / "nobody"))


def film(folder, start_s, seconds, name=None, ending="_Video.avi"):
    start = START + timedelta(seconds=start_s)
    return write_video(folder / (name or video_name(PATIENT, start, ending)), start, seconds)


@pytest.fixture
def file(tmp_path):
    """From 0 to 30 s and from 60 to 90 s."""
    signals = eeg(60, electrodes=["F7", "T7", "P7"], rate_hz=128)
    stamps = [*range(30), *range(60, 90)]
    return write_edf(tmp_path / "eeg" / "a.edf", signals, 128, stamps=stamps, patient=PATIENT)


def screen(app):
    return app.reader.video.screen_view


def shown_s(app):
    """The time in the recording that the picture gives, once it has arrived."""
    app.wait(lambda: not app.bench.videos.finder.busy and app.bench.video_picture.settled)
    time_s = time_on(screen(app))
    return None if time_s is None else round(time_s - START_S, 2)


def go(app, time_s):
    app.press("G")
    app.type(f"+{time_s}")
    app.press("Return")
    return shown_s(app)


def in_step(app):
    return -0.011 < app.bench.viewport.cursor_s - shown_s(app) < FRAME_S and not screen(app).words


def test_the_frame_is_the_cursors_after_a_jump_after_a_gap_and_across_two_videos(app, file, capfd):
    for start_s, seconds in ((-2, 12), (10, 5), (61.25, 8)):
        film(file.parent, start_s, seconds)
    film(file.parent, 12, 2, ending="_Other.avi")
    film(file.parent, 20, 2, video_name("Other7", START + timedelta(seconds=20)))
    app.bench.preferences.change(page_s=5)
    app.open(file)
    assert shown_s(app) == 2.5
    assert [go(app, time_s) for time_s in (8.26, 63, 0, 9.95)] == [8.2, 62.95, 0, 9.9]
    app.press(">")
    assert shown_s(app) == 10
    app.press(">", ">", "<")
    assert (shown_s(app), app.reader.video.caption.text()) == (10.1, "09:41:17.10")
    app.press("<", "<", "+", "+", "-", "-")
    assert shown_s(app) == 9.9

    assert go(app, 21) is None
    assert screen(app).words == "No video at this time.\nThe next begins at 09:42:08."
    assert not app.reader.video.caption.text()
    app.menu("Video", "Go to the next video")
    assert shown_s(app) == 61.25
    app.hover(62.3)
    assert in_step(app)
    assert shown_s(app) == 62.25
    QApplication.sendEvent(app.reader.traces, QEvent(QEvent.Type.Leave))
    assert shown_s(app) == 61.25

    # Until a frame has come, the last is gone if it is far off, and labelled if it is near.
    app.bench.viewport.put_cursor(61.6)
    assert screen(app).words == "Finding 09:42:08.60…"
    app.bench.viewport.put_cursor(66)
    assert time_on(screen(app)) is None

    assert (go(app, 13), app.reader.video.remark.text()) == (13, "Camera 2 of 2")
    app.menu("Video", "Other camera")
    assert (shown_s(app), app.reader.video.remark.text()) == (13, "Camera 1 of 2")

    app.bench.marking.add(Span(4.42, 6))
    app.press("End", "K")
    assert shown_s(app) == 4.4
    assert PATIENT not in "".join(capfd.readouterr())
    app.press("Ctrl+W")
    app.wait(lambda: not [p for p in multiprocessing.active_children() if p.name == "video"])


def test_playing_moves_the_cursor_through_videos_pauses_and_gaps(app, file, monkeypatch):
    for start_s, seconds in ((28, 1), (29, 0.5), (29.8, 0.6), (60.3, 3)):
        film(file.parent, start_s, seconds)
    app.bench.preferences.change(page_s=1)
    viewport, seen = app.open(file).bench.viewport, []
    go(app, 28.6)

    def note():
        time_s = time_on(screen(app))
        seen.append((viewport.cursor_s, time_s and time_s - START_S, screen(app).words))

    viewport.cursor_changed.connect(note)
    app.press("]", "Space")
    app.wait(lambda: viewport.cursor_s > 60.6)
    app.press("Space")
    viewport.cursor_changed.disconnect(note)
    assert in_step(app)
    assert viewport.start_s > 59
    assert [each[0] for each in seen] == pytest.approx(sorted(each[0] for each in seen))
    claimed = [(cursor_s, time_s) for cursor_s, time_s, words in seen if not words]
    assert all(abs(cursor_s - time_s) <= FRAME_S + 0.01 for cursor_s, time_s in claimed)
    for start_s, end_s in ((28, 29), (29, 29.5), (29.8, 30.4), (60.3, 63)):
        assert any(start_s <= time_s + 1e-6 < end_s for _, time_s in claimed)
    assert {time_s for cursor_s, time_s, _ in seen if 29.51 < cursor_s < 29.79} <= {None}
    assert not [cursor_s for cursor_s, _, _ in seen if 30.5 < cursor_s < 60]

    # Slow motion is for video, and a held key asks for no frame until it is let go.
    app.press("[", "[", "[")
    assert app.reader.video.speed.currentText() == "0.25×"
    asked, ask = [], VideoProcess.ask
    monkeypatch.setattr(VideoProcess, "ask", lambda *all: asked.append(all[1]) or ask(*all))
    for _ in range(20):
        viewport.move(0.1)
    assert in_step(app)
    assert [type(each) for each in asked] == [Show]
    app.press("Ctrl+Shift+V")
    assert (app.reader.video.isVisible(), viewport.play_speed) == (False, 1)
    start_s, share = viewport.start_s, viewport.cursor_share
    app.press("Space")
    app.wait(lambda: viewport.start_s > start_s)
    assert viewport.cursor_share == share


def test_an_attached_video_keeps_its_offset_and_enters_no_export(app, file, cli, tmp_path):
    video = film(file.parent, 12.04, 4, "Ann Lee.avi")
    app.open(file).press("Ctrl+Shift+V")
    assert screen(app).words == "No video was found for this recording."
    app.bench.viewport.put_cursor(13.5)
    app.menu("Video", "Attach a video")
    app.give_file(video)
    dialog = app.dialog()
    app.activate(dialog)
    dialog.offset.setFocus()
    app.press("Ctrl+A")
    app.type("11\t")
    assert shown_s(app) == 14.54
    app.click(dialog.nudges[3])
    app.click(dialog.nudges[2])
    assert dialog.clock.text().endswith("09:41:19.040")
    app.click(dialog.go)
    app.press("Ctrl+W")
    moved = file.parent.rename(tmp_path / "moved")
    assert go(app.open(moved / file.name), 15) == 14.94

    app.menu("Video", "In a window of its own")
    assert app.reader.video.isWindow()
    app.press(">")
    assert shown_s(app) == 15.04
    app.menu("Video", "In a window of its own")
    app.press("T")
    assert app.reader.side.widget(0) is app.reader.video
    assert app.window.minimumSizeHint().height() <= 700

    film(moved, 0, 1)
    (out := tmp_path / "out").mkdir()
    for *command, name in (
        ("export", "--anonymize", "a.edf"),
        ("report", "a.html"),
        ("annotations", "export", "a.csv"),
    ):
        assert cli(*command, moved / file.name, "--out", out / name)[0] == 0
    assert sorted(path.name for path in out.iterdir()) == ["a.csv", "a.edf", "a.html"]
    for content in (path.read_bytes() for path in out.iterdir()):
        for trace in (b"Ann Lee", b".avi", b"09h41m", b"MJPG"):
            assert trace not in content

    app.menu("Video", "Detach")
    assert shown_s(app) is None

    (dropped := QMimeData()).setUrls([QUrl.fromLocalFile(moved / video.name)])
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, LEFT, NONE))
    app.click(app.dialog().here)
    assert shown_s(app) == 12.04
    app.dialog().reject()
    assert shown_s(app) is None


def test_damage_and_a_crash_are_explained_and_videos_arrive_while_following(app, file, tmp_path):
    recorder = Recorder(file, tmp_path / "live" / "a.edf", records=25)
    folder = recorder.path.parent
    film(folder, 0, 1).write_bytes(b"RIFF" + bytes(range(256)) * 20)
    cut = film(folder, 10, 6)
    cut.write_bytes(cut.read_bytes()[: cut.stat().st_size // 2])
    app.open(recorder.path)
    assert go(app, 5) is None
    assert screen(app).words.startswith("This video cannot be played: it is damaged")
    assert (go(app, 11), go(app, 15.9), app.message) == (11, None, "")

    [player] = [each for each in multiprocessing.active_children() if each.name == "video"]
    player.kill()
    assert go(app, 12) is None
    assert screen(app).words.startswith("The player failed on this video")

    app.bench.videos.watch.setInterval(20)
    app.press("Ctrl+L")
    film(tmp_path, 20, 4, "part").rename(
        folder / video_name(PATIENT, START + timedelta(seconds=20))
    )
    app.wait(lambda: len(app.bench.videos.timeline.videos) == 3)
    app.press("Ctrl+L")
    assert go(app, 22) == 22


def test_without_qt_multimedia_the_eeg_works_and_the_panel_says_why(app, file, monkeypatch):
    # The video's process starts with this one's path, and so finds a PySide6 with nothing in it.
    (file.parent / "PySide6").mkdir()
    (file.parent / "PySide6" / "__init__.py").touch()
    monkeypatch.syspath_prepend(file.parent)
    app.open(file)
    assert not app.reader.video.isVisible()
    assert not [each for each in multiprocessing.active_children() if each.name == "video"]
    film(file.parent, 0, 1)
    app.press("Ctrl+Shift+V")
    assert shown_s(app) is None
    assert screen(app).words.startswith("Video needs Qt Multimedia, which is not installed.")
    app.press("Space")
    app.wait(lambda: app.bench.viewport.start_s > 0)
    assert "PySide6.QtMultimedia" not in sys.modules
