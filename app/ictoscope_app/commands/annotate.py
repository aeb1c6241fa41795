"""The Annotate menu: finishing a recording, and going through a folder."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction

from ictoscope.span import Span, intersection, uncovered
from ictoscope.wording import counted, duration
from ictoscope_app.commands.labels import Labels
from ictoscope_app.commands.menus import Menus
from ictoscope_app.commands.teamwork import Teamwork
from ictoscope_app.dialogs.team.finish import FinishQuestion
from ictoscope_app.dialogs.team.folder import FolderDialog, with_folder
from ictoscope_app.drawing.marks import Look
from ictoscope_app.jobs.folder import Place
from ictoscope_app.state.workbench import Workbench

_UNSEEN_SHARE = 0.02  # less than this is the slack between pages
_UNSEEN_S = 20.0  # but this much can hold a seizure


def build(menus: Menus) -> None:
    """Call it after the other menus, whose keys the labels must not take."""
    menu, folder = menus.menu("&Annotate"), menus.bench.folder
    bar = menus.window.menuBar()
    bar.insertMenu(bar.actions()[-2], menu)  # before Help
    add = partial(menus.add, menu)
    onward: QAction = add(
        "finish_and_go",
        "Finish, and open the &next file",
        lambda: _finish(menus, onward, folder.open_next),
        ["Ctrl+Return", "Ctrl+Enter"],
    )
    finished: QAction = add(
        "finished",
        "I have &finished this recording",
        lambda: _toggle(menus, finished),
        "Ctrl+Shift+F",
        tip="Say that you have read all of this recording, or take that back",
    )
    menus.tick(finished, lambda: folder.is_finished, folder.finishes_changed)
    for action in (onward, finished):
        action.setAutoRepeat(False)
    show = partial(with_folder, menus.window, menus.bench, partial(_show_folder, menus))
    add("folder", "Fol&der…", show, "Ctrl+D", tip="Each rater’s progress in a folder", always=True)
    menu.addSeparator()
    Teamwork(menu, menus)
    menu.addSeparator()
    Labels(menu, menus)


def _show_folder(menus: Menus, place: Place) -> None:
    dialog = FolderDialog(menus.window, menus.bench, place)
    menus.show(dialog, lambda: menus.bench.folder.open(dialog.path, lambda: None))


def _toggle(menus: Menus, action: QAction) -> None:
    folder, hint = menus.bench.folder, menus.bench.messages.hint
    action.setChecked(folder.is_finished)  # the tick follows the disk
    if folder.is_finished:
        folder.finish(finished=False)
        hint("This recording no longer counts as finished by you.")
    else:
        _finish(menus, action, lambda: hint("Finished. The same key takes it back."))


def _finish(menus: Menus, action: QAction, then: Callable[[], object]) -> None:
    bench = menus.bench
    if begun := bench.marking.begun:
        bench.messages.hint(f"Not finished: press E at the {begun.kind}’s end, or Esc to drop it.")
        return
    bench.session.filed()  # raises before any question, if nothing can be saved
    bench.viewport.play(False)
    if not bench.annotations.may_leave():
        return

    def finish() -> None:
        bench.folder.finish()
        then()

    if bench.folder.is_finished:
        then()
    elif doubts := _doubts(bench):
        show = partial(_show_what_is_left, bench)
        menus.show(FinishQuestion(menus.window, doubts, action.shortcuts(), show), finish)
    else:
        finish()


def _unseen(bench: Workbench) -> list[Span]:
    if not (recording := bench.session.recording):
        return []
    unseen = intersection(
        uncovered(bench.reading.seen.items, recording.duration_s), recording.segments
    )
    unseen_s = sum(span.duration_s for span in unseen)
    return unseen if unseen_s > min(_UNSEEN_SHARE * recording.recorded_s, _UNSEEN_S) else []


def _doubts(bench: Workbench) -> str:
    doubts = []
    if waiting := bench.queue.count(Look.CANDIDATE):
        doubts.append(f"You have not answered {counted(waiting, 'candidate')}.")
    if (unseen := _unseen(bench)) and (recording := bench.session.recording):
        unseen_s = sum(span.duration_s for span in unseen)
        doubts.append(
            f"Of {duration(recording.recorded_s)} of EEG, {duration(unseen_s)} has not been on"
            " your screen."
        )
        if not (bench.preferences.now.blind or bench.detections.complete):
            doubts.append("Detection has not reached the end.")
    return " ".join(doubts)


def _show_what_is_left(bench: Workbench) -> None:
    queue = bench.queue
    if waiting := [each for each in queue.order if queue.look(each) is Look.CANDIDATE]:
        queue.choose(waiting[0])
    elif unseen := _unseen(bench):
        bench.viewport.go_to(int(unseen[0].start_s))
