"""Persyst's layouts as its exporters write them."""

from datetime import timedelta

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import Identity
from ictoscope.span import Span
from support.formats import (
    SAMPLES,
    SIGNALS,
    START,
    said,
    write_persyst,
)


@pytest.fixture
def made(tmp_path):
    def make(changes, **options):
        def edit(text):
            for old, new in changes.items():
                assert old in text
                text = text.replace(old, new)
            return text

        return write_persyst(tmp_path / "a.lay", SIGNALS, edit=edit, **options)

    return make


def test_channels_go_by_their_numbers_and_not_by_their_order(made):
    recording = open_recording(
        made({"FP1-Ref=1\nT3-Ref=2": "T3-Ref=2\nFP1-Ref=1", "CZ-Ref=3": "O2=7"})
    )
    assert [channel.name for channel in recording.channels] == ["Fp1", "T7", "Channel 3"]
    assert "no name for Channel 3. No samples are stored for O2." in said(recording)


def test_a_header_in_the_data_file_is_skipped_and_wide_samples_are_read(made):
    file = made({"HeaderLength=0": "HeaderLength=10", "DataType=0": "DataType=7"})
    file.with_suffix(".dat").write_bytes(
        bytes(10) + np.round(SAMPLES.T * 10).astype("<i4").tobytes()
    )
    np.testing.assert_allclose(open_recording(file).read(1, 0, 6), SAMPLES[1], atol=0.06)


def test_the_data_file_is_found_by_a_windows_path_in_capitals(made):
    recording = open_recording(made({"File=a.dat": r"File=D:\EEG\A.DAT"}))
    assert (recording.duration_s, recording.warnings) == (6, ())


@pytest.mark.parametrize(
    "day", ["2021/03/17", "03/17/2021", "03/17/21", "17-03-2021", "17.03.2021"]
)
def test_the_date_is_read_in_each_spelling(made, day):
    assert open_recording(made({"2021.03.17": day, "=09:41": "=9:41"})).start == START


def test_a_layout_with_no_patient_opens_with_no_start(made):
    recording = open_recording(made({"[Patient]": "[Other]"}))
    assert (recording.start, recording.identity) == (None, Identity())


def test_a_layout_made_from_an_edf_file_has_its_names_elsewhere(made):
    copied = "FullName=Ana_Silva\nComments1=4711 F 02-MAY-1951 Ana_Costa"
    identity = open_recording(made({"First=José\nLast=Müller": copied})).identity
    assert (identity.name, identity.others[-2:]) == ("Ana Silva", ("Ana Costa", "4711"))


def test_the_first_stamp_gives_the_fraction_of_the_start_or_a_warning(made):
    assert open_recording(made({"0=34867": "0=34867.25"})).start == START + timedelta(seconds=0.25)
    assert "09:41:07 was taken, and not 10:00:00" in said(
        open_recording(made({"0=34867": "0=36000"}))
    )


def test_stamps_that_begin_again_at_midnight_give_the_pause(made):
    changes = {"09:41:07": "23:59:50", "400=34899": "400=22", "0=34867": "0=86390"}
    assert open_recording(made(changes, pause=(2, 30))).gaps == (Span(2, 32),)


def test_a_comment_keeps_its_commas_and_one_with_no_time_is_counted(made):
    recording = open_recording(
        made({"[Comments]": "[Comments]\nsoon,0,0,0,Lost"}, notes=[(1, "a, b=c")])
    )
    assert recording.annotations == (Marker(1, 0, "a, b=c"),)
    assert "1 comment with no readable time" in said(recording)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [("Interleaved", "EDF90", "only points to a.dat"), ("DataType=0", "DataType=4", "not 16-bit"),
     ("Calibration=0.1", "Calibration=", "no usable Calibration"),
     ("WaveformCount=3", "WaveformCount=1e9", "limit is 1,024")],
)  # fmt: skip
def test_what_cannot_be_read_is_refused_with_its_cause(made, old, new, reason):
    with pytest.raises(RecordingError, match=reason):
        open_recording(made({old: new}))
