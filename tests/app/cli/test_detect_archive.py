"""`ictoscope detect` of an archive: in one job, in two, and on a loopback cluster."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from ictoscope.detectors.model import load_model
from ictoscope.exchange import szcore
from support.builders import ELECTRODES, eeg, write_edf
from support.windows_rules import ON_WINE

QUICK = ("--model", "band-lda")
GOOD = 38
# Every process that these tests start refuses any address but the loopback one.
LOOPBACK_ONLY = """
import sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] not in ("127.0.0.1", "::1"):
        raise SystemExit(f"{event} {arguments[1]}")
sys.addaudithook(refuse)
"""
# On Windows, Dask waits for the clock to stand still between two ticks. Wine's never does.
TICKING_CLOCK = "import time; exact = time.time; time.time = lambda: round(exact(), 2)\n"
PRELUDE = LOOPBACK_ONLY + (TICKING_CLOCK if ON_WINE else "")
ICTOSCOPE = PRELUDE + "from ictoscope_app.cli.main import main; main()"
DASK = PRELUDE + "from dask.__main__ import main; main()"
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextmanager
def started(script, *arguments, **options):
    call = [sys.executable, "-c", script, *map(str, arguments)]
    with subprocess.Popen(call, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def detecting(archive, out, *options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    return started(ICTOSCOPE, "detect", archive, "--out", out, *options, **pipes)


def finished(archive, out, *options):
    with detecting(archive, out, *options) as run:
        return run.stdout.read(), run.wait()


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*_events.*")}


def times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*_events.tsv")}


def totals(output):
    titles = ("analysed now", "done before", "failed")
    return [int(re.search(rf"^{title} +(\d+)", output, re.M)[1]) for title in titles]


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("waited in vain")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for number in range(40):
        seizures = [(40, 55), (80, 95)][: number % 3]
        signals = eeg(100, seizures, electrodes=ELECTRODES[:8], seed=number)
        write_edf(folder / f"ward {number % 2}/{number:02}.edf", signals)
    (folder / "ward 1/07.edf").write_bytes(b"not a recording")
    os.truncate(folder / "ward 0/22.edf", 700)
    return folder


@pytest.fixture(scope="module")
def one_job(archive, tmp_path_factory):
    out = tmp_path_factory.mktemp("one job")
    output, status = finished(archive, out)
    assert (status, totals(output), len(contents(out))) == (1, [GOOD, 0, 2], 2 * GOOD)
    assert any(b"\tsz\t" in content for content in contents(out).values())
    return contents(out)


def run_again_after_a_kill(archive, out, *options):
    """What was finished is not touched, and the rest is done once."""
    before = times(out)
    assert 0 < len(before) < GOOD
    output, status = finished(archive, out, *options)
    assert before.items() <= times(out).items()
    assert (status, output.count("_events.tsv"), sum(totals(output))) == (1, GOOD, 40)
    assert totals(output)[1] >= len(before)


def kill_midway(run):
    for _ in range(3):
        assert run.stdout.readline()
    children = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    run.wait()
    return children


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_two_jobs_write_the_same_as_one_though_the_command_is_killed(archive, one_job, tmp_path):
    with detecting(archive, tmp_path, "--jobs", 2) as run:
        workers = kill_midway(run)
    assert len(workers) >= 2
    wait_for(lambda: all(map(gone, workers)))
    run_again_after_a_kill(archive, tmp_path, "--jobs", 2)
    assert contents(tmp_path) == one_job


def test_a_job_that_is_killed_loses_nothing(archive, one_job, tmp_path):
    with detecting(archive, tmp_path, "--jobs", 2) as run:
        output = run.stdout.readline()
        children = psutil.Process(run.pid).children(recursive=True)
        next(child for child in children if "popen_loky" in " ".join(child.cmdline())).kill()
        output += run.stdout.read()
    assert (output.count("_events.tsv"), totals(output)[2]) == (GOOD, 2)
    assert contents(tmp_path) == one_job


def test_a_cluster_writes_the_same_though_a_worker_and_the_command_are_killed(
    archive, one_job, tmp_path
):
    card, out = tmp_path / "scheduler.json", tmp_path / "out"
    quiet = {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        scheduler = ("scheduler", *PRIVATE, "--port", 0, "--scheduler-file", card)
        stack.enter_context(started(DASK, *scheduler, **quiet))
        wait_for(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = ("worker", address, *PRIVATE, "--nthreads", 1, "--no-nanny")
        worker += ("--local-directory", tmp_path)
        told = {"cwd": tmp_path, "stderr": subprocess.PIPE}
        workers = [stack.enter_context(started(DASK, *worker, **told)) for _ in range(2)]
        for each in workers:
            assert any("Registered to" in line for line in each.stderr)

        with detecting(archive, out, "--scheduler", address) as run:
            kill_midway(run)
        before = times(out)
        with detecting(archive, out, "--scheduler", address) as run:
            wait_for(lambda: len(times(out)) >= len(before) + 8)
            workers[0].kill()
            assert len(times(out)) < GOOD
            output = run.stdout.read()
    assert before.items() <= times(out).items()
    assert (output.count("_events.tsv"), totals(output)[2]) == (GOOD, 2)
    assert contents(out) == one_job


@pytest.fixture
def done(cli, tmp_path, monkeypatch):
    """Runs the command on one file that it has done before; tells whether it skipped it."""
    monkeypatch.chdir(tmp_path)
    write_edf(tmp_path / "a.edf", eeg(30, [(10, 20)], electrodes=ELECTRODES[:3]))

    def run(*options):
        status, out, _ = cli("detect", "a.edf", "--out", "out", *QUICK, *options)
        assert status == 0
        return "done before" in out

    assert [run(), run()] == [False, True]
    return run


def test_a_result_from_another_threshold_is_not_trusted(done):
    assert [done("--threshold", "0.9"), done("--threshold", "0.9"), done()] == [False, True, False]


def test_a_result_from_another_model_of_the_same_name_is_not_trusted(done, tmp_path):
    load_model("band-lanes").save(tmp_path / "band-lda.ictomodel")
    assert not done("--model", "band-lda.ictomodel")


@pytest.mark.parametrize("place", [-3000, 256 + 4 * 104], ids=["samples", "range"])
def test_a_result_is_not_trusted_after_an_edit_that_keeps_size_and_time(done, tmp_path, place):
    path = tmp_path / "a.edf"
    content, status = bytearray(path.read_bytes()), path.stat()
    content[place + 1] ^= 1
    path.write_bytes(content)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert not done()


def test_a_run_that_stopped_between_its_two_files_is_done_again(done, tmp_path):
    events = tmp_path / "out/a_events.tsv"
    shutil.copy(events, tmp_path / "older")
    done("--threshold", "1")
    newer = events.read_text()
    shutil.copy(tmp_path / "older", events)
    assert szcore.detector_signature(events)["threshold"] == 1
    assert events.read_text() != newer
    assert not done("--threshold", "1")
    assert events.read_text() == newer
    events.unlink()
    assert not done("--threshold", "1")


def test_the_summary_ranks_the_recordings_by_candidates(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, seizures in {"a": [], "b": [(60, 75)], "c": [(60, 75), (130, 145)]}.items():
        write_edf(tmp_path / f"in/{name}.edf", eeg(180, seizures))
    (tmp_path / "in/d.edf").touch()
    table = cli("detect", "in", "--out", "out")[1].partition("\n\n")[2].replace("\\", "/")
    assert [" ".join(line.split()) for line in table.splitlines() if line[0] != "-"] == [
        "files hours candidates",
        "in/c.edf 1 0.05 2",
        "in/b.edf 1 0.05 1",
        "with no candidate 1 0.05 0",
        "in/d.edf 1 failed",
        "analysed now 3 0.15 3",
        "done before 0 0.00 0",
        "failed 1",
    ]


def test_a_scheduler_that_does_not_answer_is_named(archive, tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        script = "import ictoscope.archive.runners as r; r._CONNECT_S = 0.3\n" + ICTOSCOPE
        call = ("detect", archive, "--out", tmp_path, "--scheduler", address)
        with started(script, *call, stderr=subprocess.PIPE) as run:
            assert run.stderr.read() == f"Error: No Dask scheduler answers at {address}.\n"
            assert run.wait() == 1


def test_one_file_needs_neither_joblib_nor_dask(archive, tmp_path):
    script = f"import atexit, sys; atexit.register(lambda: print(*sys.modules))\n{ICTOSCOPE}"
    call = ("detect", archive / "ward 0/00.edf", "--out", tmp_path, "--jobs", 2)
    with started(script, *call, stdout=subprocess.PIPE) as run:
        loaded = set(run.stdout.read().split())
    assert "numpy" in loaded
    assert not {"joblib", "dask", "distributed"} & loaded
