"""The settings that are remembered, and what becomes of a file of them that cannot be used."""

import json

import pytest

from support.builders import eeg, write_edf


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(30))


def test_settings_and_recent_files_are_remembered(viewer, new_window):
    viewer.press("Up", "2")
    viewer.choose(viewer.window.toolbar.notch, "Notch 50 Hz")
    viewer.window.close()
    later = new_window()
    later.click_row(later.window.start_page.recent, 0)
    later.settle()
    toolbar = later.window.toolbar
    shown = [
        box.currentText()
        for box in (toolbar.montage, toolbar.gain, toolbar.timebase, toolbar.notch)
    ]
    assert shown == ["Transverse bipolar", "5 µV/mm", "10 s page", "Notch 50 Hz"]


def test_calibrating_changes_the_size_of_a_millimetre(app, file):
    before_s = app.open(file).page.span.duration_s
    app.menu("View", "Calibrate")
    app.dialog().slider.setValue(2 * app.dialog().slider.value())
    app.press("Return")
    assert app.page.span.duration_s == pytest.approx(before_s / 2)


def test_damaged_settings_are_set_aside(new_window, home):
    (home / "settings.json").write_text("{oops")
    assert "damaged" in new_window().message
    assert (home / "settings.damaged").read_text() == "{oops"


def test_one_senseless_setting_costs_only_itself(new_window, home):
    stored = {"format_version": 1, "uv_per_mm": 0, "recent": 5, "notch_hz": 60}
    (home / "settings.json").write_text(json.dumps(stored))
    now = new_window().bench.preferences.now
    assert (now.uv_per_mm, now.recent, now.notch_hz) == (7, (), 60)


def test_settings_from_a_newer_version_are_left_alone(new_window, home):
    (home / "settings.json").write_text('{"format_version": 99}')
    app = new_window()
    assert "newer version" in app.message
    app.window.close()
    assert (home / "settings.json").read_text() == '{"format_version": 99}'


def test_two_windows_keep_each_others_settings(app, new_window, home):
    other = new_window()
    app.bench.preferences.change(rater="AB")
    other.bench.preferences.change(notch_hz=50)
    app.window.close()
    other.window.close()
    stored = json.loads((home / "settings.json").read_text())
    assert (stored["rater"], stored["notch_hz"]) == ("AB", 50)


def test_settings_that_could_not_be_read_for_a_moment_are_saved_later(app, home):
    (path := home / "settings.json").mkdir()
    app.bench.preferences.change(notch_hz=50)
    app.bench.preferences.flush()
    assert "cannot be read" in app.message
    path.rmdir()
    app.window.close()
    assert json.loads(path.read_bytes())["notch_hz"] == 50
