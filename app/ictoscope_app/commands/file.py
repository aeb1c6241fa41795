"""The File menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from ictoscope.recording.formats.folders import neighbour
from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.recording.sides import doubt_about_sides
from ictoscope_app.commands import exchange, export
from ictoscope_app.commands.menus import Menus, filled_on_show
from ictoscope_app.dialogs.files import FileChooser, FolderChooser
from ictoscope_app.dialogs.recording.file_notes import FileNotesDialog
from ictoscope_app.dialogs.recording.join_files import JoinFilesDialog
from ictoscope_app.jobs.opening import Undecided
from ictoscope_app.jobs.selection import Selection
from ictoscope_app.state.recent import paths_in, title_of
from ictoscope_app.views.widgets.plain_text import menu_text


def build(menus: Menus) -> None:
    menu, session = menus.menu("&File"), menus.bench.session
    add = partial(menus.add, menu)
    add("open", "&Open…", partial(_open, menus), "Ctrl+O", tip="Open a recording", always=True)
    add(
        "open_folder",
        "Open a fo&lder…",
        partial(_open_folder, menus),
        "Ctrl+Shift+O",
        tip="Open a patient’s files as one recording, and take in those that arrive",
        always=True,
    )
    add(
        "neighbours",
        "Open with its neigh&bours",
        menus.bench.neighbours.open,
        tip="Join the files that come before and after this one",
        when=lambda: session.recording and session.recording.path,
    )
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
    session.choice_needed.connect(partial(_choose_files, menus))


def _warn_of_sides(menus: Menus) -> None:
    """Whoever has corrected this recording's channels has read the warning in that dialog."""
    recording = menus.bench.session.recording
    if not recording or recording.corrections.only_here:
        return
    if doubt := doubt_about_sides(recording):
        menus.bench.messages.problem(doubt)


def _open(menus: Menus) -> None:
    dialog = FileChooser(
        menus.window, "Open a recording", [("EEG recordings", SUFFIXES)], menus.folder
    )
    dialog.setFileMode(FileChooser.FileMode.ExistingFiles)
    menus.show(dialog, lambda: menus.bench.session.open_all([*map(Path, dialog.selectedFiles())]))


def _open_folder(menus: Menus) -> None:
    dialog = FolderChooser(menus.window, "Open a folder as one recording", menus.folder)
    menus.show(dialog, lambda: menus.bench.session.open(dialog.path))


def _choose_files(menus: Menus, question: Undecided, then: Callable[[Selection], object]) -> None:
    dialog = JoinFilesDialog(menus.window, question)
    menus.show(dialog, lambda: then(dialog.selection))


def _list_recent(menus: Menus, menu: QMenu) -> None:
    preferences = menus.bench.preferences
    for name in preferences.now.recent:
        title = menu_text("{}  ({})".format(*title_of(name)))
        menu.addAction(title, partial(menus.bench.session.open_all, paths_in(name)))
    menu.addSeparator()
    clear = menu.addAction("Clear the list", lambda: preferences.change(recent=()))
    clear.setEnabled(bool(preferences.now.recent))


def _step(menus: Menus, by: int) -> None:
    """In a stay, the page goes to the beginning of that file."""
    session, viewport = menus.bench.session, menus.bench.viewport
    if not (recording := session.recording):
        return
    if recording.path:
        session.open_found(partial(neighbour, recording.path, by))
        return
    starts_s = (part.offset_s for part in recording.parts[::by])
    if (start_s := next((s for s in starts_s if by * (s - viewport.start_s) > 1), None)) is None:
        menus.bench.messages.hint(f"This is the {'last' if by > 0 else 'first'} file of the stay.")
    else:
        viewport.go_to(start_s)


def _describe(menus: Menus) -> None:
    if recording := menus.bench.session.recording:
        menus.show(FileNotesDialog(menus.window, menus.bench, recording))
