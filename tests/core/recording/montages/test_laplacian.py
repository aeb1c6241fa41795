import subprocess
import sys

import numpy as np
import pytest

from ictoscope.recording.electrodes import TEN_TWENTY
from ictoscope.recording.montages import positions
from ictoscope.recording.montages.derivation import derive
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.montages.montage import Montage, standard_montages
from ictoscope.recording.montages.obstacles import obstacle
from ictoscope.recording.page import make_rows
from support.builders import ELECTRODES, sine
from support.fields import BANANA, CHB_MIT, PEAK_S, against, field_of, record

LAPLACIAN = standard_montages()[-1]
FIELD = field_of((-0.6, 0.1, 0.3), (-10, 5, 3))
PEAK = round(PEAK_S * 256)


@pytest.fixture
def laplacian(tmp_path):
    def at_peak(field, pairs, bad=(), changed=None, montage=LAPLACIAN):
        recording = record(tmp_path / "a.edf", field, pairs, changed)
        rows = [each for each in derive(montage, recording.channels, bad) if each.terms]
        values = Mixer(recording, rows).read(0, 256, PEAK, PEAK + 1)[:, 0]
        return {row.name.removesuffix("-Lap"): v for row, v in zip(rows, values, strict=True)}

    return at_peak


def test_the_positions_are_those_that_mne_gives(monkeypatch):
    read = positions.positions_of(ELECTRODES)
    monkeypatch.setattr(positions, "MNE_TABLE", "moved")
    assert [positions._positions.__wrapped__()[e] for e in ELECTRODES] == pytest.approx(read)


def test_it_needs_neither_mne_nor_scipy_to_be_imported():
    code = (
        "import sys; from ictoscope.recording.montages.positions import neighbour_weights as w;"
        "assert w('Cz', ('Fz', 'C3', 'C4', 'Pz')) and not {'mne', 'scipy'} & {*sys.modules}"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_neighbours_are_the_same_on_both_sides():
    def mirrored(name):
        return name if name[-1] == "z" else f"{name[:-1]}{int(name[-1]) - (-1) ** int(name[-1])}"

    for among in (tuple(TEN_TWENTY), tuple(TEN_TWENTY - {"O1", "O2", "Fz", "Cz", "Pz"})):
        for name in among:
            weights = positions.neighbour_weights(name, among)
            other = positions.neighbour_weights(mirrored(name), among)
            assert {mirrored(e): weight for e, weight in other.items()} == pytest.approx(weights)
            assert sum(weights.values()) == pytest.approx(1)


def test_at_the_vertex_it_is_the_electrode_minus_the_mean_of_four(laplacian):
    mean = np.mean([FIELD[name] for name in ("Fz", "Pz", "C3", "C4")])
    assert laplacian(FIELD, against("Ref"))["Cz"] == pytest.approx(FIELD["Cz"] - mean, abs=0.1)


@pytest.mark.parametrize(
    "pairs", [against("A1"), against("Cz"), [*BANANA, ("C3", "Cz"), ("Cz", "C4")]]
)
def test_it_is_the_same_under_any_reference_and_from_joined_chains(laplacian, pairs):
    expected = laplacian(FIELD, against("Ref"))
    assert len(expected) == 19
    assert laplacian(FIELD, pairs) == pytest.approx(expected, abs=0.3)


def test_it_drops_what_all_electrodes_share_and_keeps_what_one_has(laplacian):
    found = laplacian(dict.fromkeys(ELECTRODES, 80) | {"T7": 180}, against("Ref"))
    assert found.pop("T7") == pytest.approx(100, abs=0.1)
    assert {name for name, value in found.items() if abs(value) > 0.1} == {"F7", "P7", "C3"}


def test_chb_mits_chains_give_all_but_their_unjoined_midline(laplacian):
    reached = [name for name in FIELD if name[-1] != "z"]
    found = laplacian(FIELD, CHB_MIT)
    assert len(found) == 16
    assert found == pytest.approx(laplacian(FIELD, against("Ref", reached)), abs=0.3)


def test_a_bad_electrode_is_nobodys_neighbour(laplacian, tmp_path):
    found = laplacian(FIELD, against("Ref"), ["C3"], {"C3-Ref": sine(8, 2000, 10)})
    assert found.pop("C3") > 1900
    others = [name for name in ELECTRODES if name != "C3"]
    assert found == pytest.approx(laplacian(FIELD, against("Ref", others)), abs=1e-3)
    rows = make_rows(record(tmp_path / "b.edf", FIELD, against("Ref")), LAPLACIAN, 7, {}, ["C3"])
    assert [(row.label, row.side) for row in rows if row.bad] == [("C3-Lap", "left")]


def test_an_own_montage_may_use_it_unless_the_file_has_an_electrode_of_that_name(laplacian):
    own = Montage.parse("Own", "cz-lap")
    assert laplacian(FIELD, against("Ref"), montage=own).keys() == {"Cz"}
    found = laplacian(FIELD | {"LAP": 0}, against("LAP"), montage=own)
    assert found == pytest.approx({"Cz-LAP": FIELD["Cz"]}, abs=0.1)


@pytest.mark.parametrize(
    ("pairs", "bad", "reason"),
    [
        (against("Ref", ELECTRODES[:7]), [], "it has 7 electrodes at a standard place"),
        (against("Ref", [f"{s}{n}" for s in "ACF" for n in range(1, 9)]), [], "depth"),
        (BANANA, [], "bipolar chains are not joined"),
        (against("A1", ELECTRODES[:11]) + against("A2", ELECTRODES[11:]), [], "references"),
        (against("Ref"), ELECTRODES[:12], "without its bad channels"),
        (CHB_MIT, ["FT9-FT10"], "without its bad channels"),
    ],
)
def test_a_file_that_cannot_give_it_says_why(tmp_path, pairs, bad, reason):
    channels = record(tmp_path / "a.edf", FIELD, pairs).channels
    assert reason in obstacle(channels, bad)
    assert not any(each.terms for each in derive(LAPLACIAN, channels, bad))
