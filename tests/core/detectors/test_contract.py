"""One suite for every detector in the registry."""

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import detector_names, make_detector
from ictoscope.errors import ModelError, TrainingError
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, write_edf

FEW = ELECTRODES[1:4]
TRAINING_SEIZURES = [(130, 170), (290, 330)]
SEIZURE = Span(140, 180)
VARIANTS = [
    *((name, {}) for name in detector_names()),
    ("band-lda", {"relative": True}),
    ("contrast", {"model": "lda"}),
]
VARIANTS += [("bag-of-words", {"codebook": "k-means"}), ("entropy-knn", {"bands": True})]


def recording_of(folder, signals, rate_hz=256, **options):
    path = folder / f"{len(list(folder.iterdir()))}.edf"
    return open_recording(write_edf(path, signals, rate_hz, **options))


def same(a, b):
    """Equal but for rounding."""
    np.testing.assert_allclose(a.overall, b.overall, atol=2e-4)
    np.testing.assert_allclose(a.tracks, b.tracks, atol=2e-4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("contract")


@pytest.fixture(scope="module")
def labelled(folder):
    recording = recording_of(folder, eeg(420, TRAINING_SEIZURES, electrodes=FEW, seed=1))
    return [Labelled(recording, [Span(*seizure) for seizure in TRAINING_SEIZURES])]


@pytest.fixture(scope="module", params=VARIANTS, ids=lambda v: " ".join([v[0], *v[1]]))
def variant(request):
    return request.param


@pytest.fixture(scope="module")
def model(variant, labelled):
    return train_model(labelled, make_detector(*variant))


@pytest.fixture(scope="module")
def signals():
    return eeg(220, [(SEIZURE.start_s, SEIZURE.end_s)], electrodes=FEW, seed=2)


@pytest.fixture(scope="module")
def unseen(folder, signals):
    return recording_of(folder, signals)


@pytest.fixture(scope="module")
def found(model, unseen):
    return run_model(unseen, model)


def test_it_finds_a_plain_seizure_in_another_recording(found):
    assert any(event.span.overlaps(SEIZURE) for event in found.events)
    assert sum(event.duration_s for event in found.events) < 2 * SEIZURE.duration_s


def test_every_step_has_scores_from_zero_to_one(found, model):
    scores = found.scores
    assert len(scores.overall) == int(220 / model.detector.framing.step_s)
    for values in (scores.overall, scores.tracks):
        assert ((values >= 0) & (values <= 1)).all()


@pytest.mark.parametrize("chunk_s", [3, 47])
def test_chunk_size_changes_no_score(model, unseen, found, chunk_s):
    same(run_model(unseen, model, chunk_s=chunk_s).scores, found.scores)


def test_threads_change_no_score(model, unseen, found):
    same(run_model(unseen, model, chunk_s=47, threads=3).scores, found.scores)


def test_a_saved_model_scores_the_same(model, unseen, found, tmp_path):
    model.save(tmp_path / "saved.ictomodel")
    loaded = load_model(tmp_path / "saved.ictomodel")
    assert loaded.detector.settings == model.detector.settings
    np.testing.assert_array_equal(run_model(unseen, loaded).scores.tracks, found.scores.tracks)


def test_the_same_seed_gives_the_same_model(variant, labelled, model):
    assert train_model(labelled, make_detector(*variant)).to_bytes() == model.to_bytes()


def test_another_rate_gives_the_same_seizure(model, folder):
    signals = eeg(220, [(SEIZURE.start_s, SEIZURE.end_s)], electrodes=FEW, rate_hz=500, seed=3)
    events = run_model(recording_of(folder, signals, 500), model).events
    assert any(event.span.overlaps(SEIZURE) for event in events)


@pytest.mark.parametrize("fault", ["flat", "clipped"])
def test_dead_channels_give_no_nan_and_no_event_and_are_reported(model, folder, fault):
    railing = 3200 * np.sign(np.sin(2 * np.pi * 3 * np.arange(40 * 256) / 256 + 0.1))
    values = railing if fault == "clipped" else np.full(40 * 256, 17.0)
    found = run_model(recording_of(folder, dict.fromkeys(FEW, values)), model)
    assert not found.events
    assert not found.scores.tracks.any()
    assert fault in " ".join(found.warnings)


@pytest.mark.parametrize("seconds", [0.25, 1, 6])
def test_very_short_input_gives_no_nan(model, folder, seconds):
    recording = recording_of(folder, eeg(seconds, electrodes=FEW), record_s=0.25)
    scores = run_model(recording, model).scores
    assert scores.complete
    assert np.isfinite(scores.tracks).all()


def test_nothing_crosses_a_gap(model, folder, signals):
    stamps = [*range(160), *range(500, 560)]
    paused = run_model(recording_of(folder, signals, stamps=stamps), model)
    parts = [slice(160 * 256), slice(160 * 256, None)]
    for stretch, part in zip(paused.scores.stretches(), parts, strict=True):
        alone = recording_of(folder, {name: values[part] for name, values in signals.items()})
        same(stretch, run_model(alone, model).scores)
    assert not any(event.span.overlaps(Span(160, 500)) for event in paused.events)


def test_it_waits_for_no_more_of_the_future_than_it_says(model, folder, signals, found):
    cut = recording_of(folder, {name: values[: 170 * 256] for name, values in signals.items()})
    settled = int((170 - model.detector.lookahead_s) / found.scores.step_s) - 1
    early = run_model(cut, model).scores.overall[:settled]
    np.testing.assert_allclose(early, found.scores.overall[:settled], atol=2e-4)


def test_channel_order_changes_no_result(model, folder, signals, found):
    scores = run_model(recording_of(folder, dict(reversed(signals.items()))), model).scores
    np.testing.assert_allclose(scores.overall, found.scores.overall, atol=2e-4)


def test_an_unknown_unit_is_refused_or_makes_no_difference(model, folder, signals, found):
    fields = {"unit": "", "physical_min": -32000, "physical_max": 32000}
    recording = recording_of(folder, signals, fields=fields)
    if model.detector.needs_microvolts:
        with pytest.raises(ModelError, match="true amplitudes"):
            run_model(recording, model)
    else:
        overall = run_model(recording, model).scores.overall
        assert np.abs(overall - found.scores.overall).mean() < 0.01


@pytest.mark.parametrize(
    ("seizures", "cause"), [([], "No seizure"), ([Span(0, 220)], "all seizure")]
)
def test_one_class_is_not_enough_to_train(variant, unseen, seizures, cause):
    with pytest.raises(TrainingError, match=cause):
        train_model([Labelled(unseen, seizures)], make_detector(*variant))
