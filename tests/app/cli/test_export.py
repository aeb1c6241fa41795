"""`ictoscope export`, and the files that neither it nor `report` replaces."""

import pytest

from ictoscope.recording.formats.opening import open_recording
from support.documents import quiet
from support.report_builders import review, seizure

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.mark.parametrize(("command", "name"), [("report", "r.pdf"), ("export", "clip.edf")])
def test_nothing_is_replaced_unasked_and_a_bad_place_is_named(tmp_path, cli, command, name):
    path, out = quiet(tmp_path / "a.edf", 20), tmp_path / name
    out.write_text("mine")
    status, _, messages = cli(command, path, "--out", out)
    assert (status, out.read_text()) == (1, "mine")
    assert "--overwrite" in messages
    status, _, messages = cli(command, path, "--out", out / name)
    assert status == 1
    assert "cannot be written" in messages
    assert cli(command, path, "--out", out, "--overwrite")[0] == 0
    assert out.stat().st_size > 1000
    assert cli(command, path, "--out", tmp_path / "wrong.docx")[0] == 2


def test_export_writes_a_range_or_each_seizure_but_never_over_its_source(tmp_path, cli, written):
    path = review(quiet(tmp_path / "a.edf", 200), [seizure(10, 20), seizure(100, 15)])
    clip = open_recording(written("export", path, "--start", 90, "--end", 120, name="clip.edf"))
    assert (f"{clip.start:%T}", clip.duration_s) == ("09:42:37", 30)
    assert [(m.onset_s, m.duration_s, m.text) for m in clip.annotations] == [(10, 15, "seizure")]
    folder = written("export", path, "--seizures", "--margin", 20, name="clips")
    lengths_s = {each.name: open_recording(each).duration_s for each in folder.iterdir()}
    assert lengths_s == {"a_seizure_01.edf": 50, "a_seizure_02.edf": 55}
    status, _, messages = cli("export", path, "--out", path, "--overwrite")
    assert status == 1
    assert "never replaced" in messages


@pytest.mark.parametrize("option", [("--format", "bdf"), ("--margin", 5), ("--subject", "A")])
def test_an_option_that_has_no_effect_is_named(tmp_path, cli, option):
    path = quiet(tmp_path / "a.edf", 20)
    status, _, messages = cli("export", path, "--out", tmp_path / "b.edf", *option)
    assert status == 0
    assert option[0] in messages
