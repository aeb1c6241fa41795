"""Finding the files that belong to a recording, whatever letter case a copy has given them."""

import os
from contextlib import suppress
from pathlib import Path, PureWindowsPath


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with another suffix."""
    cases = dict.fromkeys([suffix, suffix.lower(), suffix.upper()])
    return next(filter(os.path.isfile, map(path.with_suffix, cases)), None)


def named_beside(path: Path, name: str) -> Path | None:
    """The file in the same folder that a header names, perhaps by another machine's path."""
    name = PureWindowsPath(name.strip()).name
    if name and os.path.isfile(exact := path.parent / name):  # noqa: PTH113 (it never raises)
        return exact
    with suppress(OSError):
        return next((p for p in path.parent.iterdir() if p.name.lower() == name.lower()), None)
    return None
