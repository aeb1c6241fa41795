"""Choosing the overview's strips, from the View menu or by a right click on it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from ictoscope_app.commands.menus import Menus
from ictoscope_app.views.trend_strips import STRIPS


def build(menus: Menus) -> None:
    """After the View menu has been built."""
    overview, panel = menus.reader.overview, menus.actions["panel"]
    view = next(each for each in panel.associatedObjects() if isinstance(each, QMenu))
    trends, context = QMenu("&Trends", view), QMenu(overview)
    view.insertMenu(panel, trends)
    for name, strip in STRIPS.items():
        action = menus.add(
            trends,
            f"trend_{name}",
            strip.title,
            partial(_toggle, menus, name),
            tip=strip.meaning,
            when=partial(overview.strips.allowed, name),
        )
        context.addAction(menus.tick(action, partial(_is_shown, menus, name)))
    for menu in (trends, context):
        menu.setToolTipsVisible(True)
    overview.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    overview.customContextMenuRequested.connect(lambda at: context.popup(overview.mapToGlobal(at)))

    menus.add(view, "inspector", "&Inspector", menus.reader.panel.toggle_inspector, "I")
    view.insertAction(panel, menus.actions["inspector"])


def _is_shown(menus: Menus, name: str) -> bool:
    return name in menus.reader.overview.strips.shown


def _toggle(menus: Menus, name: str) -> None:
    preferences = menus.bench.preferences
    preferences.change(trends=tuple(sorted({*preferences.now.trends} ^ {name})))
