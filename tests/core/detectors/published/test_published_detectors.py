"""What the published detectors do beyond the contract."""

import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError, TrainingError
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, write_edf

SINGLE_CHANNEL = ["wavelet-svm", "bag-of-words", "short-window-svm", "entropy-knn"]
SIX = ["F7", "F8", "C3", "C4", "O1", "O2"]
SEIZURE = Span(80, 120)


def recording(path, electrodes=SIX, *, focus=None, rate_hz=256, seed=0):
    """160 s, with a seizure on the `focus` electrodes or on all."""
    options = {"electrodes": electrodes, "rate_hz": rate_hz, "seed": seed}
    calm, seizing = eeg(160, **options), eeg(160, [(SEIZURE.start_s, SEIZURE.end_s)], **options)
    signals = calm | {name: seizing[name] for name in focus or electrodes}
    return open_recording(write_edf(path.with_suffix(".edf"), signals, rate_hz))


def trained(name, *recordings, **settings):
    labelled = [Labelled(each, [SEIZURE]) for each in recordings]
    return train_model(labelled, make_detector(name, settings))


@pytest.mark.parametrize("name", SINGLE_CHANNEL)
def test_a_focal_seizure_teaches_a_model_that_names_only_the_channels_that_fire(name, tmp_path):
    model = trained(name, recording(tmp_path / "a", focus=["F7", "C3"]))
    other = recording(tmp_path / "b", ["P3", "Cz", "T8"], focus=["T8"], seed=1)
    (event,) = run_model(other, model).events
    assert event.channels == ("T8",)
    assert event.onset_s == pytest.approx(SEIZURE.start_s, abs=5)
    assert event.span.end_s == pytest.approx(SEIZURE.end_s, abs=5)


def test_one_loud_electrode_at_the_end_of_a_chain_is_no_event_in_a_full_montage(tmp_path):
    model = trained("wavelet-svm", recording(tmp_path / "a"))
    found = run_model(recording(tmp_path / "b", ELECTRODES, focus=["Fz"], seed=1), model)
    assert found.scores.tracks.max() > 0.5
    assert not found.events


@pytest.mark.parametrize("name", [*SINGLE_CHANNEL, "envelope-forest"])
def test_it_trains_on_a_mixture_of_rates_and_montages(name, tmp_path):
    first, slow = recording(tmp_path / "a"), recording(tmp_path / "b", SIX[:4], rate_hz=64)
    events = run_model(recording(tmp_path / "c", seed=1), trained(name, first, slow)).events
    assert any(event.span.overlaps(SEIZURE) for event in events)


def test_a_rejected_candidate_is_not_proposed_again(tmp_path):
    signals = eeg(240, [(40, 80)], electrodes=SIX)
    for values in signals.values():
        values[150 * 256 : 190 * 256] *= 6
    noisy = open_recording(write_edf(tmp_path / "noisy.edf", signals))
    unreviewed = Labelled(noisy, [Span(40, 80)], unknown=[Span(145, 195)])
    reviewed = replace(unreviewed, rejected=[Span(150, 190)])
    counts = [
        len(run_model(noisy, train_model([each], make_detector("wavelet-svm"))).events)
        for each in (unreviewed, reviewed)
    ]
    assert counts == [2, 1]


def test_with_centre_an_amplifiers_offset_changes_nothing(tmp_path):
    model = trained("wavelet-svm", recording(tmp_path / "a"), centre=True)
    signals = eeg(60, [(20, 40)], electrodes=SIX, seed=1)
    shifted = {name: values + 2000 for name, values in signals.items()}
    plain, offset = (
        run_model(open_recording(write_edf(tmp_path / f"{index}.edf", each)), model).scores.tracks
        for index, each in enumerate((signals, shifted))
    )
    np.testing.assert_allclose(offset, plain, atol=0.005)


@pytest.fixture(scope="module")
def forest(tmp_path_factory):
    return trained(
        "envelope-forest", recording(tmp_path_factory.mktemp("forest") / "a"), block_s=30
    )


def test_the_forest_does_without_one_of_its_channels_and_ignores_a_new_one(forest, tmp_path):
    found = run_model(recording(tmp_path / "a", [*SIX[:-1], "Pz"], seed=1), forest)
    assert any(event.span.overlaps(SEIZURE) for event in found.events)
    assert sum(event.duration_s for event in found.events) < 1.5 * SEIZURE.duration_s


def test_the_forest_refuses_by_name_a_recording_without_most_of_its_channels(forest, tmp_path):
    with pytest.raises(ModelError, match=r"a\.edf .* lacks C3, C4, F8, O1 and O2"):
        run_model(recording(tmp_path / "a", ["F7", "T7", "T8", "P3", "P4", "Pz"]), forest)


@pytest.mark.parametrize("name", [*SINGLE_CHANNEL, "envelope-forest"])
def test_seizures_only_on_dead_channels_are_too_little_to_train_on(name, tmp_path):
    signals = eeg(160, electrodes=SIX[:2])
    for values in signals.values():
        values[70 * 256 : 130 * 256] = 0
    with pytest.raises(TrainingError, match=r"needs at least \d+ s of usable EEG in seizures"):
        trained(name, open_recording(write_edf(tmp_path / "dead.edf", signals)))


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("wavelet-svm", "kernel", "gaussian"),
        ("wavelet-svm", "epoch_s", 1),
        ("bag-of-words", "codebook", "kmeans"),
        ("bag-of-words", "cost", 0),
        ("short-window-svm", "window_s", 0.1),
        ("entropy-knn", "wavelet", "morl"),
        ("entropy-knn", "seed", -1),
        ("envelope-forest", "block_s", 0),
    ],
)
def test_a_bad_setting_is_refused_by_name(name, setting, value):
    with pytest.raises(ModelError, match=f"{setting} must be"):
        make_detector(name, {setting: value})


@pytest.mark.parametrize("name", SINGLE_CHANNEL)
def test_a_shipped_model_warns_and_gives_credit(name):
    model = load_model(name)
    assert "inside the skull" in model.caution
    assert "Andrzejak" in model.trained_on.credit
    assert model.detector.settings == make_detector(name).settings


@pytest.mark.parametrize("name", [*SINGLE_CHANNEL, "envelope-forest"])
def test_a_model_file_with_any_array_missing_or_cut_short_is_refused(name, forest, tmp_path):
    path = tmp_path / "damaged.ictomodel"
    model = forest if name == "envelope-forest" else load_model(name)
    model.save(tmp_path / "whole.ictomodel")
    with zipfile.ZipFile(tmp_path / "whole.ictomodel") as whole:
        members = {member: whole.read(member) for member in whole.namelist()}
    for key, array in model.detector.state().items():
        for replacement in (None, np.atleast_1d(array)[:0]):
            with zipfile.ZipFile(path, "w") as archive:
                for member in members.keys() - {f"{key}.npy"}:
                    archive.writestr(member, members[member])
                if replacement is not None:
                    with archive.open(f"{key}.npy", "w") as stream:
                        np.save(stream, replacement)
            with pytest.raises(ModelError, match="damaged"):
                load_model(path)


def test_scoring_does_not_import_scikit_learn(forest, tmp_path):
    forest.save(tmp_path / "forest.ictomodel")
    script = """
import sys
from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
for name in sys.argv[2:]:
    run_model(open_recording(sys.argv[1]), load_model(name))
sys.exit("sklearn" in sys.modules)
"""
    models = [*SINGLE_CHANNEL, tmp_path / "forest.ictomodel"]
    command = [sys.executable, "-c", script, recording(tmp_path / "a").path, *models]
    assert subprocess.run(command, check=False).returncode == 0
