import numpy as np
import pytest

from ictoscope.errors import IctoscopeError
from ictoscope.findings.fields import GRID, seen_from_above, voltage_map
from ictoscope.recording.filters import Filters
from ictoscope.recording.traces import NO_FILTERS
from support.builders import ELECTRODES, sine
from support.fields import BANANA, CHB_MIT, PEAK_S, against, dipole, field_of, record

SLOW = Filters(0.5, None, None)  # it takes 0.2 % from 8 Hz
SOURCE, MOMENT = np.array((-0.45, 0.3, 0.25)), (18, -12, -10)  # left frontal, and negative outwards
FIELD = field_of(SOURCE, MOMENT)

_ACROSS = (np.arange(GRID) + 0.5) * 2 / GRID - 1
RIGHT, FRONT = np.meshgrid(_ACROSS, -_ACROSS)
RADIUS = np.hypot(RIGHT, FRONT)
_OUT = np.sin(RADIUS * np.pi / 2) / RADIUS
POINTS = np.dstack([RIGHT * _OUT, FRONT * _OUT, np.cos(RADIUS * np.pi / 2)])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.edf"


def averaged(field, names=ELECTRODES):
    return {name: field[name] - np.mean([field[each] for each in names]) for name in names}


def test_the_nose_is_up_and_the_left_on_the_left():
    expected = np.array([(0, 0), (-0.8, 0), (0.4, 0), (0, 0.8), (0, -0.4)])
    assert seen_from_above(["Cz", "T7", "C4", "Fpz", "Pz"]) == pytest.approx(expected, abs=1e-3)


def test_a_dipole_at_the_centre_is_mapped_as_a_cosine(path):
    moment = np.array((30, 20, 10))
    field = field_of((0, 0, 0), moment, ELECTRODES)
    found = voltage_map(record(path, field, against("Ref")), PEAK_S, SLOW)
    expected = 3 * POINTS @ moment - np.mean([*field.values()])
    assert found.grid[RADIUS < 0.99] == pytest.approx(expected[RADIUS < 0.99], abs=0.6)
    assert np.isnan(found.grid[RADIUS > 1]).all()


@pytest.mark.parametrize(
    "pairs", [against("A2"), against("Cz"), [*BANANA, ("C3", "Cz"), ("Cz", "C4")]]
)
def test_a_shallow_dipole_peaks_over_its_source_under_any_reference(path, pairs):
    found = voltage_map(record(path, FIELD, pairs), PEAK_S + 0.001, SLOW)
    assert (found.time_s, found.left_out, found.in_microvolts) == (PEAK_S, (), True)
    assert found.voltages == pytest.approx(averaged(FIELD), abs=0.6)
    peak = POINTS.reshape(-1, 3)[np.nanargmin(found.grid)]
    assert np.degrees(np.arccos(peak @ SOURCE / np.linalg.norm(SOURCE))) < 12
    true = dipole(POINTS, SOURCE, MOMENT)
    assert np.corrcoef(found.grid[RADIUS < 0.8], true[RADIUS < 0.8])[0, 1] > 0.99


def test_the_display_filters_act_and_offsets_do_not(path):
    plain = voltage_map(record(path, FIELD, against("A2")), PEAK_S, Filters(8, 200, None))
    assert plain.filters == Filters(8, None, None)
    expected = {name: value / np.sqrt(2) for name, value in averaged(FIELD).items()}
    assert plain.voltages == pytest.approx(expected, abs=0.3)
    offset = {"C4-A2": sine(8, FIELD["C4"], 10) + 2000}
    recording = record(path, FIELD | {"A2": 0}, against("A2"), offset)
    found = voltage_map(recording, PEAK_S, NO_FILTERS)
    assert found.voltages == pytest.approx(averaged(FIELD), abs=0.3)


def test_bad_flat_and_clipped_electrodes_are_left_out(path):
    changed = {"C4-Ref": sine(8, 900, 10), "P3-Ref": np.zeros(2560), "O2-Ref": sine(8, 9000, 10)}
    found = voltage_map(record(path, FIELD, against("Ref"), changed), PEAK_S, SLOW, ["C4"])
    assert {*found.left_out} == {"C4", "P3", "O2"}
    others = [name for name in ELECTRODES if name not in found.left_out]
    assert found.voltages == pytest.approx(averaged(FIELD, others), abs=0.6)


def test_chb_mits_chains_leave_the_vertex_blank(path):
    found = voltage_map(record(path, FIELD, CHB_MIT), PEAK_S, SLOW)
    assert found.left_out == ("Fz", "Cz", "Pz")
    assert found.voltages == pytest.approx(averaged(FIELD, [*found.voltages]), abs=0.6)
    assert np.isnan(found.grid[GRID // 2, GRID // 2])


def test_it_stops_at_the_edges_of_a_gap(path):
    recording = record(path, FIELD, against("Ref"), stamps=[*range(5), *range(20, 25)])
    assert voltage_map(recording, 4.9999, SLOW).time_s == 5 - 1 / 256
    assert voltage_map(recording, 20, NO_FILTERS).time_s == 20
    for time_s in (12, 25.5):
        with pytest.raises(IctoscopeError, match="Nothing was recorded"):
            voltage_map(recording, time_s, SLOW)


@pytest.mark.parametrize(
    ("field", "pairs", "reason"),
    [
        (FIELD, BANANA, "no voltage map: its bipolar chains"),
        (FIELD, against("Ref", ELECTRODES[:5] + ELECTRODES[11:16]), "single ring"),
        (dict.fromkeys([*ELECTRODES, "Ref"], 0), against("Ref"), "flat, clipped or disconnected"),
    ],
)
def test_where_there_is_no_map_it_says_why(path, field, pairs, reason):
    with pytest.raises(IctoscopeError, match=reason):
        voltage_map(record(path, field, pairs), PEAK_S, SLOW)
