"""Montages against their closed forms, and what a detector is given."""

from itertools import pairwise

import numpy as np
import pytest

from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.errors import ModelError
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.montages.derivation import (
    as_recorded,
    default_montage,
    derive,
)
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.montages.montage import (
    standard_montages,
)
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.page import make_rows
from support.builders import ELECTRODES, write_edf


def chained(text):
    chains = [chain.split() for chain in text.split("/")]
    return [f"{a}-{b}" for chain in chains for a, b in pairwise(chain)]


LONGITUDINAL = chained("Fp1 F7 T7 P7 O1/Fp2 F8 T8 P8 O2/Fp1 F3 C3 P3 O1/Fp2 F4 C4 P4 O2/Fz Cz Pz")
ORDER = ["F7", "T7", "P7", "Fp1", "F3", "C3", "P3", "O1", "Fz", "Cz", "Pz"]
ORDER += ["Fp2", "F4", "C4", "P4", "O2", "F8", "T8", "P8"]
EXPECTED = {
    "Longitudinal bipolar": LONGITUDINAL,
    "Transverse bipolar": chained(
        "F7 Fp1 Fp2 F8/F7 F3 Fz F4 F8/T7 C3 Cz C4 T8/P7 P3 Pz P4 P8/P7 O1 O2 P8"
    ),
    "Same-side ear": [f"{e}-A{1 if n < 11 else 2}" for n, e in enumerate(ORDER)],
    "Cz reference": [f"{e}-Cz" for e in ORDER if e != "Cz"],
    "Average reference": [f"{e}-Avg" for e in ORDER],
}
MONTAGES = {montage.name: montage for montage in standard_montages()}
POTENTIALS = dict(
    zip(
        [*ELECTRODES, "A1", "A2", "Ref"],
        np.random.default_rng(0).integers(-500, 500, (22, 16)),
        strict=True,
    )
)
POTENTIALS["Avg"] = np.mean([POTENTIALS[electrode] for electrode in ELECTRODES], axis=0)
REFERENTIAL = [f"{electrode}-Ref" for electrode in [*ELECTRODES, "A1", "A2"]]


def difference(name):
    first, second = name.split("-")
    return POTENTIALS[first] - POTENTIALS[second]


def identified(*labels):
    return identify([Channel(label, 256, "µV") for label in labels])


@pytest.fixture
def stored(tmp_path):
    def make(names, extra=()):
        signals = [*((name, difference(name)) for name in names), *extra]
        return open_recording(write_edf(tmp_path / "a.edf", signals, 16))

    return make


def drawn(recording, montage, bad=()):
    derivations = derive(MONTAGES[montage], recording.channels, bad)
    samples = Mixer(recording, derivations).read(0, 16, 0, 16)
    return {d.name: row for d, row in zip(derivations, samples, strict=True) if d.terms}


def test_depth_contacts_are_not_taken_for_scalp_electrodes():
    channels = identified(*(f"{shaft}{n}" for shaft in "ACFOPT" for n in range(1, 9)))
    assert default_montage(channels) is None
    assert [(c.name, c.kind) for c in channels] == [(c.label, Kind.EEG) for c in channels]


def test_scalp_channels_have_a_side_and_depth_contacts_have_none(stored):
    def sides(*labels):
        recording = stored([], [(label, np.ones(16)) for label in labels])
        return [row.side for row in make_rows(recording, None, 7, {})]

    assert sides("C3", "C4", "Cz") == ["left", "right", None]
    assert sides(*(f"C{number}" for number in range(1, 9))) == [None] * 8


def test_a_montage_is_spelt_as_the_file_spells_it():
    assert as_the_file_spells("T7-P7", identified("EEG T3-REF", "EEG T5-REF")) == "T3-T5"
    assert as_the_file_spells("T7-P7", identified("T7", "P7")) == "T7-P7"


