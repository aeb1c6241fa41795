"""All the benchmarks, each a ratio to a peer or a floor from the same run. Linux only.

    xvfb-run -s "-screen 0 1920x1080x24" python tests/benchmarks/run.py [NAME...] [--keep FOLDER]

They need the `benchmark` extra, 20 GB of disk, and a machine that is doing nothing else.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

HERE = Path(__file__).parent
sys.path.append(str(HERE.parent))

from recordings import dense, floor, looped  # noqa: E402
from stay_files import synthetic_stay  # noqa: E402

COMMAND = [sys.executable, "-c", "from ictoscope_app.cli.main import main; main()"]
OTHERS = ("wavelet-svm", "bag-of-words", "short-window-svm", "entropy-knn", "envelope-forest")


def run(command, home=None):
    """The output, the seconds and the peak MiB of a process with an empty workspace, or `home`."""
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile() as output:
        # The peer's bytecode was compiled when it was installed; ours is kept after its first run.
        environment = os.environ | {"ICTOSCOPE_HOME": home or empty, "PYTHONDONTWRITEBYTECODE": ""}
        start = time.perf_counter()
        process = subprocess.Popen([*map(str, command)], env=environment, stdout=output)
        with ThreadPoolExecutor(1) as pool:
            peak_mib = pool.submit(peak_with_helpers_mib, psutil.Process(process.pid))
            status, seconds = process.wait(), time.perf_counter() - start
        if status:
            sys.exit(f"{command} failed")
        output.seek(0)
        return output.read().decode(), seconds, peak_mib.result()


def peak_with_helpers_mib(process):
    """The most that a process has held, alone or with its children, asked ten times a second.

    `ru_maxrss` will not do, since a process inherits it from the one that started it.
    """
    peak = 0
    while process.is_running():
        with suppress(psutil.Error, OSError, IndexError):
            status = Path(f"/proc/{process.pid}/status").read_text()
            alone = int(status.split("VmHWM:")[1].split()[0]) << 10
            together = sum(each.memory_info().rss for each in [process, *process.children()])
            peak = max(peak, alone, together)
        time.sleep(0.1)
    return peak >> 20


def script(name, *arguments, home=None):
    output, _, peak_mib = run([sys.executable, HERE / name, *arguments], home)
    return json.loads(output.splitlines()[-1]) | {"peak_mib": peak_mib}


def detect(path, model):
    with tempfile.TemporaryDirectory() as out:
        return run([*COMMAND, "detect", path, "--out", out, "--model", model])[1:]


def floor_s(path):
    start = time.perf_counter()
    floor(path)
    return time.perf_counter() - start


def row(what, ours, other, unit, remark=""):
    print(
        f"{what:<52}{ours:>8.2f} {unit} against {other:>7.2f}: {ours / other:>5.2f} × {remark}",
        flush=True,
    )


def first_page_s(path):
    """Of a file that the workspace has never seen."""
    return script("viewer.py", "ours", path, "start")["first_page_s"]


def pages(folder):
    for hours in (1, 24):
        path = looped(folder, hours)
        with tempfile.TemporaryDirectory() as home:
            rounds = [
                [script("viewer.py", who, path, home=home) for who in ("peer", "ours")]
                for _ in range(2)
            ]
        peer, ours = (min(each, key=lambda r: r["median_ms"]) for each in zip(*rounds, strict=True))
        for what, pace in (("key held", "median_ms"), ("no pause", "unpaused_ms")):
            row(
                f"page turn, {what}, {hours} h: the peer against ours", peer[pace], ours[pace], "ms"
            )
        row(
            f"start to first page, {hours} h: the peer against ours",
            min(each[0]["first_page_s"] for each in rounds),
            statistics.median(first_page_s(path) for _ in range(5)),
            "s",
        )
        print(
            f"  window's peak memory {rounds[0][1]['peak_mib']} MiB, the peer's {peer['peak_mib']}"
        )


def busy(folder):
    with tempfile.TemporaryDirectory() as home:
        got = script("viewer.py", "ours", looped(folder, 24), "busy", home=home)
        again = script("viewer.py", "ours", looped(folder, 24), "reopen", home=home)
        cached_mib = sum(path.stat().st_size for path in Path(home).rglob("*.zip")) >> 20
    remark = f"median {got['busy']['median_ms']:.1f}, longest block {got['blocked_ms']:.0f} ms"
    row(
        "95th percentile while detecting against idle median",
        got["busy"]["p95_ms"],
        got["idle"]["median_ms"],
        "ms",
        remark,
    )
    print(f"  24 h analysed {got['detected_s']:.0f} s after the start; {cached_mib} MiB cached")
    remark = f"with the first page: {again['with_first_page']}"
    row(
        "reopened: overlays against first page",
        again["overlays_s"],
        again["first_page_s"],
        "s",
        remark,
    )


def marks(folder):
    got = script("viewer.py", "ours", looped(folder, 24), "marks")
    for what in ("turn", "edit"):
        row(
            f"{what} with 10,000 annotations against 10",
            got["10000"][f"{what}_ms"],
            got["10"][f"{what}_ms"],
            "ms",
        )


def trends(folder):
    got = script("viewer.py", "ours", looped(folder, 24), "trends")
    remark = f"of {got['turns']} steps, {got['height_px']} px high"
    for what, name in (("median", "median"), ("95th percentile", "p95"), ("slowest", "most")):
        row(
            f"zooming 24 h of trends, {what}, against the limit",
            got[f"{name}_ms"],
            50,
            "ms",
            remark,
        )
    print(
        f"  detail within {got['detail_ms'] / 1000:.1f} s; a page turn beside the panel"
        f" {got['turn_ms']:.1f} ms; peak memory {got['peak_mib']} MiB"
    )


def detectors(folder):
    path = looped(folder, 24)
    least_s = min(floor_s(path) for _ in range(3))
    for model in ("band-lda", "general"):
        seconds, peak_mib = min(detect(path, model) for _ in range(2))
        row(f"{model}, 24 h, against the floor", seconds, least_s, "s", f"{peak_mib} MiB")


def others(folder):
    path, trained = looped(folder, 1), folder / "envelope-forest.ictomodel"
    least_s = min(floor_s(path) for _ in range(3))
    labelled = folder / "labelled" / "1h.edf"
    labelled.parent.mkdir(exist_ok=True)
    labelled.write_bytes(path.read_bytes())
    labelled.with_name("1h_events.tsv").write_text("onset\tduration\teventType\n10\t40\tsz\n")
    run([*COMMAND, "train", labelled, "--detector", trained.stem, "--out", trained])
    for name in OTHERS:
        seconds, peak_mib = detect(path, trained if name == trained.stem else name)
        remark = f"{peak_mib} MiB, {3600 / seconds:.0f} × real time"
        row(f"{name}, 1 h, against the floor", seconds, least_s, "s", remark)


def retraining(folder):
    for hours in (1, 24):
        got = script("training.py", looped(folder, hours))
        for model in ("forest", "lda"):
            what = f"retraining, {model}, {hours} h, against its fits"
            row(what, got[model]["whole_s"], got[model]["fits_s"], "s", f"{got['peak_mib']} MiB")


def length(folder):
    (day_s, day_mib), (long_s, long_mib) = (detect(looped(folder, h), "general") for h in (24, 240))
    row("command, 240 h against 24 h", long_s, day_s, "s")
    row("command, 240 h against 24 h", long_mib, day_mib, "MiB")
    day, long = (script("viewer.py", "ours", looped(folder, h))["peak_mib"] for h in (24, 240))
    row("window, 240 h against 24 h", long, day, "MiB")


def extremes(folder):
    usual_ms = script("viewer.py", "ours", looped(folder, 1))["median_ms"]
    for what, path, page_s in (
        ("5 min page", looped(folder, 24), 300),
        ("128 channels at 2 kHz", dense(folder), 10),
        ("both", dense(folder), 300),
    ):
        got = script("viewer.py", "ours", path, "pages", page_s)
        row(
            f"page turn, {what}, against the usual",
            got["median_ms"],
            usual_ms,
            "ms",
            f"{got['peak_mib']} MiB",
        )
    seconds, peak_mib = detect(dense(folder), "general")
    row("128 channels at 2 kHz: real time against general", 1200, seconds, "s", f"{peak_mib} MiB")


def stay(folder):
    week = synthetic_stay(folder, int(os.environ.get("STAY_HOURS", 168)))
    one, what = week / "000.edf", week.name
    starts = [(first_page_s(week), first_page_s(one)) for _ in range(5)]
    row(
        f"first page, {what} against 1 file",
        *map(statistics.median, zip(*starts, strict=True)),
        "s",
    )
    with tempfile.TemporaryDirectory() as home:
        newest, aside = max(week.glob("*.edf")), folder / "newest.tmp"
        newest.rename(aside)
        try:
            first = script("viewer.py", "ours", week, "analyse", home=home)
        finally:
            aside.rename(newest)
        grown = script("viewer.py", "ours", week, "analyse", home=home)
        rounds = [
            [script("viewer.py", "ours", p, home=home) for p in (week, one)] for _ in range(3)
        ]
        again = script("viewer.py", "ours", week, "analyse", home=home)
        alone = script("viewer.py", "ours", one, "analyse", home=home)
        sizes = [(path.name, path.stat().st_size) for path in Path(home).rglob("*.zip")]
    for pace, name in (("key held", "median_ms"), ("no pause", "unpaused_ms")):
        times = (min(got[name] for got in each) for each in zip(*rounds, strict=True))
        row(f"page turn, {pace}, against 1 file", *times, "ms")
    row(
        "first page when reopened, against 1 file",
        again["first_page_s"],
        alone["first_page_s"],
        "s",
    )
    peaks = [got["peak_mib"] for got in (first, grown, again, *(each[0] for each in rounds))]
    row("peak memory against the limit", max(peaks), 700, "MiB", f"each run's: {peaks}")
    for title, got in (("all but the last file", first), ("that too", grown), ("again", again)):
        print(
            f"  {title}: {got['scored_h']:.1f} h scored, done after {got['detected_s']:.1f} s,"
            f" the trends after {got['trends_s']:.1f} s; {got['candidates']} candidates, the first"
            f" after {got['candidate_s']:.1f} s; longest block {got['blocked_ms']:.0f} ms"
        )
    for kind in ("scores", "trends", "condensed"):
        print(f"  cached {kind}: {sum(size for n, size in sizes if n.startswith(kind)) >> 20} MiB")


@contextmanager
def spinning(count):
    busy = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for process in busy:
            process.kill()
            process.wait()


def crowded(folder):
    day = synthetic_stay(folder, 24)

    def analysed(busy):
        for path in day.iterdir():  # so that neither run waits for the disk
            path.read_bytes()
        with spinning(busy):
            return script("viewer.py", "ours", day, "analyse")

    idle, beside = analysed(0), analysed(2)
    for what, name in (("detection", "detected_s"), ("with trends", "trends_s")):
        row(f"a synthetic day's {what}, beside 2 busy processes", beside[name], idle[name], "s")


BENCHMARKS = {
    each.__name__: each
    for each in (
        pages, busy, marks, trends, detectors, others, retraining, length, extremes, stay, crowded,
    )
}  # fmt: skip

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Run the benchmarks.")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; all by default")
    parser.add_argument("--keep", type=Path, help="a folder in which the recordings are kept")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in [BENCHMARKS[name] for name in options.names or BENCHMARKS]:
            benchmark(options.keep or Path(scratch))
