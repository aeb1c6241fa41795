import json
from pathlib import Path

import pytest

from ictoscope_app.cli.main import make_app
from ictoscope_app.cli.wildcards import expanded
from support.builders import write_edf

NAMES = ["-x.edf", "a2.edf", "a10.edf", "[a]2.edf", "%PATH%.edf", "$HOME.edf", "~.edf"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in NAMES:
        write_edf(tmp_path / name, {"Cz": [0]}, 1)


def described(cli, *arguments):
    status, out, _ = cli("info", "--json", *arguments)
    return status, [Path(json.loads(line)["file"]).name for line in out.splitlines()]


def test_a_pattern_stands_for_its_files_in_order(cli):
    assert described(cli, "a*.edf", "?x.edf") == (0, ["a2.edf", "a10.edf", "-x.edf"])


def test_brackets_and_variables_are_letters(cli):
    assert described(cli, "--", *NAMES) == (0, NAMES)
    assert described(cli, "[a]*") == (0, ["[a]2.edf"])


def test_a_pattern_that_matches_nothing_was_not_found(cli):
    status, _, err = cli("info", "*.bdf")
    assert (status, "*.bdf was not found" in err) == (1, True)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("annotations import a1* a?.edf --rater *", "annotations import a10.edf a2.edf --rater *"),
        (
            "report --rater * --anonymize a1* --out=*",
            "report --rater * --anonymize a10.edf --out=*",
        ),
        ("view a*", "view a2.edf a10.edf"),
    ],
)
def test_the_value_of_an_option_stays_as_it_was_typed(typed, meant):
    assert expanded(make_app(typed.split()[:1]), typed.split()) == meant.split()
