"""The user's montages, as they are typed and stored."""

import json

import pytest

from ictoscope.errors import IctoscopeError
from ictoscope.recording.montages.montage import (
    Montage,
    load_montage,
    save_montage,
)


def test_a_montage_is_saved_and_loaded_whole(tmp_path):
    montage = Montage.parse(" Témporal ", "fp1 – t3\n\n\nLA1-la2\nC3-average\nC4-avg.")
    assert montage.chains == ((("Fp1", "T7"),), (("LA1", "LA2"), ("C3", "Avg"), ("C4", "Avg")))
    save_montage(montage, tmp_path / "own.json")
    assert load_montage(tmp_path / "own.json") == montage


@pytest.mark.parametrize("line", ["Fp1", "Fp1-", "A-B-C", "T3-T7", "Avg-C3", ".-C3", "C3-\ud800"])
def test_a_bad_line_of_a_montage_is_named(line):
    with pytest.raises(IctoscopeError, match="Line 2"):
        Montage.parse("Own", f"Fp1-F7\n{line}")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 2, "chains": None}, "newer version"),
        ({"format_version": "1"}, "damaged"),
        ({"name": 3}, "damaged"),
        ({"name": " "}, "needs a name"),
        ({"name": "\ud800"}, "needs a name"),
        ({"chains": [[1]]}, "damaged"),
        ({"chains": []}, "from 1 to 1,024"),
        ({"chains": [["C3-C4"] * 1025]}, "from 1 to 1,024"),
    ],
)
def test_an_unusable_montage_file_is_named_with_its_cause(tmp_path, change, cause):
    sound = {"format_version": 1, "name": "Own", "chains": [["C3-C4"]]}
    (tmp_path / "own.json").write_text(json.dumps(sound | change))
    with pytest.raises(IctoscopeError, match=f"^own.json .*{cause}"):
        load_montage(tmp_path / "own.json")
