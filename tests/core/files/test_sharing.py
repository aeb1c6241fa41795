"""Files that are open elsewhere. On Linux, `support/windows_rules.py` refuses as Windows does."""

import os
import shutil
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from ictoscope.analysis.cache import Cache
from ictoscope.errors import IctoscopeError, RecordingError
from ictoscope.files import sharing, write_text
from ictoscope.files.sharing import changed_at, is_folder_at_hand, open_to_read, same_file
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace, WorkspaceError
from ictoscope.span import Span
from support.builders import eeg, write_edf
from support.windows_rules import SHARING_VIOLATION, refusal

strict = pytest.mark.skipif(sys.platform == "darwin", reason="macOS lets an open file go")


@pytest.fixture(autouse=True)
def in_a_pause(monkeypatch):
    """Nobody waits, and what is put in this list is done in the first pause."""
    actions = []
    monkeypatch.setattr(sharing, "sleep", lambda _: actions and actions.pop()())
    return actions


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(10))


@contextmanager
def held_alone(path, monkeypatch):
    """As by a recorder that shares nothing."""
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_WRITE, 0, 0, 3, 0, 0)
        yield
        _winapi.CloseHandle(handle)
        return

    def refuse(*_):
        raise refusal(SHARING_VIOLATION, path)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        yield


@strict
def test_a_file_that_is_held_for_a_moment_is_replaced(file, in_a_pause):
    with file.open("rb") as scanner:
        in_a_pause.append(scanner.close)
        write_text(file, "new")
        assert scanner.closed
    assert file.read_text() == "new"


@strict
def test_a_file_that_stays_open_is_kept_and_the_message_says_why(file):
    before = file.read_bytes()
    with file.open("rb"), pytest.raises(IctoscopeError, match=r"a\.edf cannot .*another program"):
        write_text(file, "new")
    assert (file.read_bytes(), list(file.parent.iterdir())) == (before, [file])


def test_a_folder_in_the_way_is_not_waited_for(tmp_path, in_a_pause):
    in_a_pause.append(pytest.fail)
    with pytest.raises(IctoscopeError, match="cannot be written"):
        write_text(tmp_path, "new")


def test_a_recorder_can_write_and_rename_a_file_that_is_being_read(file):
    with file.open("ab", buffering=0) as recorder, open_to_read(file) as ours:
        ours.seek(0, os.SEEK_END)
        recorder.write(b"more")
        recorder.close()
        file.rename(file.with_name("done.edf"))
        assert ours.read() == b"more"


def test_a_file_that_its_recorder_shares_with_nobody_gets_a_clear_message(file, monkeypatch):
    with held_alone(file, monkeypatch), pytest.raises(RecordingError, match="another program"):
        open_recording(file)
    assert open_recording(file).duration_s == 10


@strict
def test_what_is_deleted_while_its_cache_is_open_goes_at_the_next_start(file, home):
    with Workspace() as workspace:
        key = workspace.register(recording := open_recording(file))
        Cache(recording, key).save("scores", (), {"a": np.ones(3)}, Span(0, 10))
        (entry,) = home.glob("cache/*/*")
        with entry.open("rb"), pytest.raises(WorkspaceError, match="another program"):
            workspace.forget(key)
    with Workspace() as workspace:
        assert (workspace.find(recording), entry.exists(), workspace.notices) == (None, False, [])


def test_files_are_told_apart_on_a_drive_that_numbers_none(file, tmp_path, monkeypatch):
    other, stat = Path(shutil.copy(file, tmp_path / "b.edf")), Path.stat

    def unnumbered(path, **options):
        mode, _, *rest = stat(path, **options)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(Path, "stat", unnumbered)
    assert not same_file(file, other)
    assert same_file(file, tmp_path / ".." / tmp_path.name / "a.edf")


def test_a_drive_that_does_not_answer_is_not_waited_for(tmp_path, monkeypatch):
    assert is_folder_at_hand(tmp_path)
    monkeypatch.setattr(sharing, "_AT_HAND_S", 0)
    answered = threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "isdir", lambda _: answered.wait())
        assert not is_folder_at_hand(tmp_path)
    answered.set()


def test_a_copy_that_keeps_an_old_date_counts_as_changed(file):
    written_at = file.stat().st_mtime
    os.utime(file, (1e9, 1e9))
    assert changed_at(file) == pytest.approx(written_at, abs=600)
