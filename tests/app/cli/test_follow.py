"""`ictoscope detect --follow`, on a file that another process writes."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support.builders import eeg, write_edf
from support.recorder import Recorder

# On Windows only a console can send a key, so there a file stands for Ctrl+Break.
MAIN = """
import os, signal, sys, threading, time
from ictoscope_app.cli.main import main

def await_key():
    while not os.path.exists("pressed"):
        time.sleep(0.05)
    signal.raise_signal(signal.SIGBREAK)

if sys.platform == "win32":
    threading.Thread(target=await_key, daemon=True).start()
main()
"""
COMMAND = [sys.executable, "-c", MAIN, "detect"]


@pytest.fixture
def whole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_edf(tmp_path / "whole/a.edf", eeg(220, [(130, 150), (195, 220)]))


@pytest.fixture
def followed(whole, tmp_path):
    """The recorder and the command, once the first seizure has been announced."""
    recorder = Recorder(whole, tmp_path / "a.edf", 110.5)
    call = [*COMMAND, "a.edf", "--out", "live", "--follow", "--idle-timeout", "60", "--describe"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert "no alarm system" in run.stderr.readline()
            for records in (121.3, 133, 145.9):
                recorder.write_to(records)
                time.sleep(0.25)
            assert run.stdout.readline().startswith("Candidate at 09:43:1")
            yield recorder, run
        finally:
            run.kill()


def test_a_followed_file_ends_with_the_events_of_an_offline_run(cli, whole, followed, tmp_path):
    recorder, run = followed
    recorder.write_to(180.2)
    time.sleep(0.25)
    recorder.close()
    if sys.platform == "win32":
        Path("pressed").touch()
    else:
        run.send_signal(signal.SIGINT)
    lines = run.stdout.read().splitlines()
    assert (run.wait(), lines[1:]) == (0, [f"{Path('live/a_events.tsv')}: 2 candidates"])
    for flags in ([], ["--describe"]):  # the second is not taken for done
        assert cli("detect", whole, "--out", "offline", *flags)[0] == 0
    live, offline = ((tmp_path / f"{out}/a_events.tsv").read_text() for out in ("live", "offline"))
    assert live == offline
    told = [
        json.loads((tmp_path / f"{out}/a_events.json").read_text()) for out in ("live", "offline")
    ]
    for key in ("descriptions", "dominant_frequencies_hz"):
        assert told[0]["IctoscopeDetector"][key] == told[1]["IctoscopeDetector"][key]
    assert [d["bands"][0] for d in told[0]["IctoscopeDetector"]["descriptions"]] == ["theta"] * 2


def test_what_was_found_is_written_when_the_file_shrinks(followed, tmp_path):
    recorder, run = followed
    recorder.path.write_bytes(recorder.path.read_bytes()[:100_000])
    assert "Error: a.edf has become shorter" in run.stderr.read()
    assert run.wait() == 1
    assert (tmp_path / "live/a_events.tsv").read_text().count("\tsz\t") == 1
    facts = json.loads((tmp_path / "live/a_events.json").read_text())["IctoscopeDetector"]
    assert "scored only up to 00:02:" in facts["warnings"][-1]


def test_following_ends_when_no_record_comes_and_is_not_taken_for_a_finished_run(cli, whole):
    status, out, err = cli("detect", whole, "--out", "o", "--follow", "--idle-timeout", "0")
    assert (status, out.count("Candidate at")) == (0, 2)
    assert "s ahead" in err
    assert "done before" not in cli("detect", whole, "--out", "o")[1]


@pytest.mark.parametrize(
    "arguments",
    [
        ". --follow",
        "a b --follow",
        "a --follow --jobs 2",
        "a --idle-timeout 5",
        "a --jobs 0",
        "a --scheduler=",
    ],
)
def test_options_that_do_not_go_together_are_a_wrong_call(cli, tmp_path, arguments):
    assert cli("detect", *arguments.split(), "--out", tmp_path)[0] == 2
