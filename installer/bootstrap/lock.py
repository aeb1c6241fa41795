"""One set-up at a time. The system frees the lock when its holders end, however they end."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bootstrap.messages import say


@contextmanager
def locked(path: Path) -> Iterator[tuple[int, ...]]:
    """Wait for the lock, and give the descriptors that a child process should inherit.

    With them, a pip that outlives a killed set-up keeps the next one out until it has ended.
    """
    with path.open("ab") as stream:
        if not _take(stream.fileno()):
            say("Another set-up is running in this folder; waiting for it to end.")
            while not _take(stream.fileno()):
                time.sleep(0.1)
        yield () if sys.platform == "win32" else (stream.fileno(),)


def _take(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            return False
        raise
    return True
