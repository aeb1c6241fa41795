"""Every channel that may be brain is analysed, or is named with the reason."""

import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ictoscope
from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.omissions import omissions
from ictoscope.recording.channel import Channel
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.montages.coverage import all_derivations
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.montages.montage import standard_montages
from ictoscope.recording.page import make_rows
from support.builders import ELECTRODES, eeg, write_edf
from support.focal_builders import focal_eeg


def shafts(*names, count=8):
    return [f"{name}{number}" for name in names for number in range(1, count + 1)]


FEW = ["Fz", "Cz", "C3", "C4", "F7", "F8", "T3", "T4"]
NO_F7_T5 = [{"T7": "T3"}.get(e, e) for e in ELECTRODES if e not in ("F7", "P7")]
CAP = sorted({*ELECTRODES, *shafts("F", "P"), *shafts("FC", "C", "CP", count=6), "Oz", "FT9"})


@pytest.mark.parametrize(
    ("labels", "seizing", "bad", "place"),
    [
        (shafts("LA", "LH", "RA", count=4) + FEW, ["LH1", "LH2", "LH3"], [], "side unclear"),
        (shafts("B", "TP", "F"), ["B1", "B2", "B3"], [], "side unclear"),
        (shafts("B", "TP", "F"), ["F3", "F4"], [], "side unclear"),
        (NO_F7_T5, ["T3"], [], "left temporal"),
        (ELECTRODES, ["T8"], ["F8", "P8"], "right temporal"),
        ([*ELECTRODES, "T1", "T2"], ["T2"], [], "right temporal"),
        ([*ELECTRODES, "LTemp"], ["LTemp"], [], "side unclear"),
        (CAP, ["CP5"], [], "left central"),
        (ELECTRODES + shafts("G", count=64), ["G40"], [], "side unclear"),
    ],
)
def test_a_seizure_beyond_the_montage_is_found(tmp_path, labels, seizing, bad, place):
    recording = ictoscope.open_recording(write_edf(tmp_path / "a.edf", focal_eeg(labels, seizing)))
    found = ictoscope.detect(recording, bad_channels=bad)
    (event,) = found.events
    assert (event.onset_s, event.span.end_s) == pytest.approx((35, 60), abs=4)
    assert Describer(recording, bad).describe(event.span).place == place
    assert found.warnings == (("Not analysed: F8 and P8 (marked bad).",) if bad else ())


def test_eeg_at_another_rate_is_analysed_unless_it_is_too_slow(tmp_path):
    signals = eeg(80) | focal_eeg(["T1"], ["T1"], rate_hz=64) | {"T2": np.arange(320) % 7}
    found = ictoscope.detect(write_edf(tmp_path / "a.edf", signals, [*[256] * 19, 64, 4]))
    assert [event.channels for event in found.events] == [("T1",)]
    assert found.warnings == ("Not analysed: T2 (sampled below 8 Hz).",)


def test_eeg_in_another_unit_is_analysed_or_named(tmp_path):
    path = write_edf(tmp_path / "a.edf", focal_eeg(ELECTRODES, ["Fp1"]))
    path.write_bytes(path.read_bytes().replace(b"uV      ", b"        ", 1))
    assert [event.channels for event in ictoscope.detect(path).events] == [("Fp1",)]
    warnings = ictoscope.detect(path, "wavelet-svm").warnings
    assert warnings == ("Not analysed: Fp1 (wavelet-svm needs amplitudes in µV).",)


def test_further_derivations_are_differences_of_neighbours(tmp_path):
    signals = eeg(2, electrodes=[*ELECTRODES, "T1", "LA1", "LA2", "LA3", "LA4"])
    recording = ictoscope.open_recording(write_edf(tmp_path / "a.edf", signals))
    further = eeg_channels(recording, {"LA3"})[18:]
    assert [each.name for each in further] == ["F7-T1", "T1-T7", "LA1-LA2", "LA2-LA4"]
    expected = [np.subtract(*(signals[e] for e in each.name.split("-"))) for each in further]
    np.testing.assert_allclose(Mixer(recording, further).read(0, 256, 0, 512), expected, atol=0.11)


