"""An event's description, on rhythms whose place, frequency and course are known."""

from itertools import pairwise

import numpy as np
import pytest

import ictoscope
from ictoscope.analysis.description.describer import Describer, is_final
from ictoscope.analysis.description.kept import KeptDescriptions
from ictoscope.analysis.description.words import Description
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.recording.demo.scalp import ELECTRODES as PLACED
from ictoscope.recording.demo.scalp import field_around
from ictoscope.recording.sides import mirrored
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, write_edf
from support.memory_recording import MemoryRecording

RATE_HZ = 128
EVENT = Span(60, 90)
TIME_S = np.arange(30 * RATE_HZ) / RATE_HZ


def wave(hz, to_hz=None, harmonics=(1,)):
    phase = 2 * np.pi * np.cumsum(np.linspace(hz, to_hz or hz, len(TIME_S))) / RATE_HZ
    return sum(size * np.sin(order * phase) for order, size in enumerate(harmonics, 1))


def around(electrode, width_deg=35):
    return field_around(electrode, width_deg=width_deg)[[PLACED.index(e) for e in ELECTRODES]]


def signals_with(added, at_s=60, seconds=100):
    """Background of 10 µV, and `added` for 30 s."""
    samples = np.array([*eeg(seconds, rate_hz=RATE_HZ).values()]) / 2
    samples[:, at_s * RATE_HZ : (at_s + 30) * RATE_HZ] += added
    return dict(zip(ELECTRODES, samples, strict=True))


def recording_of(signals, rate_hz=RATE_HZ, **more):
    channels = [Channel(label, rate_hz, MICROVOLTS) for label in signals]
    return MemoryRecording([*signals.values()], rate_hz, channels=channels, **more)


def described(signals, span=EVENT, bad=()):
    return Describer(recording_of(signals), bad).describe(span)


def muscle(electrode):
    noise = np.fft.rfft(np.random.default_rng(1).normal(0, 120, (len(ELECTRODES), len(TIME_S))))
    shape = np.minimum(np.fft.rfftfreq(len(TIME_S), 1 / RATE_HZ) / 20, 1) ** 2
    return around(electrode) * np.fft.irfft(noise * shape)


def blinks(each_s):
    lids = np.exp(-0.5 * ((TIME_S % each_s - each_s / 2) / 0.07) ** 2)
    return 200 * lids * (around("Fp1") + 0.9 * around("Fp2"))


@pytest.mark.parametrize(
    ("electrode", "hz", "words"),
    [
        ("T7", 6, "left temporal, 6 Hz theta"),
        ("F8", 2.5, "right temporal, 2.5 Hz delta"),
        ("F3", 21, "left frontal, 21 Hz beta"),
        ("C4", 38, "right central, 38 Hz gamma"),
        ("P3", 5, "left parietal, 5 Hz theta"),
        ("O2", 11, "right occipital, 11 Hz alpha"),
    ],
)
def test_a_focal_rhythm_is_named_by_its_side_lobe_and_band(electrode, hz, words):
    found = described(signals_with(60 * around(electrode) * wave(hz)))
    assert str(found) == words
    assert found.frequency_hz == pytest.approx(hz, abs=0.2)
    assert electrode in found.channels[0].split("-")


@pytest.mark.parametrize(("after_s", "size"), [(12, 1), (4, 2.5)])
def test_slowing_and_spread_are_told_and_the_side_is_that_of_the_onset(after_s, size):
    field = around("T7") + size * around("T8") * (after_s < TIME_S)
    found = described(signals_with(80 * field * wave(6.6, 2.8)))
    assert (found.place, found.bands) == ("left temporal", ("theta",))
    assert (found.frequency_hz, found.last_hz) == pytest.approx((6.2, 3), abs=0.4)
    assert found.spread_s == pytest.approx(after_s, abs=1)
    assert str(found).endswith(f"3 Hz, spreading to the right after {found.spread_s:g} s")


