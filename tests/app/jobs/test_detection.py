"""Detection in the window's worker."""

import logging
import threading

import pytest

from ictoscope.analysis import extraction
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.events import find_events
from ictoscope.detectors.contrast import Contrast
from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look
from ictoscope_app.log import log_path, start_log
from support.builders import ELECTRODES, eeg, write_edf


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", eeg(400, [(150, 190), (330, 360)]))


@pytest.fixture
def held(app, monkeypatch):
    """Holds detection after 240 s of the recording, until the test lets it go on."""
    monkeypatch.setattr(extraction, "_CHUNK_SAMPLES", 0)  # chunks of 10 s
    release, chunk = threading.Event(), extraction.Extraction.chunk

    def slow_chunk(self, segment, first, stop):
        if first * self.framing.step_s >= 240:
            release.wait()
        return chunk(self, segment, first, stop)

    monkeypatch.setattr(extraction.Extraction, "chunk", slow_chunk)
    yield release
    release.set()


def begin(app, file):
    app.open(file, settle=False)
    app.wait(lambda: app.bench.queue.order and app.bench.detections.scores.done_s > 200)


def test_the_window_finds_what_the_library_finds(app, file):
    found = app.open(file).bench.detections.events.items
    expected = run_model(open_recording(file), load_model()).events
    assert [event.span for event in found] == [event.span for event in expected]
    assert found[0].span.overlaps(Span(150, 190))


def test_scores_fill_in_and_pages_turn_while_detection_runs(app, file, held):
    begin(app, file)
    app.press("J", "Right")
    assert any(list(part.runs()) for part in app.bench.display.drawn.marked)
    assert app.window.status.activity.text().startswith("Detecting")
    assert 40 <= app.window.status.bar.value() <= 65
    held.set()
    app.settle()
    assert len(app.bench.queue.order) == 2
    assert not app.window.status.cancel.isVisible()


def test_the_first_candidates_are_reviewed_and_hold_still_while_the_rest_come(app, held, tmp_path):
    seizures = [(125, 150), (180, 200), (225, 270), (330, 360)]  # detection is held in the third
    begin(app, write_edf(tmp_path / "a.edf", eeg(400, seizures, electrodes=ELECTRODES[:5])))
    queue, detections = app.bench.queue, app.bench.detections
    app.wait(lambda: detections.scores.done_s > 230)
    detections.publish()
    assert len(find_events(detections.scores)) == 3
    assert len(queue.order) == 2
    app.press("J", "N")
    assert detections.running

    def shown():
        rows = [(queue.rows.items[at].span, queue.look(at)) for at in queue.order[:2]]
        return rows, queue.current, app.page.span, app.marks

    before = shown()
    assert ([look for _, look in before[0]], before[1]) == ([Look.REJECTED, Look.CANDIDATE], 1)
    held.set()
    app.settle()
    assert (shown(), len(queue.order)) == (before, 4)
    app.press("N")
    assert queue.current_row.span.end_s == pytest.approx(270, abs=5)


def test_cancel_keeps_what_was_found_and_says_that_it_is_incomplete(app, file, held):
    begin(app, file)
    app.click(app.window.status.cancel)
    held.set()
    app.settle()
    assert len(app.bench.queue.order) == 1
    assert app.window.status.activity.text() == "Detection is incomplete"
    app.press("F5")
    app.settle()
    assert len(app.bench.queue.order) == 2


def test_opening_another_file_drops_the_scores_of_the_first(app, file, held, tmp_path):
    begin(app, file)
    app.open(write_edf(tmp_path / "quiet.edf", eeg(30)), settle=False)
    held.set()
    app.settle()
    assert app.bench.detections.scores.done_s == 30
    assert not app.bench.queue.order


def test_closing_while_busy_ends_the_work(app, file, held):
    begin(app, file)
    scores = app.bench.detections.scores
    app.bench.detections.worker.busy_changed.connect(held.set)
    app.press("Ctrl+Q")
    assert not app.window.isVisible()
    assert not scores.complete


def test_reopening_detects_nothing_again(app, file, monkeypatch):
    before = app.open(file).bench.detections.events.items
    app.press("Ctrl+W")
    monkeypatch.delattr(extraction.Extraction, "chunk")
    assert app.open(file).bench.detections.events.items == before


def test_a_failure_in_the_worker_becomes_a_message_and_a_log_without_its_words(
    app, file, monkeypatch
):
    monkeypatch.setattr(logging.getLogger("ictoscope"), "handlers", [])
    monkeypatch.setattr(Contrast, "score", lambda *_: {}["Mrs Secret"])
    start_log()
    app.open(file)
    assert app.message.startswith("Something unexpected went wrong")
    assert "KeyError" in log_path().read_text()
    assert "Secret" not in log_path().read_text()
    logging.getLogger("ictoscope").handlers[0].close()
    app.press("Right")
    assert app.page.span.start_s > 0


def test_a_model_that_needs_microvolts_says_so(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(20), fields={"unit": ""}))
    app.choose(app.window.toolbar.model, "Model: band-lda")
    app.settle()
    assert "needs true amplitudes" in app.message


def test_a_model_trained_on_intracranial_eeg_says_so(app, file):
    app.open(file, settle=False).choose(app.window.toolbar.model, "Model: wavelet-svm")
    app.wait(lambda: app.message)
    assert "inside the skull" in app.message
