"""After any edits, the queue, the overview, the report, the export and training agree."""

import csv

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ictoscope.analysis.description.words import Description
from ictoscope.exchange.annotations.writing import export_annotations
from ictoscope.exchange.label_sources import find_labels
from ictoscope.reporting.model_results import ModelResults
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.queue_rows import status_of
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Change
from ictoscope_app.dialogs.base import Question
from ictoscope_app.drawing.marks import Look
from ictoscope_app.views.trends.strips import event_columns
from support.builders import eeg, write_edf
from support.review import candidate, store

LENGTH_S = 120
CANDIDATES = [(5, 20), (23, 26), (40, 60), (55, 70), (100, 110)]
SECONDS = st.integers(1, LENGTH_S - 1)
PLACE = st.integers(0, 20)


def seizures_in(marks):
    """By the manual's rules, worked out pair by pair."""

    def touch(a, b):
        return a[0] == b[0] or (a[0] < b[1] and b[0] < a[1])

    verdicts = [m for m in marks if m.kind == "seizure"]
    rulings = [(m.start_s, m.end_s) for m in verdicts if m.consensus]
    seizures = []
    for mark in (m for m in verdicts if m.status == "confirmed"):
        new = mark.start_s, mark.end_s
        if mark.consensus or not any(touch(new, ruling) for ruling in rulings):
            group = [new, *(each for each in seizures if touch(each, new))]
            seizures = [each for each in seizures if each not in group]
            seizures.append((min(a for a, _ in group), max(b for _, b in group)))
    return sorted(seizures)


class Reader(RuleBasedStateMachine):
    def __init__(self, app, folder, counts):
        super().__init__()
        self.app, self.bench, self.folder, self.counts = app, app.bench, folder, counts
        self.bench.annotations.edit("clear", [Change(mark, None) for mark in self.app.marks])
        store(self.app, *(candidate(*span) for span in CANDIDATES))
        self.bench.queue.choose(None)

    def press(self, *keys):
        self.app.press(*keys)
        for question in self.app.window.findChildren(Question):
            if question.isVisible():
                QTest.mouseClick(question.go, Qt.MouseButton.LeftButton)
                self.app.activate()

    def point_at(self, time_s):
        self.bench.viewport.point_at(time_s / LENGTH_S)

    def select(self, *places):
        marks = sorted(self.bench.annotations.shown, key=lambda m: (m.span, m.rater, m.status))
        self.bench.annotations.select(marks[place % len(marks)] for place in places if marks)

    @rule(place=PLACE, key=st.sampled_from("YYN"))
    def answer(self, place, key):
        if self.bench.queue.order:
            self.bench.queue.choose(place % len(self.bench.queue.order))
            self.press(key)

    @rule(start_s=SECONDS, end_s=SECONDS)
    def mark(self, start_s, end_s):
        for time_s, key in ((start_s, "S"), (end_s + 0.5, "E")):
            self.point_at(time_s)
            self.press(key)

    @rule(place=PLACE, time_s=SECONDS, key=st.sampled_from(["Shift+S", "Shift+E", "Ctrl+T"]))
    def edit(self, place, time_s, key):
        self.select(place)
        self.point_at(time_s)
        self.press(key)

    @rule(place=PLACE, time_s=SECONDS, key=st.sampled_from(["Shift+S", "Shift+E"]))
    def correct(self, place, time_s, key):
        if self.bench.queue.order:
            self.bench.queue.choose(place % len(self.bench.queue.order))
            self.point_at(time_s)
            self.press(key)

    @rule(first=PLACE, second=PLACE, key=st.sampled_from(["Ctrl+M", "Shift+M", "Del"]))
    def merge_or_delete(self, first, second, key):
        self.select(first, second)
        self.press(key)

    @rule(keys=st.lists(st.sampled_from(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]), max_size=3))
    def undo(self, keys):
        self.press(*keys)

    @rule(start_s=SECONDS, agrees=st.booleans(), consensus=st.booleans())
    def another_rater(self, start_s, agrees, consensus):
        status = Status.CONFIRMED if agrees else Status.REJECTED
        length_s = min(15, LENGTH_S - start_s)
        mark = Annotation(start_s, length_s, rater="CD", status=status, consensus=consensus)
        self.bench.annotations.edit("theirs", [Change(None, mark)])

    @invariant()
    def all_agree(self):
        (workspace, key), recording = self.bench.session.filed(), self.bench.session.recording
        review = Review.stored(workspace, key)
        wanted = seizures_in(review.marks)
        self.counts.add(len(wanted))

        def check(spans):
            found = [edge for span in spans for edge in (span.start_s, span.end_s)]
            assert found == pytest.approx(np.ravel(wanted))

        rows = self.bench.queue.rows.items
        check(row.span for row in rows if status_of(row) is Status.CONFIRMED)
        facts = Facts(recording, review, ModelResults(self.bench.detections.model, 0.5))
        facts.__dict__["_describe"] = lambda span: Description()  # which reads no samples
        check(each.mark.span for each in facts.seizures)
        labelled = find_labels(recording, workspace)
        check(labelled.seizures if labelled else [])
        export_annotations(path := self.folder / "out.tsv", review.marks, recording)
        table = csv.DictReader(path.read_text().splitlines(), delimiter="\t")
        written = [row for row in table if row["eventType"].startswith("sz")]
        check(Annotation(float(row["onset"]), float(row["duration"])).span for row in written)
        edges_s = np.arange(0, LENGTH_S + 0.1, 0.5)
        drawn = [any(a <= t < b for a, b in wanted) for t in edges_s[:-1]]
        assert event_columns(self.bench, Look.CONFIRMED, edges_s).tolist() == drawn


def test_everything_agrees_on_the_seizures(app, tmp_path):
    signals, counts = eeg(LENGTH_S, electrodes=["F7", "T7"], rate_hz=128), set()
    app.bench.preferences.change(rater="AB", page_s=LENGTH_S)
    app.open(write_edf(tmp_path / "a.edf", signals, 128))
    assert not app.bench.detections.events.items
    effort = settings(max_examples=12, stateful_step_count=16)
    run_state_machine_as_test(lambda: Reader(app, tmp_path, counts), settings=effort)
    assert counts >= {0, 1, 2, 3}
