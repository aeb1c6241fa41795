"""Channels that are named, stored or present differently in the files of a stay."""

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.recording.filters import Filters
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.derivation import as_recorded, derive
from ictoscope.recording.montages.montage import AVERAGE, Montage, standard_montages
from ictoscope.recording.traces import NO_FILTERS, read_traces, unrecorded
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, sine
from support.stays import between, write_file

MILLIVOLTS = {"unit": "mV", "physical_min": -3.2, "physical_max": 3.2}


@pytest.fixture
def joined(tmp_path):
    def join(*files):
        """Each is its start, its signals, and perhaps more options."""
        return open_recording(
            [
                write_file(tmp_path / f"{at_s}.edf", signals, at_s, **dict(*more))
                for at_s, signals, *more in files
            ]
        )

    return join


def test_channels_match_whatever_their_order_spelling_rate_and_unit(joined):
    slow = {"EEG T3-REF": sine(3, 50, 4, 128), "CZ": sine(5, 20, 4, 128)}
    stay = joined(
        (0, slow, {"rate_hz": 128}),
        (4, {"Cz": sine(5, 20, 4), "T7": sine(3, 50, 4)}, {"fields": MILLIVOLTS}),
    )
    assert [(c.name, c.rate_hz, c.unit) for c in stay.channels] == [
        ("T7", 256, "µV"),
        ("Cz", 256, "µV"),
    ]
    for channel, wave in enumerate([sine(3, 50, 8), sine(5, 20, 8)]):
        error = np.abs(stay.read(channel, 0, 8) - wave)
        assert np.delete(error, np.r_[:24, 1000:1024]).max() < 0.2  # but where it is mirrored
    assert "more slowly in 0.edf" in stay.warnings[0]


def test_a_repeated_label_keeps_its_place_and_counts_are_not_taken_for_microvolts(joined):
    twice = [("Cz", np.full(256, 1.0)), ("Cz", np.full(256, 2.0))]
    stay = joined((0, twice), (1, twice), (2, twice[:1], {"fields": {"unit": ""}}))
    found = [stay.read(channel, 0, 3)[::256] for channel in range(len(stay.channels))]
    np.testing.assert_allclose(found, [[1, 1, np.nan], [2, 2, np.nan], [np.nan, np.nan, 1]], 1e-5)


def test_a_channel_can_be_counted_from_the_end(joined):
    both = {"Cz": np.full(256, 1.0), "Pz": np.full(256, 2.0)}
    stay = joined((0, both), (1, {"Cz": both["Cz"]}))
    np.testing.assert_allclose(stay.read(-1, 0, 2)[::256], [2, np.nan], 1e-5)


def test_an_absent_channel_has_no_trace_and_leaves_no_transient_or_mark_on_the_average(joined):
    levels = {name: np.full(30 * 256, 100.0 * n) for n, name in enumerate(ELECTRODES)}
    stay = joined(
        (0, between(levels, 0, 10)),
        (10, between(levels, 10, 20, without=["P4"])),
        (20, between(levels, 20, 30)),
    )
    assert stay.segments == (Span(0, 30),)
    assert stay.warnings == ("Not recorded in 10.edf, for 10 s: P4.",)
    montage = Montage("test", ((("P4", "O2"), ("F7", "T7"), ("Fp1", AVERAGE)),))
    rows, span = [*derive(montage, stay.channels), as_recorded(stay.channels)[-1]], Span(5, 25)

    traces = read_traces(stay, rows, span, NO_FILTERS, 10**5)
    values = [[trace.value_at(t) for t in (9.99, 10, 19.99, 20)] for trace in traces]
    expected = [[300, None, None, 300], [-100] * 4, [-900, -850, -850, -900]]
    assert values[:3] == [pytest.approx(each, abs=0.01) for each in expected]
    assert unrecorded(stay, rows, span) == [[Span(10, 20)], [], [], [Span(10, 20)]]
    for trace in read_traces(stay, rows, span, Filters(), 10**5):
        assert max(np.abs(piece.samples).max() for piece in trace.pieces) < 0.01


def test_a_montage_goes_on_when_the_reference_changes(joined):
    signals = eeg(8)
    against = {f"{name}-Cz": each - signals["Cz"] for name, each in signals.items() if name != "Cz"}
    stay = joined((0, between(signals, 0, 4)), (4, between(against, 4, 8)))
    rows = derive(standard_montages()[0], stay.channels)
    for row, trace in zip(
        rows, read_traces(stay, rows, Span(0, 8), NO_FILTERS, 10**5), strict=True
    ):
        first, second = row.name.split("-")
        drawn = np.concatenate([piece.samples for piece in trace.pieces])
        np.testing.assert_allclose(drawn, signals[first] - signals[second], atol=0.11)


def test_channels_that_come_and_go_raise_no_alarm_and_hide_no_seizure(joined):
    signals = eeg(420, [(250, 290)], rate_hz=128)
    signals = {name: each + 900 * (-1) ** n for n, (name, each) in enumerate(signals.items())}
    stay = joined(
        *(
            (start_s, between(signals, start_s, end_s, 128, without), {"rate_hz": 128})
            for start_s, end_s, without in (
                (0, 100, ["O2", "P8"]),
                (100, 170, []),
                (170, 330, ELECTRODES[:5]),
                (330, 420, []),
            )
        )
    )
    found = run_model(stay, load_model("general"))
    (event,) = found.events
    assert (event.onset_s, event.span.end_s) == pytest.approx((250, 290), abs=6)
    assert not {part for name in event.channels for part in name.split("-")} & {*ELECTRODES[:5]}
    assert not found.warnings
