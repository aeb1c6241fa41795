"""Output in any code page, into a closed pipe, and with no console."""

import errno
import io
import os
import sys

import pytest

from ictoscope_app.cli import streams, view
from ictoscope_app.cli.main import main
from ictoscope_app.log import log_path
from support.builders import write_edf


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "Łukasz.edf", {"Cz": [0]}, 1)


@pytest.fixture
def boxes(monkeypatch):
    """What a program with no console shows."""

    def run(*arguments):
        shown = []
        with monkeypatch.context() as patch:
            for name in ("stdout", "stderr", "__stderr__"):
                patch.setattr(sys, name, None)
            patch.setattr(streams, "_show_box", shown.append)
            status = status_of(*arguments)
            sys.stdout.close(), sys.stderr.close()
        return status, shown

    return run


def status_of(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main(list(map(str, arguments)))
    return stopped.value.code


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp932", "utf-8"])
def test_any_name_can_be_piped_in_any_code_page(file, monkeypatch, encoding):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    pipe = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "stderr", pipe)
    assert status_of("info", file, "\udcff.edf") == 1
    assert status_of("info", "--Łµ\udcff") == 2
    whole = sys.platform == "win32" or encoding == "utf-8"
    assert f"{'Ł' if whole else '?'}ukasz.edf".encode() in pipe.buffer.getvalue()


def test_a_pipe_that_nobody_reads_ends_the_command_quietly(file, capsys, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:  # it could not close if anything were left to write
        monkeypatch.setattr(sys, "stdout", pipe)
        assert status_of("info", "--json", file) == 1
        monkeypatch.undo()
    assert not capsys.readouterr().err


def test_a_drive_that_has_gone_is_named(cli, monkeypatch):
    def gone():
        raise OSError(errno.EIO, "The network name is no longer available", "N:")

    monkeypatch.setattr(view, "has_display", gone)
    assert cli()[::2] == (1, "Error: N: cannot be used: the network name is no longer available.\n")


def test_with_no_console_only_a_failure_of_the_window_gets_a_box(boxes, file):
    assert boxes("info", file) == (0, [])
    assert boxes("info", "none.edf") == (1, [])
    status, (box,) = boxes(file)
    assert (status, "no display" in box) == (1, True)
    assert "No such option" in boxes(file, "--wrong")[1][0]


def test_with_no_console_a_crash_is_shown_and_logged(boxes, monkeypatch):
    monkeypatch.setattr(view, "has_display", lambda: {}["Qt6Gui"])
    status, (box,) = boxes()
    assert status == 1
    assert "cannot start (KeyError: 'Qt6Gui')" in box
    assert "in view\n" in log_path().read_text()


@pytest.mark.parametrize(("remote", "expected"), [(False, True), (True, False)])
def test_a_mac_has_a_display_but_not_over_ssh(monkeypatch, remote, expected):
    monkeypatch.setattr(view, "sys", type("System", (), {"platform": "darwin"}))
    monkeypatch.setattr(os, "environ", {"SSH_CONNECTION": "a"} if remote else {})
    assert view.has_display() == expected
