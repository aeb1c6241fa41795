from dataclasses import replace

import numpy as np
import pytest

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled, make_examples
from ictoscope.detectors.contract import EventRule, Label
from ictoscope.detectors.model import load_model
from ictoscope.errors import TrainingError
from ictoscope.evaluation import retraining
from ictoscope.evaluation.retraining import retrain
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, write_edf

FEW = ELECTRODES[1:4]


def labelled(path, seconds, seizures, **options):
    recording = open_recording(write_edf(path, eeg(seconds, seizures, electrodes=FEW, **options)))
    return Labelled(recording, [Span(*seizure) for seizure in seizures])


@pytest.fixture
def trainings(monkeypatch):
    """The seconds that each training learnt from, by the name of the recording."""
    seen, train_model = [], retraining.train_model

    def spy(own, detector, **options):
        model = train_model(own, detector, **options)
        examples = zip(own, make_examples(own, detector), strict=True)
        step_s = detector.framing.step_s
        seen.append(
            {
                o.recording.name: np.flatnonzero(e.labels != Label.UNKNOWN) * step_s
                for o, e in examples
            }
        )
        return model

    monkeypatch.setattr(retraining, "train_model", spy)
    return seen


def test_whole_recordings_are_left_out_where_two_have_seizures(tmp_path, trainings):
    own = [labelled(tmp_path / f"{n}.edf", 240, [(150, 180)][: n < 2], seed=n) for n in range(3)]
    comparison = retrain(own, load_model(), "band-lda").comparison
    assert [sorted(each) for each in trainings[1:]] == [["1.edf"], ["0.edf", "2.edf"]]
    assert not comparison.leaky
    assert (comparison.new.seizures, comparison.new.found, comparison.new.recorded_s) == (2, 2, 720)


def test_within_one_recording_the_test_is_kept_apart_and_called_leaky(tmp_path, trainings):
    own = labelled(tmp_path / "a.edf", 600, [(150, 180), (420, 450)])
    retrained = retrain([own], load_model(), "band-lda")
    first, second = (each["a.edf"] for each in trainings[1:])
    assert (first.min(), second.max()) == (330, 269.5)
    assert retrained.comparison.leaky
    assert "leaky" in retrained.model.validation["method"]


def test_each_model_gets_a_curve_that_ends_before_candidates_run_together(tmp_path, monkeypatch):
    """Scores of 0.32, but 0.72 in one seizure, 0.42 in the other and 0.62 in an artefact."""
    run = retraining.Scan.run

    def scripted(scan, progress):
        scores = run(scan, progress)
        scores.overall[:] = 0.32
        for start_s, score in {150: 0.72, 420: 0.42, 520: 0.62}.items():
            scores.overall[round(start_s / scores.step_s) :][: round(30 / scores.step_s)] = score
        scores.rule = EventRule()
        return scores

    monkeypatch.setattr(retraining.Scan, "run", scripted)
    own = labelled(tmp_path / "a.edf", 600, [(150, 180), (420, 450)])
    comparison = retrain([own], load_model(), "band-lda").comparison
    for curve in (comparison.old_curve, comparison.new_curve):
        counts = [(curve[at].found, curve[at].false_alarms) for at in (0.75, 0.7, 0.6, 0.4)]
        assert counts == [(0, 0), (1, 0), (1, 1), (2, 1)]
        assert (min(curve), curve[0.35].flagged_s) == (0.35, 30)
    assert comparison.new == comparison.new_curve[0.5]


def test_marks_close_together_are_one_seizure_and_cannot_test_each_other(tmp_path):
    own = labelled(tmp_path / "a.edf", 400, [(150, 180), (200, 230)])
    assert retrain([own], load_model(), "band-lda").comparison is None


