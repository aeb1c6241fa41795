"""Asking the system to let the window go first, at no cost to the share of time of other work.

A lower priority would not do for a helper, which would crawl beside any busy program, and on
Windows would stop. macOS needs no asking, since it lowers whatever computes for long.
"""

import ctypes
import os
import sys
from contextlib import suppress


def wake_politely(pid: int = 0) -> None:
    """A process, or else this thread, takes nobody's core on waking."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(pid, os.SCHED_BATCH, os.sched_param(0))
    elif sys.platform == "win32" and pid:
        # Windows raises a thread's priority for a moment as it wakes. The window's threads keep
        # that, and so come before those of a process that has lost it.
        kernel, set_information = ctypes.WinDLL("kernel32"), 0x200
        kernel.OpenProcess.restype = ctypes.c_void_p
        if process := ctypes.c_void_p(kernel.OpenProcess(set_information, False, pid)):
            kernel.SetProcessPriorityBoost(process, True)  # which means: disabled
            kernel.CloseHandle(process)
