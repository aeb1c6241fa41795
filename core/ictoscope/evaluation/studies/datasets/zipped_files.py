"""Finding a data set's small files below a folder, whether or not they are still zipped."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath, PurePosixPath

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause

_DEEPEST = 4  # folders below the one that was named
_LARGEST_FILE, _LARGEST_INNER_ZIP = 1 << 20, 1 << 25  # bytes
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)

Grouping = Callable[[str, str], str | None]
"""From the name of a file's folder and its own, in lower case, to its group; None to skip it."""


def files_by_group(root: Path, grouping: Grouping) -> dict[str, dict[str, bytes]]:
    """Each group's files by name, in order. A copy, such as one beside its zip, counts once.

    Files that share a name and differ are refused: they come from two versions of the data.
    """
    found: dict[tuple[str, str], tuple[PurePath, bytes]] = {}
    for path in _paths(root):
        try:
            for group, place, content in _contents(path, grouping):
                first, known = found.setdefault((group, place.name.lower()), (place, content))
                if known != content and known.split() != content.split():
                    raise IctoscopeError(f"{first} and {place} differ; name the folder to use.")
        except OSError as error:
            raise IctoscopeError(f"{path} cannot be read: {cause(error)}.") from error
        except _DAMAGE as error:
            raise IctoscopeError(f"{path} is a damaged zip file.") from error
    groups: dict[str, dict[str, bytes]] = {}
    for (group, _), (place, content) in sorted(found.items()):
        groups.setdefault(group, {})[str(place)] = content
    return groups


def _paths(root: Path) -> Iterator[Path]:
    root = root.absolute()
    if root.is_file():
        yield root
    for folder, below, names in os.walk(root, followlinks=True):
        deep = len(Path(folder).parts) - len(root.parts) >= _DEEPEST
        below[:] = [] if deep else sorted(filter(_visible, below))
        yield from (Path(folder, name) for name in sorted(filter(_visible, names)))


def _contents(path: Path, grouping: Grouping) -> Iterator[tuple[str, PurePath, bytes]]:
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            yield from _members(archive, path, grouping, nested=False)
    elif (group := _group(path, grouping)) and path.stat().st_size <= _LARGEST_FILE:
        yield group, path, path.read_bytes()


def _members(
    archive: zipfile.ZipFile, place: PurePath, grouping: Grouping, *, nested: bool
) -> Iterator[tuple[str, PurePath, bytes]]:
    for member in archive.infolist():
        parts = PurePosixPath(member.filename.lstrip("/")).parts
        if member.is_dir() or not all(map(_visible, parts)):
            continue
        path = place.joinpath(*parts)
        if path.suffix.lower() == ".zip":
            if not nested and member.file_size <= _LARGEST_INNER_ZIP:
                with zipfile.ZipFile(io.BytesIO(archive.read(member))) as inner:
                    yield from _members(inner, path, grouping, nested=True)
        elif (group := _group(path, grouping)) and member.file_size <= _LARGEST_FILE:
            yield group, path, archive.read(member)


def _group(path: PurePath, grouping: Grouping) -> str | None:
    return grouping(re.sub(r"\.zip$", "", path.parent.name.lower()), path.name.lower())


def _visible(name: str) -> bool:
    return not name.startswith((".", "__MACOSX"))
