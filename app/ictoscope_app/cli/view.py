"""`ictoscope [FILE]`: the window."""

import ctypes
import os
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError


def view(
    file: Annotated[Path | None, typer.Argument(help="A recording, or a folder of them.")] = None,
    more: Annotated[list[Path] | None, typer.Argument(help="Files to join with it.")] = None,
) -> None:
    """Open the window. The word `view` may be left out."""
    if not has_display():
        raise IctoscopeError(
            "There is no display for the window; `ictoscope --help` lists the rest."
        )
    from ictoscope_app.launch import run_window

    raise typer.Exit(run_window(file, *more or ()))


def has_display() -> bool:
    """Whether anybody would see a window."""
    if os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal")):
        return False
    if sys.platform == "win32":  # a service or a remote shell has a desktop that is never shown
        user, flags, of_flags, visible = ctypes.WinDLL("user32"), (ctypes.c_uint32 * 3)(), 1, 1
        user.GetProcessWindowStation.restype = ctypes.c_void_p
        station, size = ctypes.c_void_p(user.GetProcessWindowStation()), ctypes.sizeof(flags)
        known = user.GetUserObjectInformationW(station, of_flags, flags, size, None)
        return not known or bool(flags[2] & visible)
    if sys.platform == "darwin":
        return "SSH_CONNECTION" not in os.environ
    return any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def names_a_file(argument: str, commands: Collection[str]) -> bool:
    """Whether a first argument is a recording, and not a command or an option."""
    path = Path(argument)
    is_folder = argument not in commands and os.path.isdir(path)  # noqa: PTH112 (it never raises)
    return not argument.startswith("-") and (
        bool(path.suffix) or path.name != argument or is_folder
    )
