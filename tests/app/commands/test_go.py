"""Moving through a recording."""

import pytest
from PySide6.QtCore import QPoint

from ictoscope_app.dialogs.go_to import GoToDialog
from support.builders import eeg, write_edf
from support.driver import CTRL, SHIFT


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(120), notes=[(32.5, 0, "<b>Eyes</b> closed")])


def start_s(app):
    return app.page.span.start_s


@pytest.mark.parametrize(
    ("keys", "expected_s"),
    [
        (["Right", "PgDown"], 20),
        (["Right", "Right", "Left", "Shift+Right"], 11),
        (["Left", "Shift+Left"], 0),
        (["End"], 110),
        (["End", "Right", "PgUp"], 100),
        (["End", "Home"], 0),
    ],
)
def test_keys_move_by_pages_and_seconds(viewer, keys, expected_s):
    viewer.press(*keys)
    assert start_s(viewer) == expected_s


def test_at_a_paper_speed_a_page_turn_skips_nothing(app, file):
    first = app.open(file).page.span
    app.press("Right")
    assert first.end_s - 1 < start_s(app) <= first.end_s


def test_the_wheel_moves_by_seconds_and_pages_and_zooms(viewer):
    viewer.wheel(3)
    viewer.wheel(2, SHIFT)
    viewer.wheel(1, CTRL)
    assert (start_s(viewer), viewer.page.span.duration_s) == (23, 15)


def test_dragging_moves_the_page(viewer):
    viewer.drag(8, 2)
    assert start_s(viewer) == pytest.approx(6, abs=0.02)


def test_going_to_a_clock_time(viewer):
    viewer.press("G")
    viewer.type("12:00")
    viewer.press("Return")
    assert viewer.dialog().problem.text() == "The recording runs from 09:41:07 to 09:43:07."
    viewer.press("Ctrl+A")
    viewer.type("9:42:10")
    viewer.press("Return")
    assert start_s(viewer) == 63


def test_a_click_in_the_overview_goes_there(viewer):
    overview = viewer.reader.overview
    viewer.click(overview, QPoint(round(overview.frame().x(75)), 20))
    assert start_s(viewer) == 70


def test_auto_scroll_runs_to_the_end_and_stops(viewer):
    viewer.press("End", "Left", *"]]]]]", "Space")
    viewer.wait(lambda: not viewer.bench.viewport.playing)
    assert start_s(viewer) == 110


def test_paging_steps_over_a_long_gap_both_ways(app, tmp_path):
    app.open(write_edf(tmp_path / "a.edf", eeg(40), stamps=[*range(20), *range(3000, 3020)]))
    app.choose(app.window.toolbar.timebase, "10 s page")
    app.press("Right", "Right")
    assert start_s(app) == 2999
    app.press("Left")
    assert start_s(app) == 11


def test_the_files_own_annotations_are_listed_and_lead_there(viewer):
    viewer.press("Ctrl+F")
    table = viewer.reader.panel.table
    words = table.rows.words(table.rows.items[0])
    assert (words.time, words.detail) == ("09:41:39", "<b>Eyes</b> closed")
    viewer.click_row(table, 0)
    assert start_s(viewer) < 32.5 < start_s(viewer) + 5


def test_go_to_takes_minutes_and_seconds_and_says_how_it_reads_them(app, tmp_path):
    app.bench.preferences.change(page_s=10)
    app.open(write_edf(tmp_path / "a.edf", eeg(400, electrodes=["F7", "T7"])))
    for words, time_s in [("5:30", 330), ("9:42", 53), ("+1:05", 65), ("90", 90), ("9:43 am", 113)]:
        app.press("G")
        app.type(words)
        assert "from the start." in app.dialog(GoToDialog).reading.text()
        app.press("Return")
        app.activate()
        assert app.page.span.start_s == time_s
    app.press("G")
    app.type("7:30")
    app.press("Return")
    assert "The recording runs from" in app.dialog(GoToDialog).problem.text()
    app.press("Esc")
