"""Work for a helper process, which cannot import a test's own module."""

import os
import time


def own_id(then=None):
    """Yields the process's id, and then raises `then`, or sleeps that many seconds."""
    yield os.getpid()
    if isinstance(then, Exception):
        raise then
    time.sleep(then or 0)
