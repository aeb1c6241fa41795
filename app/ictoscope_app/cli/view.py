"""`ictoscope [FILE]`: the window."""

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
    names = ("DISPLAY", "WAYLAND_DISPLAY")
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if platform.startswith(("offscreen", "minimal")):
        return False
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, names))


def names_a_file(argument: str, commands: Collection[str]) -> bool:
    """Whether a first argument is a recording, and not a command or an option."""
    path = Path(argument)
    is_folder = argument not in commands and os.path.isdir(path)  # noqa: PTH112 (it never raises)
    return not argument.startswith("-") and (
        bool(path.suffix) or path.name != argument or is_folder
    )
