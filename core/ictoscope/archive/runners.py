"""An archive's tasks on several cores, or on a Dask cluster. Outcomes come as they finish."""

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from functools import partial
from typing import Any

from ictoscope.archive.task import Method, Outcome, Task, process
from ictoscope.errors import IctoscopeError
from ictoscope.processes import in_processes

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
    absolute = [task.absolute() for task in tasks]
    for number, outcome in in_processes(partial(process, method=method), absolute, jobs):
        yield tasks[number], outcome


def _same(method: Method) -> Method:
    return method


def _fatal(task: Task) -> Outcome:
    return Outcome(
        error=f"The worker for {task.recording.name} died each time, perhaps for lack of memory."
    )
