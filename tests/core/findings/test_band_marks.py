"""Which band is marked on which row. All the EEG is synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import gennorm

from ictoscope.analysis.training import Labelled
from ictoscope.detectors.model import load_model
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.features.gaussian import tau_by_moments
from ictoscope.findings.bands.marks import UNMARKED, RowMarker, general_discriminants, rhythms_at
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.montages.montage import standard_montages
from ictoscope.recording.page import make_rows
from ictoscope.span import Span
from support import intruders
from support.builders import eeg, write_labelled
from support.memory_recording import MemoryRecording

WHOLE = Span(0, 120)


def held(signals, rate_hz=256, **more):
    channels = [Channel(label, rate_hz, MICROVOLTS) for label in signals]
    return MemoryRecording(list(signals.values()), rate_hz, channels=channels, **more)


def with_rhythm(hz, rate_hz=256, microvolts=80, harmonics=(1, 0.6, 0.4), span=(60, 75)):
    signals, t = eeg(120, rate_hz=rate_hz), np.arange(120 * rate_hz) / rate_hz
    for order, size in enumerate(harmonics, start=1):
        wave = size * microvolts * np.sin(2 * np.pi * order * hz * t) * (order * hz < rate_hz / 2)
        signals["T7"] = signals["T7"] + wave * ((t >= span[0]) & (t < span[1]))
    return signals


def rows_of(recording, montage=0, bad=()):
    return make_rows(recording, standard_montages()[montage], 7, {}, bad)


def runs_of(recording, span=WHOLE, discriminants=None, **options):
    """Noise has a mark of two seconds now and then, so those are left out."""
    rows = rows_of(recording, **options)
    marked = RowMarker(recording, rows).marked(span, discriminants)
    runs = (run for part in marked for run in part.runs() if run.span.duration_s >= 3)
    return [(run.row.label, run.band, run.span) for run in runs]


@pytest.mark.parametrize(
    ("hz", "band", "rate_hz"),
    [
        (2.5, "delta", 256),
        (3.7, "delta", 200),
        (4.3, "theta", 64),
        (6, "theta", 500),
        (11, "alpha", 256),
        (21, "beta", 256),
        (38, "gamma", 256),
    ],
)
def test_a_rhythm_is_marked_in_its_band_alone_on_its_channels_within_a_second(hz, band, rate_hz):
    runs = runs_of(held(with_rhythm(hz, rate_hz), rate_hz))
    assert [run[:2] for run in runs] == [("F7-T7", band), ("T7-P7", band)]
    for *_, span in runs:
        assert (span.start_s, span.end_s) == pytest.approx((60, 75), abs=1)


def test_a_harmonic_larger_than_its_fundamental_marks_the_fundamentals_band():
    recording = held(with_rhythm(5, harmonics=(1, 1.4)))
    marked = RowMarker(recording, rows_of(recording)).marked(WHOLE)
    assert [r[1:] for r in rhythms_at(marked, 67)] == [("theta", pytest.approx(5, abs=0.1))] * 2


def test_a_channel_with_only_the_harmonic_of_the_others_rhythm_takes_their_band():
    signals = with_rhythm(5)
    signals["F7"] = signals["F7"] + eeg(120)["T7"] - signals["T7"]
    signals["O2"] = with_rhythm(10, harmonics=[1])["T7"]
    assert {run[:2] for run in runs_of(held(signals))} >= {("P8-O2", "theta")}


def test_one_rhythm_at_a_bands_edge_has_one_band_in_all_channels():
    signals = with_rhythm(4.15)
    signals["O2"] = with_rhythm(3.95)["T7"]
    assert {band for _, band, _ in runs_of(held(signals))} == {"theta"}


@pytest.mark.parametrize("kind", ["blinks", "muscle", "mains", "pops", "flat_channel"])
def test_artefacts_mark_next_to_nothing(kind):
    signals = intruders.intrude(eeg(120), 256, getattr(intruders, kind), 60, 80)
    runs = runs_of(held(signals))
    assert {band for _, band, _ in runs} <= {"delta"}
    assert sum(span.duration_s for *_, span in runs) < 0.05 * 18 * 20


def test_noise_is_hardly_marked():
    recording = held(eeg(120))
    (marked,) = RowMarker(recording, rows_of(recording)).marked(WHOLE)
    assert (marked.bands != UNMARKED).mean() < 0.003


def test_a_rhythm_that_is_always_there_is_background():
    assert runs_of(held(with_rhythm(10, span=(0, 120)))) == []


def test_a_rhythm_at_a_files_start_is_marked():
    assert runs_of(held(with_rhythm(6, span=(0, 15))))[0][:2] == ("F7-T7", "theta")


def test_a_channel_that_was_flat_for_most_of_the_file_does_not_stand_out_afterwards():
    signals = with_rhythm(10, span=(0, 120))
    assert runs_of(held({k: v * (np.arange(len(v)) > 70 * 256) for k, v in signals.items()})) == []


@pytest.mark.parametrize("gain", [-1, 1e-6, 1e4])
def test_gain_and_polarity_change_nothing(gain):
    signals = with_rhythm(6)
    assert runs_of(held({k: gain * v for k, v in signals.items()})) == runs_of(held(signals))


def test_a_second_is_marked_alike_on_any_page_in_any_order():
    recording = held(eeg(400, [(100, 130), (235, 250)]))
    rows = rows_of(recording)
    (whole,) = RowMarker(recording, rows).marked(Span(0, 400))
    assert (whole.bands != UNMARKED).any()
    marker = RowMarker(recording, rows)
    for start_s in (233, 95.2, 390, 115, 0):
        (page,) = marker.marked(Span(start_s, start_s + 12))
        first = round(2 * page.start_s)
        assert np.array_equal(page.bands, whole.bands[first : first + len(page.bands)])


def test_marks_keep_their_time_after_a_gap():
    recording = held(with_rhythm(6), stretches=[(0, 50 * 256), (1000.25, 70 * 256)])
    span = runs_of(recording, Span(0, 1100))[0][2]
    assert (span.start_s, span.end_s) == pytest.approx((1010.25, 1025.25), abs=1)


def test_marks_follow_the_montage_and_leave_bad_channels_out():
    recording = held(with_rhythm(6))
    assert [run[0] for run in runs_of(recording, montage=3)] == ["T7-Cz"]
    assert runs_of(recording, bad={"T7"}) == []


def test_damage_elsewhere_does_not_cost_a_page(monkeypatch):
    recording = held(with_rhythm(6))
    read = recording._read

    def damaged(segment, channels, first, stop):
        if first < 20 * 256:
            raise IctoscopeError("Damaged.")
        return read(segment, channels, first, stop)

    monkeypatch.setattr(recording, "_read", damaged)
    assert runs_of(recording, Span(60, 70))[0][:2] == ("F7-T7", "theta")


def test_refitting_learns_whether_a_patients_rhythm_is_a_seizure():
    signals, t = eeg(900), np.arange(900 * 256) / 256
    for place, name in enumerate(signals):
        signals[name] += (-1) ** place * 12 * np.sin(2 * np.pi * 6 * t) * (t % 90 < 12)
    recording, bursts = held(signals), [Span(s, s + 12) for s in range(0, 900, 90)]

    def marked_s(labelled):
        own = fit_discriminants([labelled], general_discriminants())
        return sum(run[2].duration_s for run in runs_of(recording, Span(0, 900), own))

    assert marked_s(Labelled(recording, bursts)) > 1.3 * marked_s(
        Labelled(recording, [], "", bursts)
    )


def test_a_model_file_keeps_its_overlays_and_refuses_damaged_ones(tmp_path):
    general, path = general_discriminants(), tmp_path / "own.ictomodel"
    model = replace(load_model("band-lda"), overlays=replace(general, means=general.means + 1))
    model.save(path)
    assert np.array_equal(load_model(path).overlays.means, general.means + 1)
    replace(model, overlays=replace(general, means=general.means[:3])).save(path)
    with pytest.raises(ModelError, match="damaged"):
        load_model(path)


@pytest.mark.parametrize("tau", [0.7, 1, 2, 5])
def test_tau_from_the_true_moments_is_the_true_tau(tau):
    law = gennorm(tau)
    assert tau_by_moments(law.expect(abs), law.var()) == pytest.approx(tau, rel=0.02)


def test_the_command_fits_overlays_when_asked(cli, tmp_path):
    path, out = write_labelled(tmp_path / "a.edf", 200, [(130, 160)]), tmp_path / "own.ictomodel"
    cli("train", path, "--detector", "band-lda", "--overlays", "--out", out)
    own, general = load_model(out).overlays, general_discriminants()
    assert np.array_equal(own.precision, general.precision)
    assert own.priors[1] > general.priors[1]
