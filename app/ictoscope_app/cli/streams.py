"""Standard output and error, which may be in any code page, be closed early, or not be there."""

import ctypes
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause
from ictoscope_app.log import log_error, log_path, start_log

# What a write to a pipe that nobody reads gives.
_UNREAD = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


def prepare_streams() -> None:
    """After it, any text can be printed."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            stream = open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115
            setattr(sys, name, stream)
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page that lacks most names.
            ours = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if ours else None, errors="replace")


@contextmanager
def output_delivered() -> Iterator[None]:
    """End quietly if the reader of a pipe has gone, and with a sentence if a file is at fault."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        if error.filename:
            raise IctoscopeError(f"{error.filename} cannot be used: {cause(error)}.") from error
        if error.errno not in (*_UNREAD, errno.ENOSPC):
            raise
        with suppress(OSError):  # or Python would try again as it exits, and complain
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in _UNREAD:
            sys.exit(1)
        raise IctoscopeError(f"The output cannot be written: {cause(error)}.") from error


@contextmanager
def failure_shown() -> Iterator[None]:
    """For a program that has no console: if it fails, a box says why."""
    try:
        with redirect_stderr(said := io.StringIO()):
            yield
    except SystemExit as stop:
        if stop.code and said.getvalue():
            _show_box(said.getvalue().strip())
        raise
    except Exception as error:
        start_log()
        log_error(error)
        _show_box(
            f"Ictoscope cannot start ({type(error).__name__}: {error}).\n\n"
            f"The details are in {log_path()}."
        )
        sys.exit(1)


def _show_box(text: str) -> None:
    """The system's own, since Qt may be what has failed."""
    if sys.platform == "win32":
        error_icon = 0x10
        ctypes.WinDLL("user32").MessageBoxW(None, text, "Ictoscope", error_icon)
