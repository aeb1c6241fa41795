"""The Edit menu: marking, and taking it back."""

from collections.abc import Callable
from functools import partial

from ictoscope.review.annotation import NOTE, SEIZURE, SPIKE, Annotation
from ictoscope.span import Span
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.base import Question


def build(menus: Menus) -> None:
    menu, bench = menus.menu("&Edit"), menus.bench
    add, marking, history = partial(menus.add, menu), bench.marking, bench.annotations.history
    undo = add("undo", "&Undo", partial(_step, menus, back=True), "Ctrl+Z", when=history.canUndo)
    redo = add(
        "redo",
        "&Redo",
        partial(_step, menus, back=False),
        ["Ctrl+Shift+Z", "Ctrl+Y"],
        when=history.canRedo,
    )
    undo.setIconText("Undo")  # the list of keys must not name the last edit
    redo.setIconText("Redo")
    history.undoTextChanged.connect(lambda what: undo.setText(f"&Undo {what}"))
    history.redoTextChanged.connect(lambda what: redo.setText(f"&Redo {what}"))
    menu.addSeparator()
    add("begin", "&Start a seizure at the cursor", marking.begin, "S")
    add("end", "&End it at the cursor", marking.end, "E")
    add("spike", "Mark a s&pike at the cursor", partial(_instant, menus, SPIKE), "P")
    add("note", "Add a &note at the cursor", partial(_instant, menus, NOTE), "A")
    menu.addSeparator()
    add("select", "Select the next &mark on the page", partial(_select_next, menus), "M")
    add("describe", "&Write in its note", partial(_describe, menus), "W")
    add("set_start", "M&ove its start to the cursor", partial(_move, menus, start=True), "Shift+S")
    add("set_end", "Mo&ve its end to the cursor", partial(_move, menus, start=False), "Shift+E")
    add("split", "Spli&t the mark at the cursor", marking.split, "Ctrl+T")
    add("merge", "Mer&ge the selected marks", marking.merge_selected, "Ctrl+M")
    add("join", "&Join two close seizures", partial(_join, menus), "Shift+M")
    add("delete", "&Delete the selected marks", marking.delete, ["Del", "Backspace"])
    add("escape", "Dese&lect, and return to the traces", partial(_escape, menus), "Esc")
    menu.addSeparator()
    panel = menus.reader.panel
    add(
        "find",
        "&Find an annotation",
        partial(panel.bring_up, panel.annotations, panel.search),
        "Ctrl+F",
    )
    marking.consent.wanted.connect(partial(_ask, menus))
    bench.misfiled.wanted.connect(partial(_show_marks, menus))


def _ask(menus: Menus, question: str, verb: str, agreed: Callable[[], object]) -> None:
    menus.show(Question(menus.window, "Another rater’s mark", question, verb), agreed)


def _show_marks(menus: Menus, marks: list[Annotation]) -> None:
    menus.reader.panel.bring_up(menus.reader.panel.annotations)
    menus.bench.annotations.select(marks)
    menus.bench.viewport.show_onset(marks[0].start_s)


def _move(menus: Menus, *, start: bool) -> None:
    bench = menus.bench
    bench.marking.move_edge_to_cursor(bench.queue.correctable(bench.queue.in_view), start=start)


def _join(menus: Menus) -> None:
    bench = menus.bench
    chosen = [*bench.annotations.selected, bench.queue.in_view][0]
    bench.joining.join(chosen.span if chosen else None)


def _step(menus: Menus, *, back: bool) -> None:
    """Undo or redo, and go to what has changed, so that the next key acts on that."""
    bench = menus.bench
    changes = bench.annotations.undo() if back else bench.annotations.redo()
    if not (
        marks := [mark for change in changes for mark in (change.after, change.before) if mark]
    ):
        return
    page = bench.viewport.span
    on_page = [mark for mark in marks if mark.start_s <= page.end_s and mark.end_s >= page.start_s]
    mark = min(on_page or marks, key=lambda mark: mark.start_s)
    if not on_page:
        bench.viewport.play(False)
        bench.viewport.show_onset(mark.start_s)
    if mark.kind == SEIZURE and (positions := bench.queue.positions_in(mark.span)):
        bench.queue.choose(positions[0], show=False)
    bench.annotations.select(filter(None, (change.after for change in changes)))


def _instant(menus: Menus, kind: str) -> None:
    time_s = menus.bench.viewport.cursor_s
    if menus.bench.marking.add(Span(time_s, time_s), kind) and kind == NOTE:
        _describe(menus)


def _describe(menus: Menus) -> None:
    panel = menus.reader.panel
    if len(menus.bench.annotations.selected) == 1:
        panel.form.open_note(partial(panel.bring_up, panel.annotations, panel.form.note))
    else:
        menus.bench.messages.hint("Select one mark first: click it, or press M.")


def _select_next(menus: Menus) -> None:
    annotations = menus.bench.annotations
    marks = sorted(annotations.touching(menus.bench.viewport.span), key=lambda m: (m.span, m.id))
    last = next((index for index, m in enumerate(marks) if m in annotations.selected), -1)
    if marks:
        annotations.select([marks[(last + 1) % len(marks)]])
        menus.reader.panel.bring_up(menus.reader.panel.annotations)
    else:
        menus.bench.messages.hint("There is no mark on this page.")


def _escape(menus: Menus) -> None:
    bench, traces = menus.bench, menus.reader.traces
    bench.annotations.finishing.emit()
    if menus.window.focusWidget() is traces:
        bench.marking.abandon()
        bench.annotations.select(())
        bench.file_notes.choose(None)
        bench.viewport.play(False)
        bench.viewport.point_at(bench.viewport.cursor_share)
        traces.drop_gesture()
    traces.setFocus()
