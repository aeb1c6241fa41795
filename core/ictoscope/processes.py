"""Work on several cores, in processes that end with the command."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def in_processes(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[tuple[int, Result]]:
    """Each item's place in the list and its result, as they finish. One job runs right here."""
    from joblib import Parallel, delayed

    options: dict[str, object] = {"initializer": _serve, "initargs": (os.getpid(),)}
    if getattr(sys, "frozen", False):  # the standalone build has no interpreter to start
        options = {"backend": "threading"}
    pool = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None, **options)
    # Workers inherit this, and so leave Ctrl+C to the command even while they start.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        finished = pool(delayed(_numbered)(number, work, item) for number, item in enumerate(items))
    finally:
        signal.signal(signal.SIGINT, handler)
    try:
        yield from finished
    finally:
        with warnings.catch_warnings(action="ignore"):  # of the work that an interruption drops
            finished.close()


def _numbered(number: int, work: Callable[[Item], Result], item: Item) -> tuple[int, Result]:
    return number, work(item)


def _serve(command: int) -> None:
    """Leave Ctrl+C to the command, and end with it: joblib's workers outlive a killed parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == command:
            time.sleep(0.1)
        os._exit(1)

    if os.name == "posix":  # elsewhere a launcher may stand between, and an orphan keeps its parent
        threading.Thread(target=watch, daemon=True).start()