@pytest.mark.parametrize("montage", EXPECTED)
@pytest.mark.parametrize(
    "names",
    [
        REFERENTIAL,
        [f"{electrode}-Cz" for electrode in [*ELECTRODES, "A1", "A2"] if electrode != "Cz"],
        [*LONGITUDINAL, "P7-T7", "C3-Cz", "Cz-C4", "A1-T7", "T8-A2"],
        [f"Ref-{electrode}" for electrode in [*ELECTRODES, "A1", "A2"]],
    ],
    ids=["referential", "against Cz", "bipolar", "reference first"],
)
def test_each_montage_gives_its_closed_form(stored, names, montage):
    rows = drawn(stored(names), montage)
    assert list(rows) == EXPECTED[montage]
    np.testing.assert_allclose(list(rows.values()), list(map(difference, rows)), atol=1e-3)


def test_what_no_path_joins_is_never_made_up(stored):
    recording = stored(LONGITUDINAL)
    assert list(drawn(recording, "Transverse bipolar")) == [
        "F7-Fp1", "Fp2-F8", "F7-F3", "F4-F8", "T7-C3", "C4-T8", "P7-P3", "P4-P8", "P7-O1", "O2-P8",
    ]  # fmt: skip
    assert not drawn(recording, "Same-side ear")
    assert not drawn(recording, "Average reference")


def test_one_side_of_the_head_is_no_average(stored):
    assert not drawn(stored(EXPECTED["Same-side ear"]), "Average reference")


def test_mastoids_stand_in_for_ears(stored):
    mastoids = [("M1", difference("A1-Ref")), ("M2", difference("A2-Ref"))]
    rows = drawn(stored(REFERENTIAL[:-2], mastoids), "Same-side ear")
    np.testing.assert_allclose(rows["C4-M2"], difference("C4-A2"), atol=1e-3)


def test_bad_channels_ears_and_ecg_stay_out_of_the_average(stored):
    rows = drawn(stored(REFERENTIAL, [("ECG", np.full(16, 900))]), "Average reference", {"F7"})
    average = np.mean([POTENTIALS[e] for e in ELECTRODES if e != "F7"], axis=0)
    for electrode in ("C3", "F7"):
        expected = POTENTIALS[electrode] - average
        np.testing.assert_allclose(rows[f"{electrode}-Avg"], expected, atol=1e-3)


def test_channels_in_different_units_are_never_subtracted():
    channels = identify([Channel(e, 256, "" if e == "F7" else "µV") for e in ELECTRODES])
    derivations = derive(MONTAGES["Longitudinal bipolar"], channels)
    assert [each.name for each in derivations if not each.terms] == ["Fp1-F7", "F7-T7"]


def test_under_half_of_the_default_montage_opens_as_recorded():
    assert default_montage(identified(*LONGITUDINAL[:9])).name == "Longitudinal bipolar"
    assert default_montage(identified(*LONGITUDINAL[:8])) is None


def test_a_spacer_is_hidden_and_begins_a_chain():
    derivations = as_recorded(identified("Fp1-F7", "-", "Fp2-F8"))
    assert [(each.name, each.chain) for each in derivations] == [("Fp1-F7", 0), ("Fp2-F8", 1)]


def test_a_detector_sees_the_longitudinal_channels_less_those_with_a_bad_input(stored):
    names = [each.name for each in eeg_channels(stored(REFERENTIAL), {"F7"})]
    assert names == [*LONGITUDINAL[2:], "T7-A1", "T8-A2"]


def test_copies_spacers_and_ecg_stay_out_of_detection_and_namesakes_stay_in(stored):
    other = difference("C3-C4")
    recording = stored(
        ["T7-P7", "P7-T7", "T7-P7"], [("T7-P7", other), ("-", other), ("ECG", other)]
    )
    assert [each.sources for each in eeg_channels(recording)] == [[0], [3]]


def test_channels_too_slow_to_be_eeg_are_left_out(tmp_path):
    signals = [("X", np.ones(2)), ("X", np.ones(2)), ("Y", np.ones(400))]
    recording = open_recording(write_edf(tmp_path / "a.edf", signals, [0.1, 0.1, 20], record_s=10))
    assert [each.name for each in eeg_channels(recording)] == ["Y"]


def test_a_recording_with_nothing_to_analyse_says_why(stored):
    with pytest.raises(ModelError, match="no EEG channel to analyse"):
        eeg_channels(stored([], [("ECG", np.ones(16))]))
    with pytest.raises(ModelError, match="not marked bad"):
        eeg_channels(stored(["C3-C4"]), {"C3-C4"})
