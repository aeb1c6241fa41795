"""Where Ictoscope keeps what belongs to the user, and that nobody else may read it."""

import atexit
import os
import re
import stat
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

PRIVATE = 0o700

_OPEN = stat.S_IRWXG | stat.S_IRWXO
_OURS = re.compile(
    r"workspace\.(sqlite|lock).*|ictoscope\.log.*|damaged-.*|backups|cache|demo|models|montages"
    r"|(settings|letterhead|channels|labels)\.(json|damaged)|\.\w+\.draft\..*|\.DS_Store"
)


def home_folder() -> Path:
    """`ICTOSCOPE_HOME`, or else the user's data folder; made if it can be, and private.

    Nothing in it can be reached but by its owner, so whoever writes there need take no care.
    """
    named = os.environ.get("ICTOSCOPE_HOME")
    folder = Path(named).expanduser() if named else platformdirs.user_data_path("ictoscope", False)
    with suppress(OSError):  # whoever needs the folder will say why it cannot be used
        make_private(folder, ours=not named)
    return folder


def cache_folder() -> Path:
    """What can be computed again. Each recording has a folder in it, named by its key."""
    return home_folder() / "cache"


def make_private(folder: Path, *, ours: bool = False) -> None:
    """Make a workspace's folder, or close one that is open.

    Unless it is known to be `ours`, one that holds other things too stays as it is, and only the
    workspace's part of it is closed.
    """
    folder.mkdir(PRIVATE, parents=True, exist_ok=True)
    if not _is_open(folder):
        return
    _close_contents(folder)
    with suppress(OSError):  # some drives have no permissions
        if ours or not _is_shared(folder):
            _close(folder)
        else:
            _close_at_exit(folder.absolute())


def _is_open(folder: Path) -> bool:
    """Windows has no such permissions; there the user's data folder is private already."""
    return sys.platform != "win32" and bool(folder.stat().st_mode & _OPEN)


def _is_shared(folder: Path) -> bool:
    status = folder.stat()
    if status.st_mode & stat.S_ISVTX or not _is_mine(status):
        return True
    return not all(_OURS.fullmatch(path.name) for path in folder.iterdir())


def _is_mine(status: os.stat_result) -> bool:
    return sys.platform == "win32" or status.st_uid == os.geteuid()


def _close(path: Path) -> None:
    status = path.stat()
    if _is_mine(status) and status.st_mode & _OPEN:
        path.chmod(stat.S_IMODE(status.st_mode) & ~_OPEN)


def _close_contents(folder: Path) -> None:
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(OSError):
                # A link may lead to what is not ours.
                if _OURS.fullmatch(path.name) and not path.is_symlink():
                    _close(path)


@cache
def _close_at_exit(folder: Path) -> None:
    """For what is first written there after the last look."""
    atexit.register(_close_contents, folder)
