"""What MNE's reader of Nicolet's `.data` would drop or misread."""

from datetime import timedelta

import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.opening import open_recording
from support.formats import SIGNALS, START, said, write_nicolet


@pytest.fixture
def made(tmp_path):
    def make(old="", new="", end=""):
        head = write_nicolet(tmp_path / "a.data", SIGNALS).with_suffix(".head")
        head.write_text(head.read_text().replace(old, new) + end)
        return head.with_suffix(".data")

    return make


def test_the_start_keeps_its_fraction(made):
    assert open_recording(made("07.000", "07.250")).start == START + timedelta(seconds=0.25)


def test_the_last_name_is_whole_when_it_ends_the_header(made):
    names = "elec_names=[FP1,T3,CZ]"
    assert open_recording(made(f"{names}\n", "", names)).channels[2].name == "Cz"


def test_samples_past_the_stated_count_are_told_of(made):
    assert "counts 800 samples, but the file has 1,200" in said(
        open_recording(made("=1200", "=800"))
    )


def test_names_that_do_not_match_the_count_are_refused(made):
    with pytest.raises(RecordingError, match="counts 3 channels, and names 2"):
        open_recording(made(",CZ", ""))


def test_a_missing_header_is_named(made):
    (file := made()).with_suffix(".head").unlink()
    with pytest.raises(RecordingError, match=r"a\.head was not found"):
        open_recording(file)