def test_harmonics_blinks_and_muscle_set_neither_band_nor_side():
    sharp = 40 * around("T7") * wave(6, harmonics=(1, 1.4, 0.8))
    found = described(signals_with(sharp + muscle("T8") + blinks(0.9)))
    assert str(found) == "left temporal, 6 Hz theta"


@pytest.mark.parametrize("added", [0, muscle("T8"), blinks(0.5)], ids=["calm", "muscle", "blinks"])
def test_without_a_seizure_nothing_is_claimed(added):
    assert str(described(signals_with(added))) == "side unclear, no clear rhythm"


def test_irregular_slow_activity_has_a_side_and_a_band_but_no_frequency():
    hz = np.fft.rfftfreq(len(TIME_S), 1 / RATE_HZ)
    noise = np.fft.rfft(np.random.default_rng(2).normal(0, 150, len(TIME_S)))
    found = described(signals_with(around("T8", 50) * np.fft.irfft(noise / np.hypot(1, hz / 8))))
    assert (found.side, found.frequency_hz) == ("right", None)
    assert found.rhythm == f"irregular {found.bands[0]}"


def test_a_rhythm_that_the_background_has_too_is_not_the_events():
    signals = signals_with(30 * around("T8") * wave(5))
    for own, size in zip(signals.values(), around("O1"), strict=True):
        own += 80 * size * np.sin(2 * np.pi * 10 * np.arange(len(own)) / RATE_HZ)
    assert str(described(signals)) == "right temporal, 5 Hz theta"


@pytest.mark.parametrize(
    ("at_s", "seconds", "span"),
    [(60, 100, Span(50, 90)), (60, 100, Span(70, 90)), (60, 100, Span(62, 62)),
     (1, 100, Span(1, 31)), (0, 30, Span(0, 30))],
    ids=["marked early", "marked late", "no end", "at the file's start", "no background"],
)  # fmt: skip
def test_the_onset_need_not_be_marked_exactly(at_s, seconds, span):
    signals = signals_with(60 * around("T7") * wave(6), at_s, seconds)
    assert str(described(signals, span)) == "left temporal, 6 Hz theta"


def test_a_rhythm_long_after_an_onset_on_both_sides_gives_no_side():
    signals = signals_with(90 * around("T8") * wave(5), at_s=100, seconds=130)
    unrest = eeg(40, rate_hz=RATE_HZ, seed=3)
    for label, own in signals.items():
        own[60 * RATE_HZ : 100 * RATE_HZ] += 2 * unrest[label]
    assert described(signals, Span(60, 130)).side == "unclear"
    assert described(signals, Span(100, 130)).side == "right"


def test_an_event_is_read_at_its_true_time_after_a_gap():
    signals = signals_with(60 * around("T7") * wave(6))
    stretches = [(0, 20 * RATE_HZ), (520, 80 * RATE_HZ)]
    describer = Describer(recording_of(signals, stretches=stretches))
    assert str(describer.describe(Span(560, 590))) == "left temporal, 6 Hz theta"
    assert str(describer.describe(Span(60, 90))) == "side unclear, no clear rhythm"


