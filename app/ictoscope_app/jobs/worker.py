"""A background thread that runs one task at a time. The newest request replaces the last."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from types import ModuleType
from typing import Any, TypeVar

from PySide6 import QtCore, QtGui
from PySide6.QtCore import QObject, Qt, QThread, Signal

from ictoscope.errors import IctoscopeError
from ictoscope_app.log import log_error

Result = TypeVar("Result")
_Call = Callable[[], object]
CHECK_EVERY_S = 0.05  # a task that waits looks so often whether it has been cancelled
UNEXPECTED = "Something unexpected went wrong. Your work is safe, and the log has the details."


class CancelledError(BaseException):
    """Raised inside a task to end it. No `except Exception` in a library can swallow it."""


class Job:
    """A task's handle on the worker. Its methods are called from the worker's thread."""

    def __init__(self, post: Callable[["Job", _Call], None], worker: "Worker") -> None:
        self._post, self._worker = post, worker
        self._percent = -1
        self.cancelled = False

    def check(self, _share: float = 0.0) -> None:
        if self.cancelled:
            raise CancelledError

    def progress(self, share: float) -> None:
        self.check()
        if (percent := int(100 * share)) != self._percent:
            self._percent = percent
            self.send(self._worker.progressed.emit, percent)

    def send(self, receiver: Callable[[Result], object], value: Result) -> None:
        """Have `receiver(value)` called on the GUI thread, unless the task is cancelled first."""
        self.check()
        self._post(self, partial(receiver, value))

    def wait_for(self, event: threading.Event) -> None:
        while not event.wait(CHECK_EVERY_S):
            self.check()


@dataclass(frozen=True, slots=True)
class _Request:
    job: Job
    task: Callable[[Job], Any]
    done: Callable[[Any], object]


class Worker(QObject):
    """Tasks get no widgets and no Qt models: they answer through `Job.send` and their result."""

    progressed = Signal(int)  # percent
    busy_changed = Signal(bool)
    failed = Signal(str)
    _posted = Signal(object, object)

    def __init__(self, parent: QObject, name: str) -> None:
        super().__init__(parent)
        make_qt_types(QtCore, QtGui)
        self._jobs: list[Job] = []  # submitted, and not yet answered
        self._next: _Request | None = None
        self._stopping = False
        self._wake = threading.Condition()
        self._thread = _Thread(self, self._serve)
        self._thread.setObjectName(name)
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def submit(
        self,
        task: Callable[[Job], Result],
        done: Callable[[Result], object] = lambda _: None,
        *,
        interrupt: bool = True,
    ) -> None:
        """Run `task`, then `done` on the GUI thread. `interrupt` cancels a running task."""
        if self._stopping:
            return
        was_busy, job = self.busy, Job(self._posted.emit, self)
        with self._wake:
            waiting = [self._next.job] if self._next and not self._next.job.cancelled else []
            self._drop(list(self._jobs) if interrupt else waiting)
            self._jobs.append(job)
            self._next = _Request(job, task, done)
            self._wake.notify()
        if not self._thread.isRunning():
            self._thread.start()
        if not was_busy:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Returns at once. Nothing more is heard from the task."""
        if self.busy:
            self._drop(list(self._jobs))
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        self.cancel()
        with self._wake:
            self._stopping = True
            self._wake.notify()
        self._thread.wait()

    def _drop(self, jobs: list[Job]) -> None:
        for job in jobs:
            job.cancelled = True
            self._jobs.remove(job)

    def _deliver(self, job: Job, call: _Call) -> None:
        if not job.cancelled:
            call()

    def _finish(self, job: Job, receiver: Callable[[Any], object], value: object) -> None:
        self._jobs.remove(job)
        if not self.busy:
            self.busy_changed.emit(False)
        receiver(value)

    def _serve(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._next or self._stopping)
                request, self._next = self._next, None
            if request is None or self._stopping:
                return
            self._run(request)

    def _run(self, request: _Request) -> None:
        job, receiver = request.job, request.done
        try:
            job.check()
            value = request.task(job)
        except CancelledError:
            return
        except Exception as error:
            receiver, value = self.failed.emit, explain(error)
        self._posted.emit(job, partial(self._finish, job, receiver, value))


def or_refusal(task: Callable[[Job], Result]) -> Callable[[Job], Result | str]:
    """The task, giving the words of one of our errors as its result, and not as a failure."""

    def attempt(job: Job) -> Result | str:
        try:
            return task(job)
        except IctoscopeError as error:
            return str(error)

    return attempt


def explain(error: BaseException) -> str:
    """What to tell the reader about an error. One that we did not foresee goes to the log."""
    if isinstance(error, IctoscopeError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for that."
    log_error(error)
    return UNEXPECTED


@cache
def make_qt_types(*modules: ModuleType) -> None:
    """PySide makes each type when it is first met, and crashes if two threads meet one at once."""
    for module in modules:
        for name in dir(module):
            getattr(module, name, None)


class _Thread(QThread):
    def __init__(self, parent: QObject, serve: Callable[[], None]) -> None:
        super().__init__(parent)
        self._serve = serve

    def run(self) -> None:
        self._serve()
