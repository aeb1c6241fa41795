"""The workspace through kills, full disks, damage and other versions."""

import os
import random
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace, WorkspaceError, schema
from support.builders import eeg, write_edf

KILLS = int(os.environ.get("ICTOSCOPE_TEST_KILLS", "6"))
WRITER = """
import itertools, sys
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace
key, numbers = sys.argv[1], itertools.count(int(sys.argv[2]))
print("ready", flush=True)
while True:
    with Workspace() as workspace:
        for number in itertools.islice(numbers, 8):
            pair = [Change(None, Annotation(number, 1, kind)) for kind in ("seizure", "spike")]
            workspace.apply(key, pair, "AB")
            sys.stdout.write(f"{number}\\n")
            sys.stdout.flush()
"""


@pytest.fixture
def key(tmp_path):
    """A closed workspace with 200 marks and a backup."""
    with Workspace() as workspace:
        key = workspace.register(open_recording(write_edf(tmp_path / "a.edf", eeg(5))))
        workspace.apply(key, [Change(None, Annotation(0, 1, "note")) for _ in range(200)], "AB")
    return key


def test_writer_killed_at_any_moment_loses_no_acknowledged_edit(key):
    moments, acknowledged = random.Random(0), set()
    for turn in range(KILLS):
        command = [sys.executable, "-c", WRITER, key, str(turn * 100_000)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as writer:
            assert writer.stdout.readline() == "ready\n"
            if turn % 3:  # otherwise it may die while it is still opening the workspace
                acknowledged.add(int(writer.stdout.readline()))
            time.sleep(moments.uniform(0, 0.2))
            writer.kill()
            acknowledged |= set(map(int, writer.stdout.read().split()))
        with Workspace() as workspace:
            assert workspace.notices == []
            marks = workspace.annotations(key)
        seizures, spikes = ({m.start_s for m in marks if m.kind == k} for k in ("seizure", "spike"))
        assert acknowledged <= seizures == spikes
    print(f"{len(acknowledged)} acknowledged edits")


def test_full_disk_refuses_the_edit_and_takes_it_once_there_is_room(key):
    changes = [Change(None, Annotation(5, 1, note="x" * 100_000))]
    with Workspace() as workspace:
        workspace._database.rows("PRAGMA max_page_count = 1")  # it stays at the present size
        with pytest.raises(WorkspaceError, match="the disk is full"):
            workspace.apply(key, changes, "AB")
        assert len(workspace.annotations(key)) == 200
        workspace._database.rows("PRAGMA max_page_count = 100000")
        workspace.apply(key, changes, "AB")
        assert len(workspace.annotations(key)) == 201


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_marks_can_be_read_where_not_one_byte_can_be_written(key, tmp_path):
    code = """
import resource, sys
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace, WorkspaceError
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
with Workspace() as workspace:
    key = workspace.register(open_recording(sys.argv[1]))
    try:
        workspace.set_text(key, "a", "b")
    except WorkspaceError as error:
        print(len(workspace.annotations(key)), error)
"""
    output = subprocess.check_output([sys.executable, "-c", code, tmp_path / "a.edf"], text=True)
    assert output.startswith("200 ")
    assert "the disk is full" in output


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: b"not a database" * 100,
        lambda content: content[: len(content) // 2],
        lambda content: content[:-8192] + b"\xff" * 8192,
        lambda content: content.replace(b'"kind":"note"', b'"kind":\xffnote"', 1),
        lambda content: content.replace(b"CREATE TABLE texts", b"CREATE \xffABLE texts"),
    ],
    ids=["emptied", "overwritten", "cut", "a bad page", "a bad mark", "a bad schema"],
)
def test_damaged_workspace_is_set_aside_and_the_last_backup_restored(key, home, damage):
    path = home / "workspace.sqlite"
    path.write_bytes(damaged := damage(path.read_bytes()))
    with Workspace() as workspace:
        assert len(workspace.annotations(key)) == 200
        (aside,) = home.glob("damaged-*.sqlite")
        assert aside.name in workspace.notices[0]
    assert aside.read_bytes() == damaged


def test_damaged_backup_is_passed_over(key, home):
    with Workspace() as workspace:
        workspace.set_text(key, "a", "b")
        workspace.back_up().write_bytes(b"rubbish")
    (home / "workspace.sqlite").unlink()
    with Workspace() as workspace:
        assert (len(workspace.annotations(key)), workspace.texts(key)) == (200, {})
        assert "was missing" in workspace.notices[0]


def test_backups_are_made_only_after_a_write_and_are_thinned(key, home):
    old = home / "backups" / "000000000001_20200101-120000-000000.sqlite"
    old.write_bytes(next(old.parent.iterdir()).read_bytes())
    with Workspace() as workspace:
        assert workspace.back_up() is None
        for index in range(8):
            workspace.set_text(key, "a", str(index))
            assert workspace.back_up()
    assert old.exists()
    assert len(list(old.parent.iterdir())) == 6


def test_newer_workspace_is_refused_and_left_as_it_is(key, home):
    path = home / "workspace.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    with pytest.raises(WorkspaceError, match="newer version"):
        Workspace()
    assert path.read_bytes() == before


def test_older_workspace_is_upgraded_with_its_marks(key, monkeypatch):
    monkeypatch.setattr(schema, "_STEPS", [*schema._STEPS, "CREATE TABLE later (x)"])
    for module in ("schema", "database", "backups"):
        monkeypatch.setattr(
            f"ictoscope.review.workspace.{module}.FORMAT_VERSION", len(schema._STEPS)
        )
    with Workspace() as workspace:
        assert len(workspace.annotations(key)) == 200
        assert workspace._database.rows("SELECT * FROM later") == []


def test_mark_as_format_1_stores_it_opens_whole(key, home):
    body = (
        '{"start_s":1.5,"duration_s":2.0,"kind":"seizure","onset_type":"focal",'
        '"clinical_signs":"yes","channels":["F7"],"note":"n","rater":"AB","status":"rejected",'
        '"model":"m","confidence":0.5,"consensus":true,'
        '"history":[["2021-03-17T09:41:07+00:00","CD","added"]]}'
    )
    with closing(sqlite3.connect(home / "workspace.sqlite")) as connection, connection:
        connection.execute("INSERT INTO annotations VALUES (?, 'x', 1, 0, ?)", (key, body))
    with Workspace() as workspace:
        mark = workspace.annotations(key)[-1]
    wanted = (1.5, 2, "seizure", "focal", "yes", ["F7"], "n", "AB", "rejected", "m", 0.5, True, "x")
    assert (mark, mark.history[0].rater) == (Annotation(*wanted, channels_computed=True), "CD")
