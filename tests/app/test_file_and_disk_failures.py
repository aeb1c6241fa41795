"""When files, disks or our own code fail, the reader is told plainly and work goes on."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from ictoscope.review.workspace import Workspace
from support.builders import eeg, write_edf
from support.driver import SHIFT

FAULTY_WINDOW = """
import sys, time
from pathlib import Path
from PySide6.QtTest import QTest
from ictoscope_app.launch import start
from ictoscope_app.state.review.marking import Marking

Marking.begin = lambda self: {}["Mrs Secret"]
window = start(Path(sys.argv[1]))
while not (window.bench.display.page and window.isActiveWindow()):
    QTest.qWait(0)
    time.sleep(0.01)  # qWait would keep the interpreter from the workers
QTest.keyClicks(window.reader.traces, "sp")
print(window.banner.words.text(), [mark.kind for mark in window.bench.annotations.shown])
window.close()
"""


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "Mrs Secret.edf", eeg(120))


@pytest.fixture
def disk(viewer):
    """Sets how many more pages the workspace's file may take, as SQLite meets a full disk."""
    database = viewer.bench.session.filed()[0]._database
    pages = database.value("PRAGMA page_count")
    return lambda spare: database.value(f"PRAGMA max_page_count = {pages + spare}")


@pytest.fixture
def spikes(tmp_path):
    rows = "".join(f"{number / 10},0,spike\n" for number in range(1000))
    (path := tmp_path / "spikes.csv").write_text(f"onset,duration,kind\n{rows}")
    return path


@pytest.fixture
def held(monkeypatch):
    """A worker's write to the workspace waits for this. `reached` says that one does."""
    go_on, apply = threading.Event(), Workspace.apply
    go_on.reached = False

    def slowly(*arguments):
        if threading.current_thread() is not threading.main_thread():
            go_on.reached = True
            assert go_on.wait(60)
        return apply(*arguments)

    monkeypatch.setattr(Workspace, "apply", slowly)
    yield go_on
    go_on.set()


def start_import(app, path):
    app.open(path).click(app.window.banner.offer)
    app.click(app.dialog().go)


def test_an_error_in_a_command_gives_a_message_and_an_anonymous_log(file, home):
    command = [sys.executable, "-c", FAULTY_WINDOW, file]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    assert done.stdout.startswith("Something unexpected went wrong. Your work is safe")
    assert "['spike']" in done.stdout
    log = (home / "ictoscope.log").read_text()
    assert "KeyError" in log
    assert "Secret" not in log + done.stderr


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: os.truncate(path, 20_000)])
def test_when_a_recording_is_lost_keys_act_on_the_page_that_stays(viewer, file, spoil):
    whole = file.read_bytes()
    viewer.hover(4)
    spoil(file)
    viewer.press("End")
    viewer.settle()
    assert file.name in viewer.message
    assert viewer.page.span.start_s == 0
    viewer.press("P")
    assert viewer.marks[0].start_s == pytest.approx(4, abs=0.05)
    file.write_bytes(whole)
    viewer.open(file).press("End")
    assert viewer.page.span.start_s == 110
    assert len(viewer.bench.annotations.shown) == 1


def test_a_workspace_folder_that_cannot_be_made_still_lets_one_read(new_window, file, monkeypatch):
    monkeypatch.setenv("ICTOSCOPE_HOME", str(file / "workspace"))
    app = new_window().open(file)
    assert "You can read this recording, but not mark it" in app.message
    assert app.window.status.saved.text() == "Cannot save"
    app.press("Right", "P")
    assert app.page.span.start_s > 0
    assert app.bench.detections.complete
    assert "not saved" in app.message
    assert not app.bench.annotations.shown


def test_on_a_full_disk_an_import_adds_nothing_and_can_be_tried_again(viewer, disk, spikes):
    disk(0)
    start_import(viewer, spikes)
    viewer.settle()
    assert "the disk is full" in viewer.message
    assert viewer.window.status.saved.text() == "The last change was not saved"
    assert not viewer.marks
    viewer.click(viewer.window.banner.dismiss)
    disk(10_000)
    start_import(viewer, spikes)
    viewer.settle()
    assert len(viewer.marks) == 1000


def test_on_a_full_disk_a_note_stays_in_its_box_until_it_can_be_saved(viewer, disk):
    viewer.press("A")
    disk(0)
    viewer.reader.panel.form.note.insertPlainText(words := "jerk " * 2000)
    viewer.press("Esc")
    assert "the disk is full" in viewer.message
    disk(10_000)
    viewer.press("Esc")
    assert viewer.marks[0].note.strip() == words.strip()


def test_the_window_warns_once_before_it_closes_on_a_note_that_is_not_saved(viewer, disk):
    viewer.press("A")
    disk(0)
    viewer.reader.panel.form.note.insertPlainText("jerk " * 2000)
    assert not viewer.window.close()
    assert "Your note is not saved" in viewer.message
    assert viewer.window.close()


def test_a_damaged_cache_only_costs_time(viewer, new_window, file, home):
    before = viewer.bench.detections.scores
    viewer.window.close()
    entries = list(home.glob("cache/*/*"))
    assert entries
    for entry in entries:
        whole = entry.read_bytes()
        entry.write_bytes(whole[: len(whole) // 2] + bytes(64) + whole[len(whole) // 2 + 64 :])
    later = new_window().open(file)
    assert later.message == ""
    assert later.bench.detections.scores.overall == pytest.approx(before.overall, nan_ok=True)


def test_pages_turn_while_a_large_import_is_saved_and_it_is_one_step(viewer, spikes, held):
    start_import(viewer, spikes)
    viewer.wait(lambda: held.reached)
    viewer.press("Right")
    assert viewer.page.span.start_s == 10
    assert viewer.window.status.saved.text() == "Saving…"
    held.set()
    viewer.settle()
    assert viewer.message.startswith("Imported 1,000 annotations")
    for key, count in (("Ctrl+Z", 0), ("Ctrl+Shift+Z", 1000)):
        viewer.press(key)
        viewer.settle()
        assert len(viewer.bench.annotations.shown) == len(viewer.marks) == count


def test_a_mark_made_during_a_large_import_comes_after_it(viewer, spikes, held):
    start_import(viewer, spikes)
    viewer.wait(lambda: held.reached)
    held.set()
    viewer.drag(2, 6, SHIFT)
    assert len(viewer.bench.annotations.shown) == 1001
    viewer.press("Ctrl+Z")
    assert {mark.kind for mark in viewer.marks} == {"spike"}


def test_closing_during_a_large_import_finishes_it(viewer, new_window, file, spikes, held):
    start_import(viewer, spikes)
    viewer.wait(lambda: held.reached)
    held.set()
    viewer.window.close()
    assert len(new_window().open(file).marks) == 1000