def test_a_slow_rate_and_bipolar_storage_give_the_same_words():
    signals = signals_with(60 * around("T8") * wave(5))
    ring = ["Fp1", "F7", "T7", "P7", "O1", "P3", "C3", "F3", "Fp1"]
    pairs = [*pairwise(ring), *pairwise(map(mirrored, ring))]
    bipolar = {f"{a}-{b}": (signals[a] - signals[b])[::2] for a, b in pairs}
    found = Describer(recording_of(bipolar, RATE_HZ // 2)).describe(EVENT)
    assert str(found) == "right temporal, 5 Hz theta"


@pytest.mark.parametrize("dead", ["T8", "F4", "C3"])
def test_a_dead_or_bad_electrode_gives_a_generalized_seizure_no_side(dead):
    signals = signals_with(200 * around("Fz", 70) * wave(3))
    assert described(signals, bad=[dead]).side in ("both", "unclear")
    assert described(signals | {dead: 0 * signals[dead]}).side in ("both", "unclear")


@pytest.mark.parametrize(
    "labels",
    [["T7"], ["Fp1", "F7", "T7", "P7", "O1", "F3", "C3", "P3", "Cz"], ["T7-A2", "T8-A1"]],
    ids=["one channel", "one side", "against the far ear"],
)
def test_a_file_that_cannot_compare_the_sides_gives_the_rhythm_alone(labels):
    signals = signals_with(60 * around("T7") * wave(6))
    found = described({label: signals[label.split("-")[0]] for label in labels})
    assert str(found) == "side unclear, 6 Hz theta"
    assert "too few scalp channels" in found.limit


def test_one_channel_on_each_side_gives_a_side_and_no_lobe():
    signals = signals_with(90 * around("C4") * wave(2.5))
    pair = {f"{a}-{b}": signals[a] - signals[b] for a, b in (("C3", "P3"), ("C4", "P4"))}
    assert str(described(pair)) == "right-sided, 2.5 Hz delta"


def test_contacts_get_no_side_from_names_that_scalp_electrodes_have_too():
    signals = signals_with(60 * around("T7", 5) * wave(6))
    contacts = [f"{shaft}{number}" for shaft in "FB" for number in range(1, 10)]
    found = described(dict(zip(contacts, signals.values(), strict=False)))
    assert str(found) == "side unclear, 6 Hz theta"
    assert {*found.channels} == {"F2-F3", "F3-F4"}


def test_a_description_is_final_once_its_samples_and_its_background_are_there():
    recording = recording_of(signals_with(0))
    assert [is_final(recording, span) for span in (Span(60, 80), Span(60, 99), Span(5, 20))] == [
        True, False, False,
    ]  # fmt: skip


def test_only_a_description_that_is_not_final_is_outdated_as_the_recording_grows():
    shorter, longer = (recording_of(signals_with(0, seconds=length)) for length in (100, 120))
    kept, final, recent = KeptDescriptions(), Span(60, 80), Span(90, 99)
    kept.add(shorter, final, Description("left"))
    kept.add(shorter, recent, Description("right"))
    assert [kept.drop_outdated(each) for each in (shorter, longer, longer)] == [False, True, False]
    assert (final in kept, recent in kept) == (True, False)
    assert kept.latest(Span(90, 110)) == Description("right")


def test_the_demos_events_are_described_as_they_were_built(demo_file):
    focal, generalized = ictoscope.detect(demo_file).events
    assert (focal.side, focal.bands) == ("left", ("theta",))
    assert focal.frequency_hz == pytest.approx(6.7, abs=0.5)  # it slows from 7.2 to 6.2 Hz
    assert (generalized.side, generalized.bands) == ("both", ("delta",))


def test_band_lda_keeps_the_bands_that_fired(demo_file):
    found = ictoscope.detect(demo_file, "band-lda").events
    generalized = next(event for event in found if event.span.overlaps(DEMO_SEIZURES[1]))
    assert generalized.side == "both"
    assert len(generalized.bands) > 2


def test_mirrored_labels_mirror_the_side_and_change_nothing_else(tmp_path):
    signals = signals_with(np.linspace(100, 250, len(TIME_S)) * around("T7") * wave(7, 4, (1, 0.4)))
    swapped = {mirrored(label): own for label, own in signals.items()}
    (left,), (right,) = (
        ictoscope.detect(write_edf(tmp_path / f"{number}.edf", own, RATE_HZ)).events
        for number, own in enumerate([signals, swapped])
    )
    assert (left.side, right.side) == ("left", "right")
    assert (left.bands, left.frequency_hz) == (right.bands, right.frequency_hz)
