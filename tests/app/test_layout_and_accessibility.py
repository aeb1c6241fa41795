"""What every menu and dialog must have: its own keys, spoken names, and room on a laptop."""

import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import QApplication, QDialog, QToolButton

from ictoscope_app.views.trends.strips import STRIPS
from support.builders import eeg, write_edf
from support.driver import SHIFT, pixels

LAPTOP_PX = (1366, 700)  # what a title bar and a task bar leave of 1366 x 768
DIALOGS = (
    "file_notes", "go_to", "calibrate", "new_montage", "channels", "rater", "agreement", "patient",
    "retrain", "versions", "patients", "keys", "about", "export_eeg", "report", "summary",
    "folder", "label_keys", "label_set",
)  # fmt: skip


@pytest.fixture
def file(tmp_path):
    return write_edf(tmp_path / "a.edf", eeg(30))


def tab_stops(window):
    widget = window
    while (widget := widget.nextInFocusChain()) is not window:
        tabbed = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        if tabbed and widget.isVisible() and widget.window() is window:
            yield widget


def unnamed(window):
    spoken = QAccessible.queryAccessibleInterface
    return [each for each in tab_stops(window) if not spoken(each).text(QAccessible.Text.Name)]


def fits(window):
    least = window.minimumSizeHint().expandedTo(window.minimumSize())
    return least.width() <= LAPTOP_PX[0] and least.height() <= LAPTOP_PX[1]


def test_no_key_has_two_meanings(window):
    keys = [key.toString() for a in window.menus.actions.values() for key in a.shortcuts()]
    assert len(keys) == len(set(keys))
    bar = window.menuBar()
    for menu in (bar, *(entry.menu() for entry in bar.actions())):
        letters = re.findall("&(.)", " ".join(entry.text().lower() for entry in menu.actions()))
        assert sorted(letters) == sorted(set(letters))


def test_no_key_is_one_that_windows_or_macos_keeps_for_itself(window):
    keys = {key.toString() for a in window.menus.actions.values() for key in a.shortcuts()}
    # Ctrl+Alt is AltGr on Windows; Meta is the Windows key, and macOS's Control.
    assert not [key for key in keys if "Ctrl+Alt" in key or "Meta" in key]
    assert not keys & {"Ctrl+H", "Ctrl+Space", "Ctrl+Tab", "Ctrl+Esc", "Alt+Space", "F10", "F11"}


def test_the_window_fits_a_laptop_with_everything_on_show(app, file):
    app.open(file).drag(2, 6, SHIFT)
    app.bench.preferences.change(trends=tuple(STRIPS))
    app.bench.messages.tell("A message.")
    app.settle()
    assert fits(app.window)
    buttons = [app.window.toolbar.widgetForAction(a) for a in app.window.toolbar.actions()]
    assert all(button.isVisible() for button in buttons)
    assert all(button.toolTip() for button in buttons if isinstance(button, QToolButton))
    for page in range(app.reader.panel.count()):
        app.reader.panel.setCurrentIndex(page)
        assert not unnamed(app.window)


def test_every_dialog_fits_names_its_parts_and_ends_on_its_buttons(app, file):
    app.open(file).bench.patient.file_under("A")
    for name in DIALOGS:
        app.window.menus.actions[name].trigger()
        app.settle()
        [dialog] = [each for each in app.window.findChildren(QDialog) if each.isVisible()]
        assert fits(dialog), name
        assert not unnamed(dialog), name
        buttons = sorted(dialog.buttons.buttons(), key=lambda button: button.x())
        assert list(tab_stops(dialog))[-len(buttons) :] == buttons, name
        dialog.reject()
        QApplication.processEvents()


def test_titles_and_empty_boxes_stand_out_after_a_change_to_the_dark_theme(app, file):
    app.open(file).menu("View", "Dark theme")
    assert (
        pixels(app.window.toolbar.widgetForAction(app.window.menus.actions["follow"])).max() > 180
    )
    app.press("C")
    assert pixels(app.dialog().bad)[25:200, 2:10].max() > 120
    app.dialog().reject()


def test_a_hidden_side_panel_stays_hidden_until_it_is_needed(app, new_window, file):
    app.open(file).press("F9")
    app.window.close()
    later = new_window().open(file)
    assert not later.reader.panel.isVisible()
    later.press("I")
    assert later.reader.panel.inspector.isVisible()
    assert later.window.menus.actions["panel"].isChecked()


def test_the_side_panel_keeps_its_width(app, new_window, file):
    app.open(file).reader.splitter.setSizes([900, 460])
    width = app.reader.panel.width()
    app.window.close()
    assert new_window().open(file).reader.panel.width() == pytest.approx(width, abs=8)
