"""The shipped model. All EEG here is synthetic, except in the tests that take `real_data`."""

import tracemalloc

import numpy as np
import pytest
from scipy.signal import resample_poly

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.contract import Inputs
from ictoscope.detectors.contrast.lasting_rhythm import RhythmWatch, held_back
from ictoscope.detectors.contrast.tuning import GENERAL
from ictoscope.features.rhythm import FEATURES
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.recording.formats.opening import open_recording
from support.builders import ELECTRODES, eeg
from support.intruders import NOT_SEIZURES, intrude, pump, settling

OLD_NAMES = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
FEW = ELECTRODES[1:4]


def times(recording, model):
    return [(e.span.start_s, e.span.end_s) for e in run_model(recording, model).events]


def at_rate(signals, rate_hz):
    return {name: resample_poly(values, rate_hz, 256) for name, values in signals.items()}, rate_hz


@pytest.fixture(scope="module")
def calm():
    return eeg(180)


def test_it_finds_the_demo_seizures_and_where_the_focal_one_starts(general, demo_file):
    focal, generalized = run_model(open_recording(demo_file), general).events
    for event, seizure in zip((focal, generalized), DEMO_SEIZURES, strict=True):
        assert event.onset_s == pytest.approx(seizure.start_s, abs=8)
        assert event.span.end_s == pytest.approx(seizure.end_s, abs=8)
    assert set(focal.channels[:3]) <= {"Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "T7-A1"}
    assert generalized.frequency_hz == pytest.approx(3, abs=0.5)


def test_channels_come_in_the_order_that_a_seizure_reaches_them(general, recorded):
    starts_s = {"T7": 140, "O2": 155}
    signals = {
        name: eeg(
            200, [(starts_s[name], 180)] if name in starts_s else [], electrodes=[name], seed=seed
        )[name]
        for seed, name in enumerate(["O2", "Cz", "T7", "Fp2"])
    }
    (event,) = run_model(recorded(signals), general).events
    assert [name.split("-")[0] for name in event.channels] == ["T7", "O2"]


@pytest.mark.parametrize(
    "change",
    [
        lambda s: ({name: values / 10 for name, values in s.items()}, 256),
        lambda s: ({name: -values for name, values in s.items()}, 256),
        lambda s: ({OLD_NAMES.get(name, name): s[name] for name in sorted(s)}, 256),
        lambda s: at_rate(s, 200),
        lambda s: at_rate(s, 512),
    ],
    ids=["gain", "polarity", "names and order", "200 Hz", "512 Hz"],
)
def test_how_it_was_recorded_changes_no_event(general, recorded, change):
    signals = eeg(180, [(130, 160)])
    (expected,) = times(recorded(signals), general)
    assert times(recorded(*change(signals)), general) == [pytest.approx(expected, abs=2)]


@pytest.mark.parametrize("kind", NOT_SEIZURES)
def test_artefacts_and_normal_rhythms_are_not_seizures(general, recorded, calm, kind):
    assert not times(recorded(intrude(calm, 256, kind, 130, 170)), general)


def test_a_seizure_of_half_an_hour_is_marked_to_its_end(general, recorded):
    cycles = [(start, start + 60) for start in range(200, 2000, 60)]
    signals = eeg(2200, cycles, electrodes=FEW, rate_hz=128)
    assert times(recorded(signals, 128), general) == [pytest.approx((200, 2000), abs=5)]


@pytest.mark.parametrize("seizure", [(0, 45), (15, 60)])
def test_it_works_on_a_minute_that_is_mostly_seizure(general, recorded, seizure):
    assert times(recorded(eeg(60, [seizure])), general) == [pytest.approx(seizure, abs=5)]


def test_memory_does_not_grow_with_the_recording(general):
    block = np.random.default_rng(0).normal(size=(600, 1, FEATURES)).astype(np.float32)

    def peak_bytes(blocks):
        tracemalloc.start()
        detector, inputs = general.detector, Inputs(("F8",), 32, True)
        for _ in detector.score(detector.condense([block] * blocks, inputs), inputs):
            pass
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(3) * 1.2 > peak_bytes(18)


def test_it_finds_a_real_seizure_from_a_hospital_that_it_never_saw(general, real_data):
    found = times(open_recording(real_data / "iiic" / "SZ_sample1.edf"), general)
    assert found == [pytest.approx((21, 46), abs=4)]


def test_a_seizure_that_starts_in_the_first_seconds_of_a_long_file_is_found(general, recorded):
    assert times(recorded(eeg(200, [(4, 30)])), general) == [pytest.approx((4, 30), abs=5)]


@pytest.mark.parametrize("seed", range(3))
def test_an_amplifier_that_settles_is_no_seizure(general, recorded, calm, seed):
    assert not times(recorded(intrude(calm, 256, settling, 0, 6, seed)), general)


def test_interference_that_is_there_throughout_is_no_seizure(general, recorded, calm):
    assert not times(recorded(intrude(calm, 256, pump, 0, 180)), general)


def test_a_seizure_that_pauses_is_one_candidate(general, recorded):
    found = times(recorded(eeg(240, [(130, 155), (167, 195)])), general)
    assert found == [pytest.approx((130, 195), abs=6)]


@pytest.mark.parametrize(
    ("bands", "seconds", "rhythmic"),
    [([5], 3, [132, 133, 134, 135]), ([5], 2, []), (range(15), 10, [])],
    ids=["a peak that lasts", "a brief one", "every band alike"],
)
def test_a_rhythm_is_one_narrow_band_that_stands_out_for_three_seconds(bands, seconds, rhythmic):
    inputs = np.zeros((150, 2, 3, FEATURES), np.float32)
    inputs[130 : 130 + seconds, 1, :, list(bands)] = 1
    watch, blocks = RhythmWatch(GENERAL, 2), np.split(inputs.reshape(150, 2, -1), [131, 132])
    assert np.flatnonzero(np.concatenate(list(map(watch.rhythmic, blocks)))).tolist() == rhythmic


def test_without_a_rhythm_only_a_very_high_score_begins_a_candidate():
    logits = np.array([-5, 1, 4, 1.0])
    lowered = held_back(logits, np.array([False, False, False, True]), GENERAL)
    assert lowered.tolist() == pytest.approx([-5, -1.2, 1, 1])
