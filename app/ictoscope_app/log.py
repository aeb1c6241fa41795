"""The log of unexpected errors. It holds where they happened, and never a patient's data."""

import logging
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from ictoscope.home import home_folder


def log_path() -> Path:
    return home_folder() / "ictoscope.log"


def start_log() -> None:
    with suppress(OSError):
        handler = RotatingFileHandler(log_path(), maxBytes=200_000, backupCount=1, encoding="utf-8")
        handler.setFormatter(_Anonymous("%(asctime)s %(message)s"))
        logging.getLogger("ictoscope").addHandler(handler)


def places(error: BaseException) -> list[str]:
    """An error's message may quote a name or a note, and a whole path may hold the user's name."""
    own = [
        f"  {'/'.join(Path(frame.filename).parts[-3:])}:{frame.lineno} in {frame.name}"
        for frame in traceback.extract_tb(error.__traceback__)
    ]
    return [*own, *(error.args if isinstance(error, HelperError) else [type(error).__name__])]


class HelperError(Exception):
    """Stands for an unexpected error in another process. Its arguments are that one's `places`."""


class _Anonymous(logging.Formatter):
    def formatException(self, ei: Any) -> str:  # noqa: N802
        return "\n".join(places(ei[1]))
