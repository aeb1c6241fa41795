"""Work on several cores, in processes that end with the command."""

import ctypes
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
# Ctrl+C, and on Windows Ctrl+Break. Each reaches every process of the console.
INTERRUPTS = [getattr(signal, name) for name in ("SIGINT", "SIGBREAK") if hasattr(signal, name)]


def in_processes(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[tuple[int, Result]]:
    """Each item's place in the list and its result, as they finish. One job runs right here."""
    from joblib import Parallel, delayed

    options: dict[str, object] = {"initializer": _serve, "initargs": (os.getpid(),)}
    if getattr(sys, "frozen", False):  # the standalone build has no interpreter to start
        options = {"backend": "threading"}
    pool = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None, **options)
    with _interrupts_ignored():  # workers inherit this, and so ignore them even while they start
        finished = pool(delayed(_numbered)(number, work, item) for number, item in enumerate(items))
    try:
        yield from finished
    finally:
        with warnings.catch_warnings(action="ignore"):  # of the work that an interruption drops
            finished.close()


def ignore_interrupts() -> None:
    """In a worker, which leaves them to the process that started it."""
    for number in INTERRUPTS:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def interrupts_handled(
    handler: Callable[..., object] | signal.Handlers, *more: int
) -> Iterator[None]:
    """With `more` signals, if any are given. Use it on the main thread."""
    before = {number: signal.signal(number, handler) for number in (*INTERRUPTS, *more)}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def _numbered(number: int, work: Callable[[Item], Result], item: Item) -> tuple[int, Result]:
    return number, work(item)


def _serve(command: int) -> None:
    """joblib's workers would outlive a command that is killed."""
    ignore_interrupts()
    threading.Thread(target=_end_with, args=[command], daemon=True).start()


def _end_with(command: int) -> None:
    if sys.platform == "win32":  # a launcher may stand between, and an orphan keeps its parent
        import _winapi

        with suppress(OSError):  # it has ended already
            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, command)
            _winapi.WaitForSingleObject(process, _winapi.INFINITE)
    else:
        while os.getppid() == command:
            time.sleep(0.1)
    os._exit(1)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    with interrupts_handled(signal.SIG_IGN), ExitStack() as stack:
        if sys.platform == "win32":  # where only this setting of the console's is inherited
            ignore = partial(ctypes.WinDLL("kernel32").SetConsoleCtrlHandler, None)
            ignore(True)
            stack.callback(ignore, False)
        yield
