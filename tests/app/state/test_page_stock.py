"""Pages that are drawn in workers, before they are asked for."""

import numpy as np
import pytest

from ictoscope_app.jobs import pages
from ictoscope_app.state.page import display
from support.builders import eeg, write_edf
from support.driver import SHIFT, pixels


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", eeg(200, [(150, 180)]))


@pytest.fixture
def reads(monkeypatch):
    """The start of every page that is read from here on."""
    starts_s, read_page = [], pages.read_page

    def spy(recording, rows, span, *others):
        starts_s.append(span.start_s)
        return read_page(recording, rows, span, *others)

    monkeypatch.setattr(pages, "read_page", spy)
    return starts_s


def test_paging_reads_each_page_once_and_two_ahead(viewer, reads):
    for _ in range(3):
        viewer.press("Right")
        viewer.settle()
    assert viewer.page.span.start_s == 30
    assert sorted(reads) == [20, 30, 40, 50]


def test_the_default_models_arrival_draws_no_page_again(app, file, reads):
    app.open(file)
    reads.clear()
    app.press("F5")
    app.settle()
    assert app.bench.detections.model
    assert not reads


def test_paging_backwards_reads_ahead_backwards(viewer, reads):
    viewer.press("End", "Left")
    viewer.settle()
    assert sorted(reads) == [160, 170, 180, 190]


def test_a_page_made_ahead_is_not_shown_after_the_filter_changes(viewer):
    viewer.bench.preferences.change(high_hz=15)
    viewer.press("Right")
    turned_to = pixels(viewer.reader.traces)
    viewer.press("End", "Left", "Left")
    viewer.bench.viewport.go_to(10)
    viewer.settle()
    np.testing.assert_array_equal(turned_to, pixels(viewer.reader.traces))


def test_a_page_made_ahead_shows_a_mark_that_was_added_since(viewer):
    viewer.press("Right")
    plain = pixels(viewer.reader.traces)
    viewer.drag(12, 15, SHIFT)
    viewer.press("Esc", "Left", "Right")
    assert viewer.marks
    x = viewer.point(13.5).x()
    assert (pixels(viewer.reader.traces)[:, x] != plain[:, x]).any(axis=1).mean() > 0.5


def test_an_analysed_files_first_page_comes_with_its_detections(
    viewer, file, new_window, monkeypatch
):
    monkeypatch.setattr(display, "_LONGEST_HOLD_MS", 60_000)
    viewer.window.close()
    again, candidates = new_window(), []
    bench = again.bench

    def note():
        if bench.display.page:
            candidates.append(len(bench.detections.events.items))

    bench.display.page_changed.connect(note)
    again.open(file)
    assert candidates[0] == 1
