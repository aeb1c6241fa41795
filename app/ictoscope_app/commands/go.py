"""The Go menu: moving through the recording."""

import math
from functools import partial

from ictoscope_app.commands.menus import Menus, stepped
from ictoscope_app.dialogs.go_to import GoToDialog


def build(menus: Menus) -> None:
    menu, viewport = menus.menu("&Go"), menus.bench.viewport
    add = partial(menus.add, menu)
    add("next_page", "&Next page", partial(viewport.turn, 1), ["Right", "PgDown"])
    add("previous_page", "&Previous page", partial(viewport.turn, -1), ["Left", "PgUp"])
    add("next_second", "One second &on", partial(viewport.move, 1), "Shift+Right")
    add("previous_second", "One second &back", partial(viewport.move, -1), "Shift+Left")
    add("first_page", "&Start of the recording", partial(viewport.go_to, 0), "Home")
    add("last_page", "&End of the recording", partial(viewport.go_to, math.inf), "End")
    add("go_to", "Go to &time…", partial(_go_to, menus), ["G", "Ctrl+G"])
    menu.addSeparator()
    add("cursor_on", "Cursor to the &right", partial(viewport.nudge_cursor, 1), "Ctrl+Right")
    add("cursor_back", "Cursor to the &left", partial(viewport.nudge_cursor, -1), "Ctrl+Left")
    for name, way, steps in (("on", "Right", 0.1), ("back", "Left", -0.1)):
        nudge = partial(viewport.nudge_cursor, steps)
        add(f"cursor_just_{name}", f"Cursor slightly {way.lower()}", nudge, f"Ctrl+Shift+{way}")
    menu.addSeparator()
    play = add("play", "&Auto-scroll", lambda: viewport.play(not viewport.playing), "Space")
    menus.tick(play, lambda: viewport.playing, viewport.playing_changed)
    add("faster", "Scroll &faster", partial(_change_speed, menus, 1), "]")
    add("slower", "Scroll slo&wer", partial(_change_speed, menus, -1), "[")


def _go_to(menus: Menus) -> None:
    viewport = menus.bench.viewport
    if recording := menus.bench.session.recording:
        dialog = GoToDialog(menus.window, recording, viewport.start_s)
        menus.show(dialog, lambda: viewport.begin_at(dialog.time_s))


def _change_speed(menus: Menus, by: int) -> None:
    viewport = menus.bench.viewport
    viewport.set_speed(stepped(viewport.speeds, viewport.play_speed, by))
    menus.bench.messages.hint(f"Auto-scroll runs at {viewport.play_speed:g} × real time.")
