"""A file whose electrodes are guessed says so wherever a side can be read off."""

import pytest

from ictoscope import detect
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.sides import GUESSED, SIDES_IN_DOUBT
from support.builders import ELECTRODES
from support.focal_builders import focal_eeg
from support.formats import SIGNALS, write_nihon_kohden
from support.report_builders import pdf_pages, review, seizure
from support.review import enter


@pytest.fixture
def named(tmp_path):
    return write_nihon_kohden(tmp_path / "A.EEG", SIGNALS)


@pytest.fixture
def guessed(tmp_path):
    path = write_nihon_kohden(tmp_path / "B.EEG", SIGNALS)
    path.with_suffix(".21E").unlink()
    return path


def test_the_window_says_so_at_once_and_goes_on_saying_it(app, guessed, named):
    assert "left and right sides, may be wrong" in app.open(guessed).message
    app.click(app.window.banner.dismiss)
    assert SIDES_IN_DOUBT in app.window.status.notes.text()

    assert app.open(named).message == ""
    assert SIDES_IN_DOUBT not in app.window.status.notes.text()


def test_guessed_names_are_corrected_in_that_recording_only(app, guessed, home):
    app.open(guessed).menu("Montage", "Kinds and electrodes")
    assert app.dialog().scope.currentText() == "this recording only"
    app.click(app.dialog().go)
    assert not (home / "channels.json").exists()


def test_after_a_correction_only_the_status_bar_says_so(app, guessed):
    app.open(guessed).menu("Montage", "Kinds and electrodes")
    enter(app, app.dialog().electrode, "F7")
    app.settle()
    assert app.bench.session.recording.channels[0].electrodes[0] == "F7"
    assert app.message == app.open(guessed).message == ""
    assert SIDES_IN_DOUBT in app.window.status.notes.text()


@pytest.mark.usefixtures("qapp")
def test_every_page_of_the_report_says_so_and_so_does_the_summary(cli, guessed, named, tmp_path):
    def pages(command, *arguments):
        out = tmp_path / "out.pdf"
        status, _, messages = cli(command, *arguments, "--out", out, "--overwrite")
        assert status == 0, messages
        return pdf_pages(out)

    first, *rest = pages("report", review(guessed, [seizure(1, 3)]), "--anonymize")
    assert first.index(SIDES_IN_DOUBT) < first.index("Confirmed seizures")
    assert all(SIDES_IN_DOUBT in page for page in rest)
    assert "the names of electrodes are guessed" in rest[-1]
    assert f"{SIDES_IN_DOUBT}: recording 1" in pages("summarize", guessed)[0]
    assert not any(SIDES_IN_DOUBT in page for page in pages("report", named))


def test_an_export_carries_the_doubt_with_it(cli, guessed, named, tmp_path):
    for path, count in ((guessed, 1), (named, 0)):
        out = tmp_path / f"{path.stem}_clip.edf"
        assert cli("export", path, "--out", out, "--start", "2.5", "--anonymize")[0] == 0
        assert [each.text for each in open_recording(out).annotations].count(GUESSED) == count


def test_a_table_of_events_gives_no_side_as_certain(cli, guessed, tmp_path):
    marked = review(guessed, [seizure(1, 3, channels=("F7-T7",))])
    assert cli("report", marked, "--out", tmp_path / "a.csv")[0] == 0
    assert "side unclear (left and right may be wrong)" in (tmp_path / "a.csv").read_text("utf-8")


def test_guessed_names_give_an_event_no_side(tmp_path):
    path = write_nihon_kohden(tmp_path / "C.EEG", focal_eeg(ELECTRODES, ["T7"], rate_hz=200))
    assert [event.side for event in detect(path).events] == ["left"]
    path.with_suffix(".21E").unlink()
    assert [event.side for event in detect(path).events] == ["unclear"]
