"""Asking the system to let the window go first. Where it has no such means, nothing happens."""

import os
from contextlib import suppress

_NICENESS = 15


def put_behind(pid: int) -> None:
    """Give a process only the time that others leave."""
    with suppress(AttributeError, OSError):
        os.setpriority(os.PRIO_PROCESS, pid, _NICENESS)
        # On Linux, a process that is merely nice keeps its core until its time slice ends.
        os.sched_setscheduler(pid, os.SCHED_IDLE, os.sched_param(0))


def wake_politely() -> None:
    """This thread keeps its share of time, but never takes the core from the one that woke it."""
    with suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
