"""FIF's first sample, split files, skips and time zone."""

from datetime import timedelta

import mne
import numpy as np
import pytest

from ictoscope.recording.base import Marker
from ictoscope.recording.formats.folders import recordings_in
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import eeg
from support.formats import SAMPLES, SIGNALS, START, make_raw, said, write_fif


@pytest.fixture
def parts(tmp_path, request):
    """A minute in three files."""
    signals, naming = eeg(60, rate_hz=500), getattr(request, "param", "neuromag")
    options = {"split_size": 2**20 + 900_000, "split_naming": naming}
    write_fif(tmp_path / "a_eeg.fif", signals, 500, [(55, "Aura")], **options)
    return signals, sorted(tmp_path.iterdir(), key=lambda path: (len(path.name), path.name))


@pytest.mark.parametrize("parts", ["neuromag", "bids"], indirect=True)
def test_a_split_file_is_one_recording(parts, tmp_path):
    signals, files = parts
    assert len(files) == 3
    assert recordings_in(tmp_path) == files[:1]
    assert f"{files[0].name} opens it whole" in said(open_recording(files[2]))
    recording = open_recording(files[0])
    assert (recording.files, recording.segments) == (tuple(files), (Span(0, 60),))
    assert (recording.annotations, recording.warnings) == ((Marker(55, 0, "Aura"),), ())
    np.testing.assert_allclose(recording.read(0, 0, 60), signals["Fp1"], atol=1e-3)


def test_a_missing_part_is_named(parts, tmp_path):
    _, (first, second, third) = parts
    second.unlink()
    assert recordings_in(tmp_path) == sorted([first, third])
    assert f"goes on in {second.name}, which is missing" in said(open_recording(first))
    later = open_recording(third)
    assert f"the part before, {second.name}, is missing" in said(later)
    assert later.clock_at(later.duration_s) == START + timedelta(seconds=60)


def test_files_that_only_look_like_parts_stay_apart(tmp_path):
    files = [write_fif(tmp_path / name, SIGNALS) for name in ("a-1.fif", "a.fif")]
    assert recordings_in(tmp_path) == files


@pytest.mark.parametrize(("text", "hours"), [("+01:00", 1), ("-0330", -3.5), ("+00:00", 0)])
def test_the_start_is_on_the_clock_of_the_place(tmp_path, text, hours):
    recording = open_recording(write_fif(tmp_path / "a.fif", SIGNALS, utc_offset=text))
    assert (recording.start - START, recording.utc_offset) == (timedelta(hours=hours),) * 2


@pytest.mark.parametrize("dated", [True, False])
def test_a_file_that_starts_late_counts_from_its_first_sample(tmp_path, dated):
    raw = make_raw(SIGNALS, notes=[(4, "Aura")]).crop(2)
    (raw if dated else raw.set_meas_date(None)).save(tmp_path / "a.fif", verbose="error")
    recording = open_recording(tmp_path / "a.fif")
    assert recording.annotations == (Marker(2, 0, "Aura"),)
    assert recording.start == (START + timedelta(seconds=2) if dated else None)


def test_a_skip_is_a_gap(tmp_path):
    raw = make_raw(SIGNALS).set_annotations(mne.Annotations([2], [1], ["BAD_ACQ_SKIP"]))
    raw.save(tmp_path / "a.fif", verbose="error")
    recording = open_recording(tmp_path / "a.fif")
    assert (recording.gaps, recording.annotations) == ((Span(2, 3),), ())
    np.testing.assert_allclose(recording.read(0, 3, 6), SAMPLES[0, 600:], atol=1e-3)


def test_a_projection_that_is_not_applied_is_told_of(tmp_path):
    raw = make_raw(SIGNALS).set_eeg_reference(projection=True, verbose="error")
    raw.save(tmp_path / "a.fif", verbose="error")
    assert "were not applied" in said(open_recording(tmp_path / "a.fif"))
