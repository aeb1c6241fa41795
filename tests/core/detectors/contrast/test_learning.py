import numpy as np
import pytest
from scipy.special import log_expit, logsumexp

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled, make_examples, train_model
from ictoscope.arrays import runs
from ictoscope.detectors.contract import Label
from ictoscope.detectors.contrast import learning, training_pieces
from ictoscope.detectors.contrast.background import INPUTS
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.learning import CHANNEL_LOSS, STRIDE, Batch, gradient, untrained
from ictoscope.detectors.contrast.network import AHEAD_S, PAST_S, Network
from ictoscope.detectors.contrast.training_decoys import with_decoys
from ictoscope.detectors.contrast.training_pieces import sources
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError, TrainingError
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg

FEW = ELECTRODES[1:4]


def brief_general():
    return make_detector("contrast", {"model": "general", "updates": 120})


def token_general(monkeypatch):
    """Goes through every stage of training, for tests that only compare two of its results."""
    monkeypatch.setattr(learning, "_MOST_SCENES", 12)
    monkeypatch.setattr(learning, "_CROPS", dict.fromkeys(learning._CROPS, 2))
    return brief_general()


def loss(network, batch):
    seen = network.activity(network.moments(batch.inputs), batch.usable, STRIDE)
    pooled = logsumexp(
        seen.channel_logits, axis=-1, b=batch.usable / batch.usable.sum(-1)[..., None]
    )

    def cross_entropy(z):
        return -batch.targets * log_expit(z) - (1 - batch.targets) * log_expit(-z)

    root = np.exp(log_expit(seen.logits) / 2)
    lenient = 2 * (1 - batch.targets) * np.arctanh(root) - 2 * root
    overall = np.where(batch.targets > 0.5, lenient, cross_entropy(seen.logits))
    return (batch.weights * (overall + CHANNEL_LOSS * cross_entropy(pooled))).sum()


def test_the_gradient_matches_finite_differences():
    rng = np.random.default_rng(0)
    shapes = [array.shape for array in untrained((6, 5, 4), rng).state().values()]
    arrays = [rng.normal(0, 0.3, shape) for shape in shapes]
    usable = np.ones((4, 2, 3), bool)
    usable[1:3, 0, 1] = False
    inputs = rng.normal(size=(PAST_S + 4 * STRIDE + AHEAD_S, 2, 3, INPUTS))
    batch = Batch(inputs, usable, rng.random((4, 2)), rng.random((4, 2)))
    for index, slope in enumerate(gradient(Network(*arrays), batch).state().values()):
        nudge = rng.normal(0, 1e-7, slope.shape)
        moved = Network(*arrays[:index], arrays[index] + nudge, *arrays[index + 1 :])
        change = loss(moved, batch) - loss(Network(*arrays), batch)
        assert change == pytest.approx((slope * nudge).sum(), rel=1e-3)


def test_a_general_model_learns_from_clips_in_mixed_montages(recorded, monkeypatch):
    labelled = [
        Labelled(recorded(eeg(40, [(0, 40)], electrodes=FEW, seed=1)), [Span(0, 40)], "a"),
        Labelled(recorded(eeg(90, electrodes=FEW, seed=2)), [], "a"),
        Labelled(recorded(eeg(90, electrodes=["F8"], rate_hz=100), 100), [], "b"),
    ]
    model = train_model(labelled, brief_general())
    unseen = recorded(eeg(220, [(150, 180)], electrodes=FEW, seed=3))
    (event,) = run_model(unseen, model).events
    assert event.span.overlaps(Span(160, 170))
    assert event.duration_s < 45
    first, again = (train_model(labelled, token_general(monkeypatch)) for _ in range(2))
    assert first.to_bytes() == again.to_bytes()


def test_a_general_model_learns_from_the_main_montage_alone(recorded, monkeypatch):
    signals = eeg(90, [(50, 80)], electrodes=[*ELECTRODES, "T1", "T2"])
    first, second = (
        train_model([Labelled(recorded(each), [Span(50, 80)])], token_general(monkeypatch))
        for each in (signals, {name: signals[name] for name in ELECTRODES})
    )
    np.testing.assert_equal(first.detector.state(), second.detector.state())


def test_a_seizure_needs_background_from_its_own_patient(recorded):
    labelled = [
        Labelled(recorded(eeg(40, [(0, 40)], electrodes=FEW)), [Span(0, 40)], "a"),
        Labelled(recorded(eeg(40, electrodes=FEW)), [], "b"),
    ]
    with pytest.raises(TrainingError, match="both a seizure and"):
        train_model(labelled, brief_general())


@pytest.mark.parametrize("setting", [{"model": "svm"}, {"updates": 0}, {"seed": -1}])
def test_a_wrong_setting_is_named(setting):
    with pytest.raises(ModelError, match=f"{next(iter(setting))} must be"):
        make_detector("contrast", setting)


def test_decoys_are_the_background_that_looks_like_a_seizure(general, recorded):
    calm = Labelled(recorded(eeg(290, [(200, 230)], electrodes=FEW, seed=1)), [], "a")
    ictal = Labelled(recorded(eeg(90, [(50, 80)], electrodes=FEW, seed=2)), [Span(50, 80)], "b")
    library = sources(make_examples([calm, ictal], brief_general()))
    unmarked, marked = with_decoys(library, General.restore(general.detector.state()))
    assert not marked.decoys
    assert len(unmarked.decoys) > 1
    for decoy in unmarked.decoys:
        assert runs(decoy.labels == Label.REJECTED).tolist() == [pytest.approx([60, 94], abs=8)]


def test_a_long_recording_is_not_cut_down_to_make_room_for_short_ones(recorded, monkeypatch):
    monkeypatch.setattr(training_pieces, "_MOST_PIECES", 8)
    lengths_s = (3000, 60, 60, 60)
    signals = (eeg(n, [(40, 60)], electrodes=["F8"], rate_hz=64) for n in lengths_s)
    labelled = [Labelled(recorded(s, 64), [Span(40, 60)], str(i)) for i, s in enumerate(signals)]
    library = sources(make_examples(labelled, brief_general()))
    assert [len(source.background) for source in library] == [5, 1, 1, 1]
