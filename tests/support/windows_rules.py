"""What Windows refuses: above all, to move, replace or delete an open file or its folder."""

import ctypes
import errno
import os
import sys
from contextlib import suppress
from functools import wraps
from pathlib import Path

import pytest

ACCESS_DENIED, SHARING_VIOLATION = 5, 32
ON_WINE = sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")


def refusal(code, path, target=None):
    """The error that Windows gives."""
    error = PermissionError(errno.EACCES, "Refused", str(path), None, target and str(target))
    error.winerror = code
    return error


def make_link(link, target):
    """A symbolic one. Where there can be none, the rest of the test is skipped."""
    with suppress(OSError, NotImplementedError):
        link.symlink_to(target, target.is_dir())
    if not link.is_symlink():
        pytest.skip("Wine makes no symbolic links" if ON_WINE else "this user may make no links")


def enforce_sharing(patch, folder):
    """For the product's calls on what is below `folder`. It sees this process's files alone."""

    def is_open(path, within):
        parent = os.path.realpath("." if within is None else f"/proc/self/fd/{within}")
        whole = Path(parent, os.fsdecode(path))
        return whole.is_relative_to(folder) and any(
            f"{each}/".startswith(f"{whole}/") for each in _open_files()
        )

    def strict(call):
        @wraps(call)
        def checked(path, *target, **options):
            if _called_by_the_product():
                if is_open(path, options.get("dir_fd")):
                    raise refusal(SHARING_VIOLATION, path, *target)
                if target and is_open(*target, None):
                    raise refusal(ACCESS_DENIED, path, *target)
            return call(path, *target, **options)

        return checked

    for name in ("rename", "replace", "remove", "unlink"):
        patch.setattr(os, name, strict(getattr(os, name)))


def _open_files():
    """Mapped ones too, since Python keeps a descriptor for each."""
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            yield os.readlink(descriptor)  # noqa: PTH115 (a string is quicker)


def _called_by_the_product():
    frame = sys._getframe()
    while frame and not frame.f_globals.get("__name__", "").startswith("ictoscope"):
        frame = frame.f_back
    return frame is not None
