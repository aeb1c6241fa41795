"""The patient model, on synthetic EEG."""

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError, TrainingError
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg
from support.intruders import alpha, chewing, gain, intrude, patting, slow_wave_sleep

RATE_HZ = 128
both = pytest.mark.parametrize("kind", ["forest", "lda"])


def trained(labelled, kind="forest", **options):
    return train_model([labelled], make_detector("contrast", {"model": kind}), **options)


def found(spans, recording, model):
    events = run_model(recording, model).events
    return [any(event.span.overlaps(span) for event in events) for span in spans]


def with_spells(signals, kind, spans):
    for seed, span in enumerate(spans):
        signals = intrude(signals, RATE_HZ, kind, span.start_s, span.end_s, seed)
    return signals


@both
def test_three_rejections_remove_an_artefact_and_no_seizure(general, recorded, kind):
    seizures = [Span(140, 170), Span(830, 860)]
    artefacts = [Span(start, start + 20) for start in range(220, 800, 70)]
    signals = eeg(900, [(s.start_s, s.end_s) for s in seizures], rate_hz=RATE_HZ)
    recording = recorded(with_spells(signals, patting, artefacts), RATE_HZ)
    assert all(found(artefacts, recording, general))
    unreviewed = [*artefacts[3:], seizures[1]]
    model = trained(Labelled(recording, seizures[:1], "", artefacts[:3], unreviewed), kind)
    assert not any(found(artefacts, recording, model))
    assert all(found(seizures, recording, model))


@both
def test_one_confirmed_seizure_teaches_a_kind_that_the_general_model_misses(
    general, recorded, kind
):
    seizures = [Span(140, 170), Span(300, 330)]
    recording = recorded(with_spells(eeg(360, rate_hz=RATE_HZ), alpha, seizures), RATE_HZ)
    assert not any(found(seizures, recording, general))
    model = trained(Labelled(recording, seizures[:1], unknown=[Span(220, 360)]), kind)
    assert found([*seizures, Span(220, 290)], recording, model) == [True, True, False]


@both
def test_learning_one_kind_of_seizure_does_not_hide_another(demo_file, kind):
    recording, (focal, generalized) = open_recording(demo_file), DEMO_SEIZURES
    model = trained(Labelled(recording, [focal], unknown=[Span(400, 600)]), kind)
    assert found([generalized], recording, model) == [True]


@both
def test_it_is_saved_whole_and_bears_a_lost_channel_but_not_another_montage(
    recorded, tmp_path, kind
):
    signals, seizure = eeg(200, [(140, 170)], rate_hz=RATE_HZ), Span(140, 170)
    recording = recorded(signals, RATE_HZ)
    model = trained(Labelled(recording, [seizure], rejected=[Span(20, 40)]), kind)
    model.save(tmp_path / "patient.ictomodel")
    loaded = load_model(tmp_path / "patient.ictomodel")
    assert loaded.rule == model.rule
    np.testing.assert_array_equal(*(run_model(recording, m).scores.tracks for m in (model, loaded)))
    assert run_model(recording, loaded, bad=["T7"]).events[0].span.overlaps(seizure)
    with pytest.raises(ModelError, match="lacks most of the channels"):
        run_model(recorded({"F8": signals["F8"]}, RATE_HZ), loaded)


def test_only_contrast_can_be_the_base(recorded):
    recording = recorded(eeg(60, [(30, 50)], electrodes=ELECTRODES[:2]))
    with pytest.raises(TrainingError, match="not from band-lda"):
        trained(Labelled(recording, [Span(30, 50)]), base=load_model("band-lanes"))


def test_a_seizure_marked_on_a_dead_signal_is_refused(recorded):
    signals = eeg(90, electrodes=["F8"])
    signals["F8"][40 * 256 :] = 0
    with pytest.raises(TrainingError, match="Too little usable EEG"):
        trained(Labelled(recorded(signals), [Span(60, 80)]))


def test_background_of_a_kind_that_it_was_never_shown_is_not_flagged(recorded):
    seizure = Span(140, 170)
    model = trained(Labelled(recorded(eeg(220, [(140, 170)], rate_hz=RATE_HZ), RATE_HZ), [seizure]))
    for kind in (slow_wave_sleep, gain, chewing):
        signals = with_spells(eeg(200, rate_hz=RATE_HZ, seed=4), kind, [Span(130, 190)])
        assert not run_model(recorded(signals, RATE_HZ), model).events, kind.__name__
