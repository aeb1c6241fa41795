"""The public API, through the examples in its manual."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import ictoscope
from support.builders import write_labelled

PAGE = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")
*EXAMPLES, PLUGIN = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(scope="module")
def patient(tmp_path_factory):
    folder = tmp_path_factory.mktemp("patient")
    write_labelled(folder / "monday.edf", 240, [(150, 180)], seed=1)
    write_labelled(folder / "tuesday.edf", 240, [(170, 200)], seed=2)
    return folder


def test_examples_in_the_manual_find_the_seizures(patient, monkeypatch):
    monkeypatch.chdir(patient)
    names = {}
    exec("\n".join(EXAMPLES), names)
    assert names["first_page"].shape == (2560,)
    assert (names["result"].event.sensitivity, names["result"].event.false_alarms) == (1, 0)
    assert names["from_raw"].trained_on.seizure_s == 30
    (note,) = names["raw"].annotations
    assert note["description"] == "candidate seizure"
    assert note["onset"] == pytest.approx(150, abs=5)


def test_manual_names_everything_that_is_public():
    for name in ictoscope.__all__:
        assert f"`{name}" in PAGE
        assert getattr(ictoscope, name).__doc__


def test_importing_the_package_loads_no_other_library():
    code = "import sys, ictoscope; print({'numpy', 'scipy', 'mne'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_another_package_adds_a_detector_through_its_entry_point(patient, tmp_path):
    (tmp_path / "line_length.py").write_text(PLUGIN)
    declared = tomllib.loads(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1])
    ((group, points),) = declared["project"]["entry-points"].items()
    installed = tmp_path / "line_length-1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Metadata-Version: 2.1\nName: line-length\nVersion: 1.0\n")
    lines = [f"[{group}]", *(f"{name} = {value}" for name, value in points.items())]
    (installed / "entry_points.txt").write_text("\n".join(lines))
    code = (
        "import ictoscope, sys\n"
        "ictoscope.train(['monday.edf'], 'line-length').save(sys.argv[1])\n"
        "found = ictoscope.detect('tuesday.edf', sys.argv[1])\n"
        "print([[event.onset_s, event.duration_s] for event in found.events])"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", code, tmp_path / "m.ictomodel"],
        cwd=patient,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
    )
    assert json.loads(output) == [[170, 30]]
    with pytest.raises(ictoscope.IctoscopeError, match="no detector 'line-length'"):
        ictoscope.load_model(tmp_path / "m.ictomodel")


def test_wrong_arguments_are_named(patient):
    monday = patient / "monday.edf"
    with pytest.raises(ictoscope.IctoscopeError, match="no channel Xy9"):
        ictoscope.detect(monday, bad_channels=["Xy9"])
    with pytest.raises(ictoscope.IctoscopeError, match="ends before it starts"):
        ictoscope.train([monday], "band-lda", seizures=[[(150, 30)]])
    with pytest.raises(TypeError, match="list of recordings"):
        ictoscope.train(monday, "band-lda")
