"""An archive's tasks on several cores, or on a Dask cluster. Outcomes come as they finish."""

import logging
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from typing import Any

from ictoscope.archive.task import Method, Outcome, Task, process
from ictoscope.errors import IctoscopeError

Finished = Generator[tuple[Task, Outcome], None, None]
_CONNECT_S = 10


def on_cores(tasks: Sequence[Task], method: Method, jobs: int) -> Finished:
    """A worker that dies takes the pool with it, so the pool is started again."""
    left = dict.fromkeys(tasks)
    while left:
        try:
            for task, outcome in _pooled(list(left), method, jobs):
                del left[task]
                yield task, outcome
        except BrokenExecutor:
            # Any of those that were running may be the cause, and only a run alone can tell.
            for task in list(left)[:jobs]:
                del left[task]
                try:
                    yield from _pooled([task], method, jobs)
                except BrokenExecutor:
                    yield task, _fatal(task)


def on_cluster(
    tasks: Sequence[Task], method: Method, address: str, warn: Callable[[str], None]
) -> Finished:
    """The scheduler gives a dead worker's tasks to the others."""
    try:
        import distributed
    except ImportError:
        raise IctoscopeError(
            "A cluster needs Dask: install Ictoscope with its extra `cluster`."
        ) from None
    # It would print a traceback for a lost scheduler, which is reported below.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    dask: Any = distributed  # its annotations are incomplete
    try:
        client = dask.Client(
            address, timeout=_CONNECT_S, set_as_default=False, direct_to_workers=False
        )
    except (OSError, ValueError, RuntimeError) as error:
        raise IctoscopeError(f"No Dask scheduler answers at {address}.") from error
    with client:
        if not client.nthreads():
            warn(f"The scheduler at {address} has no worker yet; waiting for one.")
        # As a task's result the model is sent once, and outlives the workers that hold it.
        shared = client.submit(_same, method, pure=False)
        placed = [task.absolute() for task in tasks]
        futures = client.map(process, placed, method=shared, pure=False)
        task_of = dict(zip(futures, tasks, strict=True))
        for future in dask.as_completed(futures, loop=client.loop):
            task = task_of[future]
            try:
                outcome = future.result()
            except dask.KilledWorker:
                outcome = _fatal(task)
            except (CancelledError, OSError) as error:
                raise IctoscopeError(
                    f"The scheduler at {address} was lost; run the command again to go on."
                ) from error
            except Exception as error:
                raise IctoscopeError(
                    f"The cluster cannot run this version of Ictoscope: {error!r}."
                ) from error
            yield task, outcome


def _pooled(tasks: Sequence[Task], method: Method, jobs: int) -> Iterator[tuple[Task, Outcome]]:
    from joblib import Parallel, delayed

    options: dict[str, object] = {"initializer": _serve, "initargs": (os.getpid(),)}
    if getattr(sys, "frozen", False):  # the standalone build has no interpreter to start
        options = {"backend": "threading"}
    pool = Parallel(jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None, **options)
    # Workers inherit this, and so leave Ctrl+C to the command even while they start.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        finished = pool(
            delayed(_numbered)(number, task.absolute(), method) for number, task in enumerate(tasks)
        )
    finally:
        signal.signal(signal.SIGINT, handler)
    try:
        for number, outcome in finished:
            yield tasks[number], outcome
    finally:
        with warnings.catch_warnings(action="ignore"):  # of the tasks that an interruption drops
            finished.close()


def _numbered(number: int, task: Task, method: Method) -> tuple[int, Outcome]:
    return number, process(task, method)


def _serve(command: int) -> None:
    """Leave Ctrl+C to the command, and end with it: joblib's workers outlive a killed parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == command:
            time.sleep(0.1)
        os._exit(1)

    if os.name == "posix":  # elsewhere a launcher may stand between, and an orphan keeps its parent
        threading.Thread(target=watch, daemon=True).start()


def _same(method: Method) -> Method:
    return method


def _fatal(task: Task) -> Outcome:
    return Outcome(
        error=f"The worker for {task.recording.name} died each time, perhaps for lack of memory."
    )
