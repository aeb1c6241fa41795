"""GDF in its versions, units and rates."""

import numpy as np
import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.formats import SAMPLES, SIGNALS, said, write_gdf


@pytest.fixture
def made(tmp_path):
    return lambda **options: open_recording(write_gdf(tmp_path / "a.gdf", SIGNALS, **options))


@pytest.mark.parametrize("version", [1.25, 2.2, 2.51])
@pytest.mark.parametrize("unit", ["nV", "uV", "mV", "V"])
def test_every_version_gives_its_rate_and_microvolts(made, version, unit):
    recording = made(version=version, unit=unit, notes=[(2.5, "769")])
    assert (recording.channels[0].rate_hz, recording.duration_s) == (200, 6)
    assert recording.annotations[0].onset_s == pytest.approx(2.5)
    np.testing.assert_allclose(recording.read(0, 0, 6), SAMPLES[0], atol=0.06)


def test_a_channel_with_no_unit_is_not_taken_for_volts(made):
    recording = made(unit="")
    assert "size in µV is unknown" in said(recording)
    np.testing.assert_allclose(recording.read(0, 0, 6), SAMPLES[0], atol=0.06)


@pytest.mark.parametrize("version", [1.25, 2.2])
@pytest.mark.parametrize("event_rate_hz", [50, 1000])
def test_events_go_by_their_own_rate(made, version, event_rate_hz):
    recording = made(version=version, event_rate_hz=event_rate_hz, notes=[(5, "1")])
    assert recording.annotations[0].onset_s == 5


def test_a_new_segment_cuts(made):
    assert made(notes=[(4, str(0x7FFE))]).segments == (Span(0, 4), Span(4, 6))


def test_a_slower_channel_is_resampled_and_named(made):
    recording = made(slow=["T3"])
    assert "Resampled from a lower rate to 200 Hz: T3" in said(recording)
    for channel in (1, 2):
        found = recording.read(channel, 2.5, 4)
        np.testing.assert_allclose(found, SAMPLES[channel, 500:800], atol=0.2)


def test_events_have_the_texts_that_the_header_gives_their_codes(made):
    recording = made(version=2.51, texts=["Eyes open", "Seizure"], notes=[(1, "2"), (3, "1")])
    assert [note.text for note in recording.annotations] == ["Seizure", "Eyes open"]
    assert recording.warnings == ()
    np.testing.assert_allclose(recording.read(2, 0, 6), SAMPLES[2], atol=0.06)
