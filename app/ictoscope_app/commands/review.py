"""The Review menu: going through the candidates, and who is reading."""

from functools import partial

from ictoscope.review.agreement import raters_of
from ictoscope.review.annotation import Status
from ictoscope_app.commands import live
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.name import NameDialog
from ictoscope_app.dialogs.team.agreement import show_agreement


def build(menus: Menus) -> None:
    menu, bench = menus.menu("&Review"), menus.bench
    queue, detections, preferences = bench.queue, bench.detections, bench.preferences
    notes = bench.file_notes
    add = partial(menus.add, menu, when=lambda: not preferences.now.blind)
    for action in (
        add("confirm", "&Confirm, and go on", partial(queue.answer, Status.CONFIRMED), "Y"),
        add("reject", "&Reject, and go on", partial(queue.answer, Status.REJECTED), "N"),
        add(
            "confirm_here",
            "Confirm, and &stay",
            partial(queue.answer, Status.CONFIRMED, move_on=False),
            "Shift+Y",
        ),
    ):
        action.setAutoRepeat(False)  # a key held down must not answer a whole night
    menus.add(menu, "next_candidate", "&Next candidate", partial(queue.step, 1), "J")
    menus.add(menu, "previous_candidate", "&Previous candidate", partial(queue.step, -1), "K")
    menu.addSeparator()
    add("next_note", "Next note of the f&ile", partial(_step_notes, menus, 1), "L")
    add("previous_note", "Pre&vious note of the file", partial(_step_notes, menus, -1), "Shift+L")
    add(
        "take_note", "Ma&ke that note a mark", lambda: notes.make_mark(bench.annotations.rater), "B"
    )
    menu.addSeparator()
    add("more", "&More candidates", partial(_shift_threshold, menus, -0.05), ".")
    add("fewer", "&Fewer candidates", partial(_shift_threshold, menus, 0.05), ",")
    add("own_threshold", "The model’s &own sensitivity", partial(detections.set_threshold, None))
    menus.add(menu, "detect", "&Detect again", detections.start, "F5")
    menus.add(
        menu, "cancel", "Cance&l detection", detections.cancel, when=lambda: detections.worker.busy
    )
    menu.addSeparator()
    menus.add(
        menu,
        "rater",
        "Ra&ter…",
        partial(_ask_rater, menus),
        tip="Change who is reading",
        always=True,
    )
    menus.add_switch(menu, "blind", "&Blind mode", "blind", always=True)
    add("agreement", "&Agreement and consensus…", partial(show_agreement, menus.window, bench))
    live.add_to(menu, menus)


def _step_notes(menus: Menus, by: int) -> None:
    menus.bench.annotations.select(())
    menus.bench.file_notes.step(by)


def _shift_threshold(menus: Menus, by: float) -> None:
    detections = menus.bench.detections
    detections.set_threshold(min(max(round(detections.threshold + by, 2), 0.02), 0.98))


def _ask_rater(menus: Menus) -> None:
    bench = menus.bench
    bench.annotations.finishing.emit()
    dialog = NameDialog(
        menus.window,
        "Rater",
        "Your name or initials. Each rater has their own marks, answers and place in a recording.",
        lambda name: bench.preferences.change(rater=name),
        name=bench.annotations.rater,
        known=raters_of(bench.annotations.everyones),
    )
    menus.show(dialog)
