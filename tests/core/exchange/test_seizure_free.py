"""No file calls a recording seizure-free unless somebody has finished reading it."""

from datetime import UTC, datetime

import numpy as np
import pytest

from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Status
from ictoscope.review.stored_review import Review
from ictoscope.span import Span
from support.builders import write_edf
from support.report_builders import review, seizure

REJECTED = seizure(5, 12, status=Status.REJECTED)


@pytest.fixture
def path(tmp_path):
    """30 s, a pause, and 30 s."""
    stamps = [*range(30), *range(40, 70)]
    return write_edf(tmp_path / "a.edf", {"C3": np.arange(480) % 9}, 8, stamps=stamps)


def types(path):
    return [line.split("\t")[2] for line in path.read_text().splitlines()[1:]]


@pytest.mark.parametrize(
    ("marks", "finished", "options", "rows", "warning"),
    [
        ([], [], [], [], "Nobody has finished"),
        ([REJECTED], [], [], [], "Nobody has finished"),
        ([seizure(5, 12)], [], [], ["sz"], "Nobody has finished"),
        ([], ["AB"], [], ["bckg"], ""),
        ([REJECTED], ["AB"], ["--rater", "AB"], ["bckg"], ""),
        ([], ["AB"], ["--rater", "CD"], [], "Nobody has finished"),
        ([seizure(5, 12, kind="GTCS")], ["AB"], [], [], "1 mark of the kind 'GTCS'"),
    ],
)
def test_szcores_bckg_row_needs_a_finished_reading(
    cli, path, marks, finished, options, rows, warning
):
    review(path, marks, finished=finished)
    out = path.with_name("out.tsv")
    status, _, messages = cli("annotations", "export", path, "--out", out, *options)
    assert (status, types(out)) == (0, rows)
    assert warning in messages
    assert ("Nobody has finished" in messages) == warning.startswith("Nobody")


def test_training_does_not_take_the_export_of_an_unread_recording_for_seizure_free(cli, path):
    assert cli("annotations", "export", path, "--out", path.with_name("a_events.tsv"))[0] == 0
    warnings, recording = [], open_recording(path)
    assert find_labels(recording, warn=warnings.append).unknown == [Span(0, recording.duration_s)]
    assert "does not say that there is no seizure" in warnings[0]
    out = path.with_name("m.ictomodel")
    _, _, messages = cli("train", path, "--detector", "band-lda", "--out", out)
    assert "a.edf is left out" in messages


@pytest.mark.parametrize(("finished", "runs"), [([], [["sz"]]), (["AB"], [["sz"], ["bckg"]])])
def test_a_bids_run_without_seizures_has_events_only_once_it_is_finished(cli, path, finished, runs):
    review(path, [seizure(5, 12)], finished=finished)
    assert cli("export", path, "--szcore", "--out", path.parent / "bids")[0] == 0
    assert [types(each) for each in sorted(path.parent.glob("bids/**/*_events.tsv"))] == runs


@pytest.mark.parametrize(("kind", "free"), [("GTCS", False), ("seizure", False), ("spike", True)])
def test_a_mark_that_is_named_like_a_seizure_keeps_a_review_from_being_free(kind, free):
    finished = {"AB": datetime(2021, 3, 17, tzinfo=UTC)}
    assert Review([seizure(5, 12, kind=kind)], finished=finished).seizure_free is free
