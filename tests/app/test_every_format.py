"""One contract for all formats: each does the whole job, from the first page to the export."""

import csv

import numpy as np
import pytest

from ictoscope import detect, load_model, open_recording
from ictoscope.span import Span
from support.builders import eeg
from support.formats import PAUSING, WRITERS, write
from support.report_builders import pdf_pages
from support.strict_reader import pyedflib

RATE_HZ, PAUSE_S = 200, 600
SIGNALS = eeg(240, [(150, 180)], electrodes=["F7", "T7", "P7", "F8", "T8", "P8"], rate_hz=RATE_HZ)
CASES = [*((name, 0) for name in WRITERS), *((name, PAUSE_S) for name in PAUSING)]


@pytest.fixture(params=CASES, ids=lambda case: f"{case[0]}{'-paused' if case[1] else ''}")
def case(request, tmp_path):
    """A file, and the onset in it of a seizure of 30 s."""
    name, pause_s = request.param
    options = {"pause": (20, pause_s)} if pause_s else {}
    notes = [(100, "Eyes open")]
    return write(tmp_path / "ward é" / name, SIGNALS, RATE_HZ, notes, **options), 150 + pause_s


@pytest.fixture
def run(cli):
    def succeed(*arguments):
        status, out, told = cli(*arguments)
        assert status == 0, told
        return out

    return succeed


def test_the_window_pages_detects_and_keeps_a_verdict(app, case):
    file, onset_s = case
    app.bench.preferences.change(page_s=10, rater="AB")
    app.open(file).press("PgDown")
    assert app.page.span == Span(10, 20)
    app.press("J", "Y")
    (mark,) = app.marks
    assert mark.span.overlaps(Span(onset_s + 10, onset_s + 20))
    assert len(app.open(file).marks) == 1


def test_the_commands_detect_annotate_retrain_report_summarize_and_export(run, case, tmp_path):
    file, onset_s = case
    out, seizure = tmp_path / "out", (onset_s, onset_s + 30)
    run("detect", file.parent, "--out", out)
    (events,) = out.glob("*.tsv")
    (row,) = csv.DictReader(events.read_text().splitlines(), delimiter="\t")
    assert float(row["onset"]) == pytest.approx(onset_s, abs=5)

    (table := tmp_path / "marks.csv").write_text(f"onset,duration,kind\n{onset_s},30,seizure\n")
    run("annotations", "import", file, table, "--rater", "AB")
    run("train", file, "--detector", "contrast", "--set", "model=lda", "--out", out / "m.ictomodel")
    (found,) = detect(file, load_model(out / "m.ictomodel")).events
    assert found.onset_s == pytest.approx(onset_s, abs=5)

    assert "1 confirmed seizure" in run("report", file, "--out", out / "report.pdf")
    clock = open_recording(file).clock_at(onset_s)
    assert (f"{clock:%H:%M:%S}" if clock else "00:02:30") in pdf_pages(out / "report.pdf")[0]
    assert "1 confirmed seizure" in run("summarize", file, "--out", out / "summary.html")

    run("export", file, "--out", out / "copy.bdf")
    source, copy = open_recording(file), open_recording(out / "copy.bdf")
    assert (copy.start, copy.segments) == (source.start, source.segments)
    assert [channel.name for channel in copy.channels] == list(SIGNALS)
    np.testing.assert_allclose(copy.read(1, *seizure), SIGNALS["T7"][30_000:36_000], atol=0.06)
    *notes, mark = copy.annotations
    assert [note.onset_s for note in notes] == ([] if file.suffix == ".data" else [onset_s - 50])
    assert (mark.onset_s, mark.duration_s, mark.text[:7].lower()) == (onset_s, 30, "seizure")
    if pyedflib and not source.gaps:
        with pyedflib.EdfReader(str(out / "copy.bdf")) as strict:
            np.testing.assert_allclose(strict.readSignal(1), SIGNALS["T7"], atol=0.06)


@pytest.mark.parametrize("name", ["a.edf", "a.fif", "fdt.set", "A.EEG", "a.lay"])
def test_a_name_from_any_format_is_printed_unless_anonymised(run, tmp_path, name):
    short = {label: values[:4000] for label, values in SIGNALS.items()}
    file = write(tmp_path / name, short, RATE_HZ, [(5, "Mr Muller wakes")])
    for options, times in (([], 1), (["--anonymize"], 0)):
        out = tmp_path / str(times)
        run("report", file, "--out", out / "r.html", "--impression", "Mr Mueller", *options)
        run("export", file, "--out", out / "c.bdf", *options, *(options and ["--keep-text"]))
        assert ("Mueller" in (out / "r.html").read_text(encoding="utf-8")) == times
        assert (b"Muller wakes" in (out / "c.bdf").read_bytes()) == times
