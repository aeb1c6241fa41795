from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause, names, write_text
from ictoscope.files.names import objection_to, safe_name, unlimited
from ictoscope.recording.formats.opening import open_recording
from support.builders import eeg, write_edf


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(names, "ON_WINDOWS", True)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Łukasz’s [2] 50%", "Łukasz’s [2] 50%"),
        ('12/34: "a"?', "12-34- -a--"),
        ("../up", "-up"),
        ("Dr. B. ", "Dr. B"),
        ("con", "_con"),
        ("COM1.edf", "_COM1.edf"),
        ("Connor", "Connor"),
        ("...", "unnamed"),
        ("é" * 300, "é" * 100),
    ],
)
def test_a_name_keeps_all_that_windows_allows(text, name):
    assert safe_name(text) == name


def test_names_that_differ_only_in_case_are_kept_apart():
    assert safe_name("ab", ["AB", "Ab-2"]) == "ab-3"


@given(text=st.text(st.sampled_from('nul .:*\\/"\n\ud800'), max_size=6))
def test_any_text_gives_a_name_that_windows_takes(on_windows, text):
    path = PureWindowsPath("C:/ward", safe_name(text))
    assert (len(path.parts), objection_to(path)) == (3, "")


@pytest.mark.parametrize(
    ("name", "why"),
    [("at 10:30.csv", "no ':'"), ("nul.csv", "NUL for a device"), ("ward./a.csv", "ends in a dot")],
)
def test_what_windows_would_write_elsewhere_is_refused(on_windows, tmp_path, name, why):
    with pytest.raises(IctoscopeError, match=why):
        write_text(tmp_path / name, "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", [r"C:\a\..\b.csv", r"\\server\eeg$\b.csv", r"\\?\C:\b", "C:b"])
def test_drives_and_shares_are_no_names(on_windows, path):
    assert not objection_to(PureWindowsPath(path))


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("C:/a/../b.edf", r"\\?\C:\b.edf"),
        (r"\\server\eeg\b.edf", r"\\?\UNC\server\eeg\b.edf"),
        (r"\\?\C:\b.edf", r"\\?\C:\b.edf"),
    ],
)
def test_a_path_has_a_form_with_no_limit(path, expected):
    assert unlimited(path) == expected


def test_a_path_that_just_fits_is_written_though_its_draft_is_longer(tmp_path):
    path = tmp_path / ("f" * (246 - len(str(tmp_path)))) / "a_marks.csv"
    assert len(str(path)) == 259
    write_text(path, "whole")
    assert path.read_text() == "whole"


def test_a_recording_opens_past_the_usual_limit(tmp_path):
    folder = tmp_path / ("f" * 150) / ("g" * 150)
    write_edf(names.reachable(folder / "a.edf"), eeg(2))
    assert open_recording(folder / "a.edf").duration_s == 2


def test_a_path_that_is_too_long_is_not_called_missing(on_windows):
    assert "259 characters" in cause(FileNotFoundError(2, "No such file", "C:/" + "f/" * 140))
    assert cause(FileNotFoundError(2, "No such file", "C:/f")) == "no such file or directory"
