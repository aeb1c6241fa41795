"""Telling the reader of candidates that turn up while a recording is followed."""

from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from ictoscope.analysis.events import Event
from ictoscope.analysis.live import delay_notice
from ictoscope.recording.clock import moment_text
from ictoscope.wording import counted
from ictoscope_app.state.messages import Message
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.page.traces import TraceView


class Announcer(QObject):
    """One banner stands for all the new candidates since it was last dismissed."""

    def __init__(self, bench: Workbench, traces: TraceView) -> None:
        super().__init__(bench)
        self._bench, self._traces = bench, traces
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
        if model and self._bench.following.on and self._bench.live_scores.caught_up:
            if (notice := delay_notice(model)) != self._notice:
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
        QApplication.alert(self._traces.window())
        self._show()

    def _show(self) -> None:
        messages, recording = self._bench.messages, self._bench.session.recording
        if self._traces.dragging:  # a banner would shift the traces under the mouse
            self._later.start()
        elif recording:
            first, count = self._events[0], len(self._events)
            when = moment_text(recording, first.onset_s)
            words = f"{counted(count, 'new candidate')} since" if count > 1 else "New candidate at"
            banner = Message(f"{words} {when}.", offer=("Show", partial(self._go_to, first)))
            messages.renew(self._banner, banner)
            self._banner = banner

    def _go_to(self, event: Event) -> None:
        if positions := self._bench.queue.positions_in(event.span):
            self._bench.queue.choose(positions[0])
        else:
            self._bench.viewport.show_onset(event.onset_s)
