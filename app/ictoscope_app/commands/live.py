"""The Follow switch with its announcements, and the overnight queue."""

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from ictoscope.analysis.events import Event
from ictoscope.analysis.live import delay_notice
from ictoscope.recording.clock import moment_text
from ictoscope.wording import counted
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.overnight import OvernightDialog
from ictoscope_app.state.messages import Message


def build(menus: Menus) -> None:
    menu, following = menus.named["&Review"], menus.bench.following
    menu.addSeparator()
    follow = menus.add(
        menu,
        "follow",
        "Follo&w",
        lambda: following.switch(not following.on),
        "Ctrl+L",
        tip="Keep reading a file that is still being recorded. This is no alarm system",
    )
    follow.setCheckable(True)
    following.changed.connect(lambda: follow.setChecked(following.on))
    following.busy = partial(_at_work, menus)
    _Announcer(menus)
    menus.add(menu, "overnight", "&Queue a folder…", partial(_show_queue, menus), always=True)


def _at_work(menus: Menus) -> bool:
    """Whether the reader is marking, measuring or judging something on the page."""
    bench = menus.bench
    queue, page = bench.queue, bench.viewport.span
    starts_s = [mark.start_s for mark in bench.annotations.selected]
    if queue.current is not None:
        starts_s.append(queue.candidates.items[queue.current].span.start_s)
    return (
        bench.marking.begun_s is not None
        or menus.reader.traces.gesture is not None
        or any(page.start_s <= start_s <= page.end_s for start_s in starts_s)
    )


def _show_queue(menus: Menus) -> None:
    dialog = menus.window.findChild(OvernightDialog) or OvernightDialog(menus.window, menus.bench)
    dialog.show()
    dialog.raise_()
    if not menus.bench.overnight.rows:
        dialog.choose_folder()


class _Announcer(QObject):
    """One banner stands for all the new candidates since it was last dismissed."""

    def __init__(self, menus: Menus) -> None:
        super().__init__(menus.bench)
        self._menus, self._bench = menus, menus.bench
        self._events: list[Event] = []
        self._banner: Message | None = None
        self._notice = ""
        self._later = QTimer(self, singleShot=True, interval=200)
        self._later.timeout.connect(self._show)
        self._bench.live_scores.found.connect(self._found)
        self._bench.live_scores.caught_up_changed.connect(self._explain)
        self._bench.session.leaving.connect(self._forget)

    def _forget(self) -> None:
        self._later.stop()
        self._events, self._notice = [], ""

    def _explain(self) -> None:
        model = self._bench.detections.model
        if model and self._bench.live_scores.caught_up:
            if (notice := delay_notice(model.detector)) != self._notice:
                self._bench.messages.tell(notice)
            self._notice = notice

    def _found(self, event: Event) -> None:
        bench = self._bench
        if bench.preferences.now.blind or not (recording := bench.session.recording):
            return
        if self._banner not in bench.messages.waiting and not self._later.isActive():
            self._events = []
        self._events.append(event)
        bench.messages.hint(f"New candidate at {moment_text(recording, event.onset_s)}.")
        QApplication.alert(self._menus.window)
        self._show()

    def _show(self) -> None:
        messages, recording = self._bench.messages, self._bench.session.recording
        if self._menus.reader.traces.dragging:  # a banner would shift the traces under the mouse
            self._later.start()
        elif recording:
            first, count = self._events[0], len(self._events)
            when = moment_text(recording, first.onset_s)
            words = f"{counted(count, 'new candidate')} since" if count > 1 else "New candidate at"
            banner = Message(f"{words} {when}.", offer=("Show", partial(self._go_to, first)))
            others = [message for message in messages.waiting if message is not self._banner]
            others.insert(sum(message.is_problem for message in others), banner)
            messages.waiting[:], self._banner = others, banner
            messages.changed.emit()

    def _go_to(self, event: Event) -> None:
        if positions := self._bench.queue.positions_in(event.span):
            self._bench.queue.choose(positions[0])
        else:
            self._bench.viewport.show_onset(event.onset_s)
