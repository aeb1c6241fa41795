"""The names and paths that Windows allows."""

import ntpath
import os
import re
import sys
from collections.abc import Collection
from itertools import count
from pathlib import Path, PurePath

ON_WINDOWS = sys.platform == "win32"
LONGEST_PATH = 259  # unless an administrator has enabled long paths
_LONGEST_STEM_BYTES = 200  # of 255, which leaves room for a number and a suffix
_UNLIMITED = "\\\\?\\"
_FORBIDDEN = re.compile(r'[\0-\x1f<>:"/\\|?*]')
_DEVICE = re.compile(r"(?i)(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\.|$)")


def safe_name(text: str, taken: Collection[str] = ()) -> str:
    """A file's name that any system takes, and that differs from those `taken` in any case."""
    stored = _FORBIDDEN.sub("-", text).encode(errors="ignore")[:_LONGEST_STEM_BYTES]
    name = stored.decode(errors="ignore").strip(". ") or "unnamed"
    if _DEVICE.match(name):
        name = f"_{name}"
    used = {each.casefold() for each in taken}
    numbered = (f"{name}-{n}" if n > 1 else name for n in count(1))
    return next(each for each in numbered if each.casefold() not in used)


def objection_to(path: PurePath) -> str:
    """Why this system would refuse to write there, or would write somewhere else."""
    for name in path.parts[bool(path.anchor) :] if ON_WINDOWS else ():
        if found := _FORBIDDEN.search(name):
            return f"Windows allows no {found[0]!r} in a name"
        if name.endswith((".", " ")) and name != "..":
            return "Windows allows no name that ends in a dot or a space"
        if found := _DEVICE.match(name):
            return f"Windows keeps the name {found[1].upper()} for a device"
    return ""


def is_too_long(path: str | os.PathLike[str]) -> bool:
    """For Windows as it is usually set up."""
    return ON_WINDOWS and len(ntpath.abspath(str(path))) > LONGEST_PATH


def reachable(path: Path) -> Path:
    """In the form that has no limit to its length, if Windows does not find it otherwise."""
    return Path(unlimited(str(path))) if is_too_long(path) and not os.path.lexists(path) else path


def unlimited(path: str) -> str:
    if path.startswith(_UNLIMITED):
        return path
    whole = ntpath.abspath(path)
    return _UNLIMITED + (f"UNC{whole[1:]}" if whole.startswith("\\\\") else whole)