def test_a_seizure_that_runs_on_into_the_next_file_cannot_test_itself(tmp_path):
    parts = [("a", "09.00.00", (170, 200)), ("b", "09.03.20", (0, 30))]
    own = []
    for seed, (name, time, seizure) in enumerate(parts):
        signals = eeg(200, [seizure], electrodes=FEW, seed=seed)
        recording = open_recording(write_edf(tmp_path / f"{name}.edf", signals, time=time))
        own.append(Labelled(recording, [Span(*seizure)]))
    assert retrain(own, load_model(), "band-lda").comparison is None


def test_a_copy_of_a_recording_is_left_out_and_named(tmp_path):
    own = [labelled(tmp_path / f"{name}.edf", 240, [(150, 180)]) for name in "ab"]
    retrained = retrain(own, load_model(), "band-lda")
    assert retrained.comparison is None
    assert "b.edf is left out" in retrained.notices[0]


def test_retraining_runs_the_general_network_no_second_time(tmp_path, monkeypatch):
    own = labelled(tmp_path / "a.edf", 600, [(150, 180), (420, 450)])
    own = replace(own, cache=Cache(own.recording, "key"))
    run_model(own.recording, load_model(), cache=own.cache)
    monkeypatch.delattr("ictoscope.detectors.contrast.stream.evidence")
    assert retrain([own], load_model(), "contrast").comparison.new.found == 2


def test_an_unanswered_candidate_is_not_learnt_from(tmp_path, trainings):
    own = labelled(tmp_path / "a.edf", 600, [(150, 180), (420, 450)])
    retrain([Labelled(own.recording, own.seizures[:1])], load_model(), "band-lda")
    assert not ((trainings[0]["a.edf"] > 426) & (trainings[0]["a.edf"] < 446)).any()


def test_too_few_labels_get_a_message_that_says_what_to_mark(tmp_path):
    own = labelled(tmp_path / "a.edf", 40, [])
    with pytest.raises(TrainingError, match="confirm a candidate, or mark a seizure"):
        retrain([own], load_model(), "contrast")
    with pytest.raises(TrainingError, match="nearly all seizure"):
        retrain([Labelled(own.recording, [Span(0, 35)])], load_model(), "contrast")


def patted(path, seed, seizures, artefacts):
    """A patient with rhythmic patting over the right side, each bout at its own pace and size."""
    signals = eeg(max(artefacts) + 120, seizures, seed=seed)
    random = np.random.default_rng(seed)
    for start_s in artefacts:
        count = round(random.uniform(18, 30) * 256)
        pace_hz = random.uniform(2.2, 2.8) * np.linspace(1.15, 0.85, count)
        phase = 2 * np.pi * np.cumsum(pace_hz) / 256
        wave = random.uniform(90, 140) * sum(np.cos(k * phase) / k for k in range(1, 5))
        for name, share in {"F8": 0.5, "T8": 1, "P8": -0.6, "O2": 0.4, "C4": 0.6}.items():
            signals[name][start_s * 256 : start_s * 256 + count] += share * wave
    return open_recording(write_edf(path, signals))


@pytest.mark.parametrize("model", ["forest", "lda"])
def test_rejecting_three_of_an_artefact_removes_most_of_the_rest(tmp_path, model):
    first = patted(tmp_path / "a.edf", 1, [(150, 190)], [300, 420, 540, 660])
    seizures, artefacts = [(150, 185), (850, 900)], [*range(270, 800, 110), *range(1000, 1500, 110)]
    later = patted(tmp_path / "b.edf", 2, seizures, artefacts)

    def hits(model, spans):
        events = run_model(later, model).events
        return sum(any(event.span.overlaps(Span(*span)) for event in events) for span in spans)

    general, bouts = load_model(), [(start_s, start_s + 30) for start_s in artefacts]
    seizure, *false = (event.span for event in run_model(first, general).events)
    assert (len(false), hits(general, bouts)) == (4, 10)
    own = Labelled(first, [seizure], rejected=false[:3])
    retrained = retrain([own], general, "contrast", {"model": model}).model
    assert hits(retrained, bouts) <= 2
    assert hits(retrained, seizures) == 2
