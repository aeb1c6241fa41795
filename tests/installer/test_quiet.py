"""What the set-up shows of a tool's output."""

import sys

import pytest
from bootstrap.quiet import run_quietly


def tool(status):
    lines = "print('Collecting numpy>=2'); sys.stdout.flush(); print('ERROR: no', file=sys.stderr)"
    return [sys.executable, "-S", "-c", f"import sys; {lines}; sys.exit({status})"]


def test_a_tool_that_succeeds_shows_only_its_title(capsys):
    assert run_quietly("Downloading", tool(0)).stdout == "Collecting numpy>=2\nERROR: no\n"
    assert capsys.readouterr() == ("", "Downloading\n")


def test_a_tool_that_fails_shows_all_that_it_said(capsys):
    assert run_quietly("Downloading", tool(3)).returncode == 3
    assert capsys.readouterr() == ("", "Downloading\nCollecting numpy>=2\nERROR: no\n")


@pytest.mark.parametrize(
    ("line", "shown"),
    [("Collecting numpy>=2", ": numpy"), ("WARNING: Retrying", ": waiting for the network")],
)
def test_on_a_terminal_one_line_says_what_is_going_on(monkeypatch, tmp_path, line, shown):
    class Terminal(list):
        def write(self, text):
            self.append(text)
            if shown in text:
                (tmp_path / "seen").touch()

        def isatty(self):
            return True

        def flush(self):
            pass

    program = f"""
import os, time
print({line!r}, flush=True)
for _ in range(600):
    os.path.exists({str(tmp_path / "seen")!r}) or time.sleep(0.05)
"""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal := Terminal())
        run_quietly("Downloading", [sys.executable, "-S", "-c", program])
    assert (tmp_path / "seen").exists()
    assert "".join(terminal).endswith("\rDownloading\n")
    assert "".join(terminal).count("\n") == 1
