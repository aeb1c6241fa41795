"""Where training and evaluation find a person's labels."""

import pytest

import ictoscope
from ictoscope.detectors.model import load_model
from ictoscope.errors import AnnotationError
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.workspace import Change, Workspace
from ictoscope.span import Span
from support.builders import write_labelled


@pytest.fixture
def path(tmp_path):
    return write_labelled(tmp_path / "a.edf", 200, [(20, 40)], electrodes=["C3", "C4"])


def marked(path, *marks, bad=()):
    with Workspace() as workspace:
        key = workspace.register(open_recording(path))
        workspace.apply(key, [Change(None, mark) for mark in marks], "AB")
        workspace.set_bad_channels(key, bad)
        return find_labels(open_recording(path), workspace)


def test_train_takes_the_workspace_before_the_events_file(cli, path, tmp_path):
    rejected = Annotation(100, 10, status=Status.REJECTED)
    found = marked(
        path, Annotation(20, 15), rejected, Annotation(150, 30, status="candidate"), bad=["C4"]
    )
    assert (found.rejected, found.unknown) == ([Span(100, 110)], [Span(150, 180)])
    assert cli("train", path, "--detector", "band-lda", "--out", tmp_path / "m.ictomodel")[0] == 0
    model = load_model(tmp_path / "m.ictomodel")
    assert model.channels == ("C3",)
    assert (model.trained_on.seizure_s, model.trained_on.background_s) == (15, 200 - 15 - 10 - 30)


def test_notes_alone_do_not_hide_the_events_file(path):
    assert marked(path, Annotation(5, kind="note")).seizures == [Span(20, 40)]


def test_rejections_alone_do_not_turn_a_listed_seizure_into_background(path):
    found = marked(path, Annotation(100, 10, status=Status.REJECTED))
    assert (found.seizures, found.unknown) == ([], [Span(20, 40)])


def test_confirming_one_seizure_does_not_turn_the_other_listed_ones_into_background(tmp_path):
    path = write_labelled(tmp_path / "a.edf", 200, [(20, 40), (120, 150)], electrodes=["C3", "C4"])
    found, warnings = marked(path, Annotation(22, 15)), []
    assert (found.seizures, found.unknown) == ([Span(22, 37)], [Span(120, 150)])
    with Workspace() as workspace:
        find_labels(open_recording(path), workspace, warnings.append)
    assert "lack 1 seizure" in warnings[0]


def test_rejected_blink_does_not_turn_the_long_event_around_it_into_background(path):
    blinks = [Annotation(start_s, 2, status=Status.REJECTED) for start_s in (25, 110)]
    found = marked(path, *blinks, Annotation(100, 60, status=Status.CANDIDATE))
    assert sorted(found.unknown) == [Span(20, 40), Span(100, 160)]


def test_detector_output_is_never_a_label(cli, path):
    events = path.with_name("a_events.tsv")
    events.unlink()
    cli("detect", path, "--out", path.parent, "--model", "band-lanes", "--threshold", "0.01")
    assert "candidate seizure" in cli("annotations", "import", path, events, "--rater", "AB")[1]
    assert marked(path) is None
    events.with_suffix(".json").unlink()
    with pytest.raises(AnnotationError, match="a detector may have made it"):
        marked(path)


def test_imported_word_that_there_is_no_seizure_is_a_label(cli, tmp_path):
    path = write_labelled(tmp_path / "a.edf", 30)
    cli("annotations", "import", path, (tmp_path / "a_events.tsv").rename(tmp_path / "b.tsv"))
    assert marked(path).seizures == []


def with_events(path, *rows):
    events = path.with_name("a_events.tsv")
    lines = (f"{row}\t200".replace(",", "\t") for row in rows)
    events.write_text("\n".join(["onset\tduration\teventType\trecordingDuration", *lines]))
    return events


@pytest.mark.parametrize("label", ["Type A", "seizure?"])
def test_label_that_is_not_understood_makes_nothing_seizure_free(cli, path, tmp_path, label):
    events = with_events(path, "0,20,bckg", f"20,20,{label}")
    for given in (None, events):
        with pytest.raises(ictoscope.IctoscopeError, match="may be one"):
            ictoscope.read_seizures(path, given)
        assert ictoscope.read_seizures(path, given, labels={label: "seizure"}) == [(20, 40)]
    with pytest.raises(ictoscope.IctoscopeError, match="may be one"):
        ictoscope.train([path], "band-lda")
    for command, *options in (["train", "--out", tmp_path / "m.ictomodel"], ["evaluate"]):
        status, _, messages = cli(command, path.parent, "--detector", "band-lda", *options)
        assert status == 1
        assert "a.edf is left out: a_events.tsv names no seizure" in messages
    status, _, messages = cli("score", events, events)
    assert (status, "--label" in messages) == (1, True)
    assert '"found": 1' in cli("score", events, events, "--json", "--label", f"{label}=focal")[1]
    assert "seizure-free" not in cli("annotations", "import", path, events)[1]
    assert (
        "seizure-free" in cli("annotations", "import", path, events, "--label", f"{label}=note")[1]
    )
    assert marked(path).seizures == []


def test_rows_that_may_be_seizures_are_not_learnt_as_background(path):
    with_events(path, "20,20,sz", "60,10,Type A", "100,5,possible seizure", "150,0,Type B", "x,0,C")
    assert marked(path).unknown == [Span(60, 70), Span(100, 105)]
