"""Finding the files that belong to a recording, whatever letter case a copy has given them."""

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PureWindowsPath


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same stem with another suffix."""
    cases = dict.fromkeys([suffix, suffix.lower(), suffix.upper()])
    return next(filter(os.path.isfile, map(path.with_suffix, cases)), None)


def named_beside(path: Path, name: str) -> Path | None:
    """The file in the same folder that a header names, perhaps by another machine's path."""
    if not (name := PureWindowsPath(name.strip()).name):
        return None
    if os.path.isfile(exact := path.parent / name):  # noqa: PTH113 (it never raises)
        return exact
    with suppress(OSError):
        return next((p for p in path.parent.iterdir() if p.name.lower() == name.lower()), None)
    return None


def as_spelt_on_disk(path: Path) -> Path:
    """Windows and macOS find a file by its name in any letter case."""
    with suppress(OSError):
        if path.samefile(path.with_name(path.name.swapcase())):
            names = _names_in(path.parent, path.parent.stat().st_mtime_ns)
            return path.with_name(names.get(path.name.lower(), path.name))
    return path


@lru_cache(maxsize=4)  # a stay has hundreds of files in one folder
def _names_in(folder: Path, changed_ns: int) -> dict[str, str]:
    return {each.name.lower(): each.name for each in folder.iterdir()}
