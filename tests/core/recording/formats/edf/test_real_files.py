"""Files from other writers, against their known values and against edfio."""

import json
import warnings
from datetime import datetime

import edfio
import numpy as np
import pytest

from ictoscope.recording.formats.opening import open_recording

MICROVOLTS = {"uv": 1, "µv": 1, "mv": 1e3, "v": 1e6}
MISREAD_BY_EDFIO = {"decimal_commas.edf"}  # it gives the stored integers


@pytest.fixture(params=["quirks", "public"])
def cases(request, real_data):
    folder = real_data / "edf" / request.param
    known = json.loads((folder / "expected.json").read_bytes())
    return {folder / name: facts for name, facts in known.items()}


def assert_holds(actual, expected, where):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(actual[key], value, f"{where}: {key}")
    elif isinstance(expected, list):
        assert len(actual) == len(expected), where
        for ours, theirs in zip(actual, expected, strict=True):
            assert_holds(ours, theirs, where)
    elif isinstance(expected, int | float):
        assert actual == pytest.approx(expected, rel=1e-5, abs=2e-3), where
    else:
        assert actual == expected, where


def comparable(facts):
    notes = sorted(facts["annotations"], key=lambda n: (round(n["onset_s"], 3), n["text"]))
    start = facts["start"] and datetime.fromisoformat(facts["start"]).isoformat()
    others = {key: facts[key] for key in ("duration_s", "gaps", "channels")}
    return others | {"annotations": notes, "start": start}


def test_every_file_gives_its_known_values(cases, cli):
    lines = cli("info", "--json", *cases)[1].splitlines()
    for (path, expected), actual in zip(cases.items(), map(json.loads, lines), strict=True):
        if expected["outcome"] == "refuse":
            assert path.name in actual["error"]
        else:
            assert_holds(comparable(actual), comparable(expected), path.name)
            assert actual["warnings"] or expected["outcome"] == "open", path.name


def signals_by_edfio(path):
    read = edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf
    with warnings.catch_warnings(action="ignore"):
        try:
            signals = read(path, header_encoding="latin-1").signals
            return [(signal.physical_dimension.lower(), signal.data) for signal in signals]
        except ValueError:
            return []


def test_every_sample_in_microvolts_agrees_with_edfio(cases):
    compared = set()
    for path, facts in cases.items():
        if facts["outcome"] == "refuse" or path.name in MISREAD_BY_EDFIO:
            continue
        recording = open_recording(path)
        for index, (unit, theirs) in enumerate(signals_by_edfio(path)):
            channel = recording.channels[index]
            if unit in MICROVOLTS and channel.in_microvolts:
                ours = [recording.read(index, s.start_s, s.end_s) for s in recording.segments]
                np.testing.assert_allclose(
                    np.concatenate(ours),
                    theirs * MICROVOLTS[unit],
                    rtol=3e-7,
                    atol=channel.resolution / 1000,
                    err_msg=path.name,
                )
                compared.add(path)
    assert len(compared) > 0.7 * len(cases)
