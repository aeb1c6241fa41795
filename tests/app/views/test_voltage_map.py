"""The map and the Laplacian, as a reader reaches them."""

import numpy as np
import pytest

from ictoscope.recording.montages.montage import Montage, save_montage
from support.builders import ELECTRODES
from support.driver import pixels
from support.fields import BANANA, PEAK_S, against, record

# Against their average, T7 is at −180 µV and the others at +10 µV.
FIELD = dict.fromkeys(ELECTRODES, 0) | {"T7": -190}


@pytest.fixture
def file(tmp_path):
    return record(tmp_path / "a.edf", FIELD, against("Ref")).path


def point_at(app, time_s):
    app.hover(time_s)
    app.settle()
    return app.bench.voltage_map.map


def across(widget, colour):
    """How far to the right the head has this colour, as a share of its width."""
    picture = pixels(widget)[: widget.width()]
    return (
        np.nonzero(abs(picture - colour.getRgb()[:3]).max(axis=2) < 45)[1].mean() / widget.width()
    )


def test_the_map_follows_the_mouse_and_the_keys(viewer):
    viewer.bench.preferences.change(page_s=1, low_hz=0.1, high_hz=0)
    viewer.bench.viewport.go_to(5)
    assert not point_at(viewer, 5.5)
    viewer.press("U")
    panel, theme = viewer.reader.panel.map, viewer.bench.theme
    assert point_at(viewer, PEAK_S).voltages["T7"] == pytest.approx(-180, abs=0.2)
    assert viewer.bench.viewport.cursor_shown
    assert panel.heading.text() == "Voltage at 09:41:12.031"
    assert panel.reading.text().startswith("Most negative: T7, −180.0 µV")
    assert panel.method.text() == "Against the average of 19 electrodes; LF\u00a00.1\u00a0Hz."
    assert viewer.bench.voltage_map.limit == 200
    assert across(panel.head, theme.negative) < 0.25

    viewer.press(*["Ctrl+Right"] * 6, *["Ctrl+Shift+Right"] * 2)  # half a wave
    viewer.settle()
    assert "Most positive: T7, +180.0 µV" in panel.reading.text()
    assert across(panel.head, theme.positive) < 0.25

    viewer.bench.session.set_bad(["T7"])
    viewer.settle()
    assert panel.reading.text().endswith("Left out: T7")
    viewer.press("U")
    assert not point_at(viewer, 5.5)
    assert not viewer.bench.viewport.cursor_shown
    tabs = viewer.reader.panel.tabBar()
    assert tabs.tabRect(tabs.count() - 1).right() < viewer.reader.panel.width()


def test_unjoined_chains_give_neither_and_the_window_says_why(viewer, tmp_path):
    viewer.press("U", "7")
    viewer.open(record(tmp_path / "b.edf", FIELD, BANANA).path)
    panel, box = viewer.reader.panel.map, viewer.window.toolbar.montage
    assert "chains are not joined" in panel.reading.text()
    assert not panel.head.isVisible()
    viewer.press("7")
    assert viewer.message.startswith("This file gives no Laplacian: its bipolar chains")
    assert viewer.window.menus.actions["Longitudinal bipolar"].isChecked()
    viewer.choose(box, "Laplacian")
    assert box.currentText() == viewer.bench.display.montage_name == "Longitudinal bipolar"


def test_an_own_montage_named_laplacian_keeps_its_name_beside_the_new_one(new_window, home, file):
    (home / "montages").mkdir(parents=True, exist_ok=True)
    save_montage(Montage.parse("Laplacian", "C3-Avg"), home / "montages" / "own.json")
    (home / "settings.json").write_text('{"format_version": 1, "montage": "Laplacian"}')
    app = new_window().open(file)
    assert ([row.label for row in app.page.rows], app.message) == (["C3-Avg"], "")
    app.press("7")
    assert app.window.toolbar.montage.currentText() == "Laplacian (2)"
    assert app.page.traces[1].value_at(PEAK_S) == pytest.approx(-190, rel=0.02)
    assert app.page.rows[1].label == "T7-Lap"
