"""The one description, in the review queue, the inspector and the report."""

import csv
import threading

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ictoscope.analysis.description.describer import Describer
from support.builders import ELECTRODES, eeg, write_edf
from support.focal_builders import focal_eeg
from support.recorder import Recorder
from support.report_builders import pdf_pages


def row(app, number=0):
    rows = app.reader.panel.queue.list.model()
    return rows.index(number, 0).data() or ""


def test_the_queue_the_inspector_and_the_report_agree(app, cli, demo_file, tmp_path):
    app.open(demo_file).wait(lambda: "Hz" in row(app) and "Hz" in row(app, 1))
    assert "bilateral, 3 Hz delta" in row(app, 1)
    app.press("J", "I")
    app.wait(lambda: app.bench.inspector.inspection)
    description = app.bench.inspector.inspection.description
    assert str(description).startswith("left temporal, 6.5 Hz theta slowing to 2 Hz, spreading to")
    assert row(app).endswith(str(description))

    app.press("Y")
    for name in ("a.csv", "a.pdf"):
        assert cli("report", demo_file, "--out", tmp_path / name)[0] == 0
    first, _ = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert (first["computed_side"], first["computed_description"]) == ("left", str(description))
    assert "Where (computed) left temporal" in pdf_pages(tmp_path / "a.pdf")[0]


def test_each_span_is_described_once_in_a_worker_until_a_channel_is_marked_bad(
    app, tmp_path, monkeypatch
):
    asked = []

    def describe(self, span, *more, real=Describer.describe):
        asked.append((span, threading.current_thread() is threading.main_thread()))
        return real(self, span, *more)

    monkeypatch.setattr(Describer, "describe", describe)
    app.open(write_edf(tmp_path / "a.edf", focal_eeg(ELECTRODES, ["T8"])))
    app.wait(lambda: "right temporal" in row(app))
    for key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
        QTest.keyClick(app.reader.panel.queue.slider, key)
        app.wait(lambda: "right temporal" in row(app))
    app.press("J", "I")
    app.settle()
    assert "right temporal" in str(app.bench.inspector.inspection.description)
    assert len(asked) == len(set(asked))
    assert not any(on_the_gui_thread for _, on_the_gui_thread in asked)

    app.bench.session.set_bad([e for e in ELECTRODES if e[-1] in "137"])
    app.wait(lambda: "Hz" in row(app))
    assert "right" not in row(app)


def test_a_candidates_description_grows_with_the_file(app, tmp_path):
    signals = focal_eeg(ELECTRODES, ["T8"])
    calm = eeg(120, seed=1)
    whole = write_edf(tmp_path / "a.edf", {e: np.append(calm[e], signals[e]) for e in ELECTRODES})
    recorder = Recorder(whole, tmp_path / "live.edf", 168)
    app.open(recorder.path).press("Ctrl+L")
    app.wait(lambda: app.window.status.activity.text() == "Following")
    app.wait(lambda: "right temporal" in row(app))
    assert "to 4.5 Hz" not in row(app)
    recorder.write_to(200)
    app.wait(lambda: row(app).endswith("slowing to 4.5 Hz"))
