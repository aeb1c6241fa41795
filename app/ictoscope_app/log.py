"""The log of unexpected errors. It holds where they happened, and never a patient's data."""

import logging
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from ictoscope.home import home_folder

_LOGGER = logging.getLogger("ictoscope")
_MOST_BYTES = 200_000  # in the log, and in the one before it


def log_path() -> Path:
    return home_folder() / "ictoscope.log"


def start_log() -> None:
    if not any(isinstance(handler, _LogFile) for handler in _LOGGER.handlers):
        _LOGGER.addHandler(_LogFile())
    with suppress(OSError):
        log_path().touch()


def log_error(error: BaseException) -> None:
    _LOGGER.error("Unexpected error", exc_info=error)


def places(error: BaseException) -> list[str]:
    """An error's message may quote a name or a note, and a whole path may hold the user's name."""
    own = [
        f"  {'/'.join(Path(frame.filename).parts[-3:])}:{frame.lineno} in {frame.name}"
        for frame in traceback.extract_tb(error.__traceback__)
    ]
    return [*own, *(error.args if isinstance(error, HelperError) else [type(error).__name__])]


class HelperError(Exception):
    """Stands for an unexpected error in another process. Its arguments are that one's `places`."""


class _LogFile(logging.Handler):
    """It is open only for a record, or on Windows a second window could never set it aside."""

    def emit(self, record: logging.LogRecord) -> None:
        path = log_path()
        with suppress(OSError):
            if path.stat().st_size > _MOST_BYTES:
                path.replace(f"{path}.1")
        with suppress(OSError), path.open("a", encoding="utf-8", errors="replace") as stream:
            print(_Anonymous("%(asctime)s %(message)s").format(record), file=stream)


class _Anonymous(logging.Formatter):
    def formatException(self, ei: Any) -> str:  # noqa: N802
        return "\n".join(places(ei[1]))
