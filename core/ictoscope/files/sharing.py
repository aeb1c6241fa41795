"""Using files that other programs use too.

On Windows an open file usually cannot be replaced, renamed or deleted, and a virus scanner or an
indexer opens each new one for a moment.
"""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from threading import Thread
from time import sleep
from typing import BinaryIO, TypeVar

Result = TypeVar("Result")
ACCESS_DENIED, IN_USE = 5, (32, 33, 1224)  # Windows' codes; the three are open, locked and mapped
_NOT_EMPTY = 145  # a deleted file stays in its folder until it is closed
_PAUSES_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
_AT_HAND_S = 1.0


def patiently(
    act: Callable[[], Result], unless: Callable[[OSError], bool] = lambda _: False
) -> Result:
    """Try for a second and a half while it is refused, `unless` the refusal is known to last."""
    for pause_s in _PAUSES_S:
        try:
            return act()
        except OSError as error:
            held = getattr(error, "winerror", None) in (*IN_USE, _NOT_EMPTY)
            if not (held or isinstance(error, PermissionError)) or unless(error):
                raise
        sleep(pause_s)
    return act()


def is_folder_at_hand(path: Path) -> bool:
    """It waits a second at most, where a network drive that has gone would take half a minute."""
    answers = []
    asker = Thread(target=lambda: answers.append(os.path.isdir(path)), daemon=True)  # noqa: PTH112
    asker.start()
    asker.join(_AT_HAND_S)
    return any(answers)


def same_file(one: Path, other: Path) -> bool:
    """Under any name. Some network drives give every file the number 0."""
    try:
        first, second = one.stat(), other.stat()
    except OSError:
        return False
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    return one.resolve() == other.resolve()


if sys.platform == "win32":
    import msvcrt
    from ctypes import wintypes

    _KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)
    _KERNEL.CreateFileW.restype = wintypes.HANDLE
    _READ_DATA, _READ_ATTRIBUTES, _SHARE_ALL, _EXISTING, _BASIC_INFO = 0x80000000, 0x80, 7, 3, 0
    _FROM_1601_TO_1970_S = 11_644_473_600

    def open_to_read(path: Path, buffering: int = -1) -> BinaryIO:
        """Meanwhile a recorder may write, rename or delete it, as on other systems."""
        handle = patiently(
            lambda: _handle(path, _READ_DATA), unless=lambda error: error.winerror not in IN_USE
        )
        return os.fdopen(
            msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb", buffering
        )

    def changed_at(path: Path) -> float:
        """When it was last written, or put in this place. `st_ctime` is only its creation here."""
        handle = wintypes.HANDLE(_handle(path, _READ_ATTRIBUTES))
        times = (ctypes.c_int64 * 5)()  # created, read, written, changed; and its attributes
        try:
            size = ctypes.sizeof(times)
            if not _KERNEL.GetFileInformationByHandleEx(handle, _BASIC_INFO, times, size):
                raise ctypes.WinError(ctypes.get_last_error())
        finally:
            _KERNEL.CloseHandle(handle)
        return float(max(times[0], times[2], times[3]) / 1e7 - _FROM_1601_TO_1970_S)

    def _handle(path: Path, access: int) -> int:
        name, wanted = str(path), wintypes.DWORD(access)
        handle = _KERNEL.CreateFileW(name, wanted, _SHARE_ALL, None, _EXISTING, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            error = ctypes.WinError(ctypes.get_last_error())
            error.filename = name
            raise error
        return int(handle)

else:

    def open_to_read(path: Path, buffering: int = -1) -> BinaryIO:
        return path.open("rb", buffering)

    def changed_at(path: Path) -> float:
        """When it was last written, or put in this place."""
        status = path.stat()
        return max(status.st_mtime, status.st_ctime)  # a copy keeps the first of these
