"""The Review menu's entries for following, and the overnight queue."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.overnight import OvernightDialog
from ictoscope_app.views.announcer import Announcer


def add_to(menu: QMenu, menus: Menus) -> None:
    following = menus.bench.following
    menu.addSeparator()
    follow = menus.add(
        menu,
        "follow",
        "Follo&w",
        lambda: following.switch(not following.on),
        "Ctrl+L",
        tip="Keep up with EEG that is still being recorded. This is no alarm system",
    )
    menus.tick(follow, lambda: following.on, following.changed)
    following.busy = partial(_at_work, menus)
    Announcer(menus.bench, menus.reader.traces)
    menus.add(menu, "overnight", "&Queue a folder…", partial(_show_queue, menus), always=True)


def _at_work(menus: Menus) -> bool:
    """Whether the reader is marking, measuring or judging something on the page."""
    bench = menus.bench
    page, chosen = bench.viewport.span, [*bench.annotations.selected, bench.queue.current_row]
    return (
        bench.marking.begun is not None
        or menus.reader.traces.gesture is not None
        or any(page.start_s <= each.span.start_s <= page.end_s for each in chosen if each)
    )


def _show_queue(menus: Menus) -> None:
    dialog = menus.window.findChild(OvernightDialog) or OvernightDialog(menus.window, menus.bench)
    dialog.show()
    dialog.raise_()
    if not menus.bench.overnight.rows:
        dialog.choose_folder()