def test_calm_contacts_change_nothing_of_a_seizure_on_the_scalp(tmp_path):
    scalp, deep = focal_eeg(ELECTRODES, ["T7"]), eeg(80, electrodes=shafts("G", count=64), seed=5)
    alone, beside = (
        ictoscope.detect(write_edf(tmp_path / f"{len(signals)}.edf", signals)).scores.overall
        for signals in (scalp, scalp | deep)
    )
    np.testing.assert_allclose(beside[38:57], alone[38:57], atol=1e-4)


def test_a_depth_study_has_bipolar_rows_without_sides(tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(2, electrodes=[*shafts("TP", count=4), "C3"]))
    longitudinal = standard_montages()[0]
    rows = make_rows(ictoscope.open_recording(path), longitudinal, 7, {})
    assert [(row.label, row.side) for row in rows] == [
        ("TP1-TP2", None), ("TP2-TP3", None), ("TP3-TP4", None), ("C3", "left"),
    ]  # fmt: skip


@given(st.data())
def test_each_channel_is_either_analysed_or_named(data):
    pool = [*CAP, *shafts("LA", "X"), "A1", "T1", "ECG", "F7-T7", "C3-A2", "LA1-LA2", "Ref-F9"]
    labels = data.draw(st.lists(st.sampled_from(pool), max_size=25))
    labels += data.draw(st.sampled_from([[], ELECTRODES]))
    kinds = st.sampled_from([(256, "µV")] * 6 + [(128, "µV"), (256, ""), (256, None), (2, "µV")])
    channels = identify([Channel(label, *data.draw(kinds)) for label in labels])
    bad = {channel.name for channel in channels[:: data.draw(st.integers(3, 30))]}
    derivations = all_derivations(channels, bad, {})
    analysed = {source for each in derivations for source in each.sources}
    named = [each.channel for each in omissions(channels, bad, {})]
    assert sorted([*analysed, *named]) == list(range(len(labels)))
    assert len({each.name for each in derivations}) == len(derivations)


def test_only_what_may_be_brain_is_a_warning_but_all_is_listed(tmp_path, cli):
    path = write_edf(tmp_path / "a.edf", eeg(20, electrodes=[*ELECTRODES, "ECG", "X1"]))
    spare = "taken for a spare input of the recorder, which is a guess"
    warning = f"Not analysed: X1 ({spare})."
    described = json.loads(cli("info", "--json", path)[1])
    assert [each["not_analysed"] for each in described["channels"][-3:]] == [None, "not EEG", spare]
    assert described["warnings"] == [warning]
    messages = cli("detect", path, "--out", tmp_path)[2]
    assert messages.count(warning) == 1
    assert "ECG" not in messages


def test_a_pooling_detector_names_what_it_does_not_take(tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(20, electrodes=[*ELECTRODES, "T1"]))
    (warning,) = ictoscope.detect(path, "band-lda").warnings
    assert warning.startswith("Not analysed: T1 (band-lda takes only")


@pytest.mark.parametrize(
    ("earlier", "added"), [(ELECTRODES, ["T1", "T2"]), (shafts("F"), shafts("B", count=4))]
)
def test_an_earlier_model_file_is_given_what_it_was_given_then(tmp_path, earlier, added):
    ictoscope.load_model().save(tmp_path / "new.ictomodel")
    old = tmp_path / "old.ictomodel"
    with zipfile.ZipFile(tmp_path / "new.ictomodel") as source, zipfile.ZipFile(old, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'"further_channels"', b'"unused"'))
    signals = focal_eeg(earlier, ["F3"])
    alone = ictoscope.detect(write_edf(tmp_path / "a.edf", signals), old)
    more = signals | eeg(80, electrodes=added, seed=1)
    beside = ictoscope.detect(write_edf(tmp_path / "b.edf", more), old)
    assert len(beside.scores.track_names) == {19: 18, 8: 8}[len(earlier)]
    np.testing.assert_array_equal(beside.scores.tracks, alone.scores.tracks)
    assert all(label in beside.warnings[0] for label in added)


def test_a_tense_scalp_beside_quiet_contacts_is_not_taken_for_disconnected(tmp_path):
    signals = eeg(20, electrodes=ELECTRODES + shafts("G", count=40))
    for seed, name in enumerate([*ELECTRODES, "G7"]):
        signals[name] += np.random.default_rng(seed).normal(0, 300, len(signals[name]))
    warnings = ictoscope.detect(write_edf(tmp_path / "a.edf", signals)).warnings
    assert [text[:19] for text in warnings if "disconnected" in text] == ["G7 was disconnected"]
