"""A worker's long calculation, done in a process of its own.

In the worker's thread it would share the interpreter with the window, and pages would stutter.
"""

import multiprocessing
import pickle
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from ictoscope.errors import IctoscopeError
from ictoscope.processes import ignore_interrupts
from ictoscope.recording.base import Recording
from ictoscope_app.jobs.priority import wake_politely
from ictoscope_app.log import HelperError, places

Item = TypeVar("Item")
LEAST_SAMPLES = 20_000_000  # an hour of a clinical montage; less is done before a helper has begun
_FRESH = multiprocessing.get_context("spawn")  # a fork would inherit Qt and its threads
_CHECK_EVERY_S = 0.05
_GRACE_S = 1.0  # in which a helper that is no longer wanted removes its drafts


@dataclass(frozen=True, slots=True)
class _End:
    error: Exception | None = None


def in_helper(
    produce: Callable[[], Iterator[Item]], check: Callable[[], object], recording: Recording
) -> Generator[Item, None, None]:
    """What `produce` yields or raises as it goes through `recording`. `check` raises to cancel.

    It runs in this thread if the recording is short, or if no helper can take the work.
    """
    if recording.recorded_s * sum(c.rate_hz for c in recording.channels) >= LEAST_SAMPLES:
        ours, theirs = multiprocessing.Pipe()
        helper = _FRESH.Process(target=_serve, args=[theirs], daemon=True)
        try:
            if _begun(helper, ours, theirs, produce, check):
                yield from _received(ours, check)
                return
        finally:
            ours.close()
            if helper.pid:
                helper.join(_GRACE_S)
                helper.kill()
                helper.join()
    for item in produce():
        check()
        yield item


def _begun(
    helper: BaseProcess,
    ours: Connection,
    theirs: Connection,
    produce: object,
    check: Callable[[], object],
) -> bool:
    try:
        with closing(theirs):
            work = pickle.dumps(produce)
            helper.start()
        wake_politely(helper.pid or -1)
        ours.send_bytes(work)
        return _next(ours, check) is True
    except Exception:  # another package's detector may refuse pickling in any way
        return False


def _received(ours: Connection, check: Callable[[], object]) -> Iterator[Item]:
    while True:
        try:
            message = _next(ours, check)
        except (EOFError, OSError):
            raise IctoscopeError(
                "The analysis was stopped from outside, perhaps for lack of memory."
            ) from None
        if isinstance(message, _End):
            if message.error:
                raise message.error
            return
        yield message


def _next(ours: Connection, check: Callable[[], object]) -> Any:
    check()
    while not ours.poll(_CHECK_EVERY_S):
        check()
    return ours.recv()


def _serve(theirs: Connection) -> None:
    """In the helper. It ends as soon as nobody listens."""
    ignore_interrupts()
    with suppress(Exception):
        produce = theirs.recv()
        theirs.send(True)
        try:
            for item in produce():
                theirs.send(item)
        except (IctoscopeError, MemoryError) as error:
            theirs.send(_End(error))
        except Exception as error:
            theirs.send(_End(HelperError(*places(error))))
        else:
            theirs.send(_End())
