"""The File menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from ictoscope.recording.formats.folders import neighbour
from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.recording.sides import doubt_about_sides
from ictoscope_app.commands import exchange, export
from ictoscope_app.commands.menus import Menus, filled_on_show
from ictoscope_app.dialogs.file_notes import FileNotesDialog
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.views.plain_text import menu_text


def build(menus: Menus) -> None:
    menu, session = menus.menu("&File"), menus.bench.session
    add = partial(menus.add, menu)
    add("open", "&Open…", partial(_open, menus), "Ctrl+O", tip="Open a recording", always=True)
    filled_on_show(menu.addMenu("Open rece&nt"), partial(_list_recent, menus))
    add(
        "demo",
        "Open the &demo",
        session.open_demo,
        tip="Synthetic EEG with two seizures",
        always=True,
    )
    add("next_file", "Next &file in the folder", partial(_step, menus, 1), "Ctrl+PgDown")
    add("previous_file", "&Previous file in the folder", partial(_step, menus, -1), "Ctrl+PgUp")
    menu.addSeparator()
    exchange.add_to(menu, menus)
    menu.addSeparator()
    export.add_to(menu, menus)
    menu.addSeparator()
    add("file_notes", "&About this file…", partial(_describe, menus), "Ctrl+I")
    menu.addSeparator()
    add("close", "&Close", session.close, "Ctrl+W")
    add("quit", "&Quit", menus.window.close, "Ctrl+Q", always=True)
    session.replaced.connect(partial(_warn_of_sides, menus))


def _warn_of_sides(menus: Menus) -> None:
    recording = menus.bench.session.recording
    if recording and (doubt := doubt_about_sides(recording)):
        menus.bench.messages.problem(doubt)


def _open(menus: Menus) -> None:
    dialog = FileChooser(
        menus.window, "Open a recording", [("EEG recordings", SUFFIXES)], menus.folder
    )
    menus.show(dialog, lambda: menus.bench.session.open(dialog.path))


def _list_recent(menus: Menus, menu: QMenu) -> None:
    preferences = menus.bench.preferences
    for name in preferences.now.recent:
        path = Path(name)
        title = menu_text(f"{path.name}  ({path.parent.name})")
        menu.addAction(title, partial(menus.bench.session.open, path))
    menu.addSeparator()
    clear = menu.addAction("Clear the list", lambda: preferences.change(recent=()))
    clear.setEnabled(bool(preferences.now.recent))


def _step(menus: Menus, by: int) -> None:
    session = menus.bench.session
    if session.recording and session.recording.path:
        session.open_found(partial(neighbour, session.recording.path, by))


def _describe(menus: Menus) -> None:
    if recording := menus.bench.session.recording:
        menus.show(FileNotesDialog(menus.window, menus.bench, recording))
