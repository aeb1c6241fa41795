"""The trend panel: showing it, zooming it, and choosing its rows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from ictoscope_app.commands.menus import Menus
from ictoscope_app.views.trends.strips import STRIPS, allowed, chosen


def add_to(view: QMenu, menus: Menus) -> None:
    preferences, zoom, panel = menus.bench.preferences, menus.bench.trends.zoom, menus.reader.trends
    shown = menus.add_switch(view, "trend_panel", "Tre&nd panel", "trend_panel", "T")
    trends, context, rows = view.addMenu("&Trends"), QMenu(panel), QMenu(panel)
    panel.add_button("Trends…", rows)
    scale = zoom.scale_around_page
    for name, title, keys, run, button in (
        ("in", "Zoom &in on the trends", ["Ctrl++", "Ctrl+="], partial(scale, 0.5), "+"),
        ("out", "Zoom &out of the trends", ["Ctrl+-"], partial(scale, 2), "−"),
        ("whole", "Trends of the &whole recording", ["Ctrl+0"], zoom.show_whole, "All"),
        ("earlier", "Earlier tre&nds", ["Alt+Left"], partial(zoom.move, -0.5), ""),
        ("later", "&Later trends", ["Alt+Right"], partial(zoom.move, 0.5), ""),
    ):
        action = menus.add(trends, f"trends_{name}", title, partial(_in_panel, menus, run), keys)
        if button:
            panel.add_button(button, action)
    trends.addSeparator()
    for name, strip in STRIPS.items():
        action = menus.add(
            trends,
            f"trend_{name}",
            strip.title,
            partial(_toggle, menus, name),
            tip=strip.meaning,
            when=partial(lambda name: allowed(name, preferences.now), name),
        )
        rows.addAction(menus.tick(action, partial(lambda n: n in chosen(preferences.now), name)))
    context.addActions([shown, *trends.actions()])
    for menu in (trends, context, rows):
        menu.setToolTipsVisible(True)
    for widget in (menus.reader.overview, panel):
        _on_right_click(widget, context)


def _on_right_click(widget: QWidget, menu: QMenu) -> None:
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    widget.customContextMenuRequested.connect(lambda at: menu.popup(widget.mapToGlobal(at)))


def _in_panel(menus: Menus, run: Callable[[], None]) -> None:
    menus.bench.preferences.change(trend_panel=True)
    run()


def _toggle(menus: Menus, name: str) -> None:
    """A trend that only the panel can show opens it."""
    now = menus.bench.preferences.now
    needed = name not in now.trends and name not in menus.reader.overview.HEIGHTS_PX
    menus.bench.preferences.change(
        trends=tuple(sorted({*now.trends} ^ {name})), trend_panel=now.trend_panel or needed
    )
