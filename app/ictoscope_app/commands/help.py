"""The Help menu."""

from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.about import AboutDialog
from ictoscope_app.dialogs.shortcuts import ShortcutsDialog


def build(menus: Menus) -> None:
    menu, window = menus.menu("&Help"), menus.window
    menus.add(
        menu, "keys", "&Keys", lambda: menus.show(ShortcutsDialog(window)), ["F1", "?"], always=True
    )
    menus.add(
        menu, "about", "&About Ictoscope", lambda: menus.show(AboutDialog(window)), always=True
    )
