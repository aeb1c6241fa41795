"""Following a file gives what a run over the finished file gives."""

import itertools

import numpy as np
import pytest

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.events import Event, find_events
from ictoscope.analysis.live import LiveScan, newcomers
from ictoscope.detectors.model import load_model
from ictoscope.errors import RecordingError
from ictoscope.findings.trends import live, scan
from ictoscope.recording.formats.growing import Watch, lasting_warnings, open_when_begun
from ictoscope.recording.formats.opening import open_recording
from support.builders import ELECTRODES, eeg, write_edf
from support.heart import heartbeats
from support.recorder import Recorder

FEW = ELECTRODES[:5]


def follow(recorder, model, pieces, cache=None):
    """The scores, and how many records had been written when each candidate first showed."""
    watch, shown = Watch(open_recording(recorder.path)), []
    scan = LiveScan(watch.recording, model, cache=cache and Cache(watch.recording, cache))
    scores = scan.empty_scores()

    def wait():
        shown.extend([recorder.records] * (len(find_events(scores)) - len(shown)))
        while recorder.records < recorder.total:
            recorder.write_to(recorder.records + next(pieces))
            if grown := watch.look():
                return grown
        return None

    for block in scan.follow(wait):
        scores.grow(*scan.layout)
        scores.append(block)
    return scores, shown, scan.warnings


@pytest.mark.parametrize(
    ("name", "rate_hz", "record_s", "cache"),
    [
        ("general", 256, 1, None),
        ("general", 200, 0.5, "key"),
        ("band-lda", 500, 0.1, None),
        ("band-lanes", 256, 2, "key"),
    ],
)
def test_scores_are_those_of_the_finished_file_across_pauses_and_half_written_records(
    tmp_path, name, rate_hz, record_s, cache
):
    signals = eeg(190, [(130, 150)], electrodes=FEW, rate_hz=rate_hz)
    for label in FEW[:2]:
        signals[label][155 * rate_hz : 163 * rate_hz] = 0
    stamps = np.arange(round(190 / record_s)) * float(record_s)
    stamps[round(170 / record_s) :] += 33.5
    stamps[round(170 / record_s) + 1 :] += 7
    whole = write_edf(tmp_path / "a.edf", signals, rate_hz, record_s=record_s, stamps=stamps)
    model = load_model(name)
    expected = run_model(open_recording(whole), model)

    recorder = Recorder(whole, tmp_path / "live.edf", 1 if cache is None else 60.5)
    pieces = itertools.cycle([0.4, 0.6, 1, 2.3 / record_s, 1, 9 / record_s])
    scores, _, warnings = follow(recorder, model, pieces, cache)
    assert scores.complete
    assert (scores.starts_s, scores.steps) == (expected.scores.starts_s, expected.scores.steps)
    np.testing.assert_allclose(scores.tracks, expected.scores.tracks, atol=1e-4)
    assert [e.span for e in find_events(scores)] == [e.span for e in expected.events] != []
    assert tuple(warnings) == expected.warnings


def test_a_candidate_shows_within_ten_seconds_of_its_evidence(tmp_path):
    whole = write_edf(tmp_path / "a.edf", eeg(170, [(140, 160)]))
    model = load_model()
    recorder = Recorder(whole, tmp_path / "live.edf", 125)
    scores, shown, _ = follow(recorder, model, itertools.repeat(1))
    first_evidence_s = np.argmax(scores.overall >= model.rule.threshold) * scores.step_s
    assert len(shown) == 1
    assert 140 < shown[0] <= first_evidence_s + model.rule.min_duration_s + 10


@pytest.fixture
def recorder(tmp_path):
    notes = [(index + 0.5, 0, f"note {index}") for index in range(20)]
    whole = write_edf(tmp_path / "a.edf", eeg(20, electrodes=FEW), notes=notes)
    return Recorder(whole, tmp_path / "live.edf", 5)


def test_a_half_written_record_is_waited_for_and_is_no_cause_for_a_warning(recorder):
    watch = Watch(open_recording(recorder.path))
    recorder.write_to(5.99)
    assert watch.look() is None
    recorder.write_to(6.5)
    grown = watch.look()
    assert (grown.duration_s, len(grown.warnings), lasting_warnings(grown)) == (6, 2, [])


def test_annotations_in_new_records_join_the_earlier_ones(recorder):
    watch = Watch(open_recording(recorder.path))
    for records in (8, 9, 20):
        recorder.write_to(records)
        assert [m.text for m in watch.look().annotations] == [f"note {i}" for i in range(records)]


@pytest.mark.parametrize("kept_bytes", [0, 100, 400, 256 * 7, 256 * 7 + 9])
def test_a_file_is_waited_for_until_it_has_one_record(recorder, kept_bytes):
    recorder.path.write_bytes(recorder.path.read_bytes()[:kept_bytes])
    assert open_when_begun(recorder.path, lambda: recorder.write_to(1)).duration_s == 1


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-10]), "become shorter"),
        (lambda path: write_edf(path, eeg(9, electrodes=FEW, seed=1)), "replaced"),
        (lambda path: write_edf(path, eeg(9, electrodes=FEW), time="10.00.00"), "replaced"),
        (lambda path: path.unlink(), "cannot be read"),
    ],
)
def test_a_file_that_is_no_longer_the_same_is_not_followed_further(recorder, spoil, cause):
    watch = Watch(open_recording(recorder.path))
    spoil(recorder.path)
    with pytest.raises(RecordingError, match=cause):
        watch.look()


def test_an_event_that_only_lengthens_is_not_new():
    old, longer, later = Event(10, 5, 0.9), Event(9, 9, 0.9), Event(30, 4, 0.8)
    assert newcomers([Event(1, 3, 0.6), longer, later], [old], since_s=15) == [later]


@pytest.mark.parametrize("most_bins", [8640, 60])
def test_extended_trends_are_those_of_the_finished_file(tmp_path, monkeypatch, most_bins):
    for module in (scan, live):
        monkeypatch.setattr(module, "MOST_BINS", most_bins)
    monkeypatch.setattr(live, "_YOUNG_S", 30)
    stamps = np.arange(110.0) + 10 * (np.arange(110) >= 80)
    signals = eeg(110, [(85, 100)]) | {"ECG": heartbeats(np.arange(0.3, 110, 0.8), 110)}
    for name in ELECTRODES:
        signals[name][30 * 256 : 45 * 256] /= 20
    whole = write_edf(tmp_path / "a.edf", signals, stamps=stamps)
    recorder = Recorder(whole, tmp_path / "live.edf", 20)
    watch = Watch(open_recording(recorder.path))
    extension = live.TrendExtension(watch.recording, scan.compute_trends(watch.recording))
    for records in (50, 57, 81, 110):
        recorder.write_to(records)
        found = extension.extend(watch.look())
    expected = scan.compute_trends(open_recording(whole))
    assert found.bin_s == expected.bin_s
    for name in ("power", "rhythm", "aeeg", "suppression", "asymmetry", "heart_bpm"):
        assert np.nanmax(getattr(found, name)) > 0
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-3, 1e-4)
    assert 90 <= np.nanargmax(found.envelope) * found.bin_s <= 110
