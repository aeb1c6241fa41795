"""Asking the system to let the window go first. Where it has no such means, nothing happens."""

import os
from contextlib import suppress


def wake_politely(pid: int = 0) -> None:
    """A process, or else this thread, keeps its share of time, but takes nobody's core on waking.

    A lower share would not do for a helper, which would crawl beside any busy program.
    """
    with suppress(AttributeError, OSError):
        os.sched_setscheduler(pid, os.SCHED_BATCH, os.sched_param(0))
