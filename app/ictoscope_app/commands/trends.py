"""Choosing the overview's strips, from the View menu or by a right click on it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from ictoscope_app.commands.menus import Menus
from ictoscope_app.views.trend_strips import STRIPS


def add_to(view: QMenu, menus: Menus) -> None:
    overview = menus.reader.overview
    trends, context = view.addMenu("&Trends"), QMenu(overview)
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


def _is_shown(menus: Menus, name: str) -> bool:
    return name in menus.reader.overview.strips.shown


def _toggle(menus: Menus, name: str) -> None:
    preferences = menus.bench.preferences
    preferences.change(trends=tuple(sorted({*preferences.now.trends} ^ {name})))
