"""The View menu: scale, tools, panels and looks."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from ictoscope.features.wavelets import BANDS
from ictoscope_app.commands import trends
from ictoscope_app.commands.menus import Menus, stepped
from ictoscope_app.dialogs.calibrate import CalibrateDialog
from ictoscope_app.state.preferences import PAGES_S, SENSITIVITIES
from ictoscope_app.views.page.gestures import Tool
from ictoscope_app.views.screen import px_per_mm, reported_px_per_mm, screen_key

_TOOLS = {
    Tool.MOVE: ("Drag to &move", "V", "Drag to move along"),
    Tool.MARK: ("Drag to mar&k", "D", "Drag to mark a seizure; or hold Shift"),
    Tool.RULER: (
        "Drag to m&easure",
        "R",
        "Drag to measure time, amplitude and frequency; or hold Ctrl",
    ),
}


def build(menus: Menus) -> None:
    menu, preferences, reader = menus.menu("&View"), menus.bench.preferences, menus.reader
    add = partial(menus.add, menu)
    for action in (
        add("larger", "&Larger traces", partial(_change_gain, menus, -1), "Up"),
        add("smaller", "&Smaller traces", partial(_change_gain, menus, 1), "Down"),
    ):
        # In a list these keys must go on moving through its rows.
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        reader.traces.addAction(action)
    add("fit", "&Fit the traces to the page", menus.bench.gain_fit.toggle, "F")
    add("shorter", "S&horter page", partial(_zoom, menus, -1), ["+", "="])
    add("longer", "L&onger page", partial(_zoom, menus, 1), "-")
    reader.traces.zoom_wanted.connect(partial(_zoom, menus))

    menu.addSeparator()
    tools = QActionGroup(menu)
    for tool, (text, key, tip) in _TOOLS.items():
        action = add(
            tool.name.lower(), text, partial(setattr, reader.traces, "tool", tool), key, tip=tip
        )
        action.setCheckable(True)
        action.setChecked(tool is reader.traces.tool)
        tools.addAction(action)

    menu.addSeparator()
    _add_bands(menu.addMenu("&Bands"), menus)
    trends.add_to(menu, menus)
    add("inspector", "&Inspector", partial(reader.panel.toggle, reader.panel.inspector), "I")
    add("map", "Volta&ge map", partial(reader.panel.toggle, reader.panel.map), "U")
    menus.add_switch(menu, "panel", "Side &panel", "side_panel", "F9")
    dark = add("dark", "&Dark theme", partial(_toggle_theme, menus), always=True)
    menus.tick(dark, lambda: preferences.now.theme == "dark")
    add("calibrate", "&Calibrate the screen…", partial(_calibrate, menus), always=True)


def _add_bands(menu: QMenu, menus: Menus) -> None:
    preferences = menus.bench.preferences

    def toggle(name: str) -> None:
        preferences.change(hidden_bands=tuple(sorted({*preferences.now.hidden_bands} ^ {name})))

    def is_shown(name: str) -> bool:
        return name not in preferences.now.hidden_bands

    title = "&Mark bands on the traces"
    menus.add_switch(
        menu, "overlays", title, "overlays", "O", when=lambda: not preferences.now.blind
    )
    menu.addSeparator()
    for band in BANDS:
        text = f"{band.name}, {band.low_hz:g}–{band.high_hz:g} Hz"
        action = menus.add(menu, band.name, text, partial(toggle, band.name))
        menus.tick(action, partial(is_shown, band.name))


def _change_gain(menus: Menus, by: int) -> None:
    preferences = menus.bench.preferences
    preferences.change(uv_per_mm=stepped(SENSITIVITIES, preferences.now.uv_per_mm, by))


def _zoom(menus: Menus, by: int) -> None:
    menus.bench.preferences.change(page_s=stepped(PAGES_S, menus.bench.viewport.page_s, by))


def _toggle_theme(menus: Menus) -> None:
    preferences = menus.bench.preferences
    preferences.change(theme="light" if preferences.now.theme == "dark" else "dark")


def _calibrate(menus: Menus) -> None:
    screen, preferences = menus.window.screen(), menus.bench.preferences
    dialog = CalibrateDialog(
        menus.window, px_per_mm(screen, preferences.now), reported_px_per_mm(screen)
    )

    def keep() -> None:
        preferences.change(
            px_per_mm={**preferences.now.px_per_mm, screen_key(screen): dialog.px_per_mm}
        )

    menus.show(dialog, keep)
