"""What has been computed from a recording, kept so that it need not be computed again.

Nothing here is precious. A file that is missing, damaged or cannot be written only costs time.
"""

import hashlib
import json
import os
import secrets
import tokenize
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ictoscope.detectors.contract import Detector
from ictoscope.home import PRIVATE, cache_folder
from ictoscope.recording.base import Recording

MAX_BYTES = 4 << 30  # over all recordings; what was used longest ago goes first
_LAYOUT = 2  # raise it when the same facts would give other arrays than before
_DAMAGE = (
    OSError, ValueError, EOFError, LookupError, RuntimeError, MemoryError, SyntaxError, TypeError,
    zipfile.BadZipFile, tokenize.TokenError,
)  # fmt: skip

Named = tuple[str, NDArray[Any]]


class Cache:
    """One recording's entries, under its key in the workspace.

    An entry is known by a name and by `facts`, whose `repr` must say all else that it depends on.
    """

    def __init__(self, recording: Recording, key: str) -> None:
        self._folder = cache_folder() / key
        # The key stays when a recording grows, or when its header's ranges are corrected.
        self._state = digest(_LAYOUT, version("ictoscope"), recording.segments, recording.channels)

    def holds(self, name: str) -> bool:
        """Whether there is an entry of this name, whatever its facts."""
        return any(self._folder.glob(f"{name}-*.zip"))

    def load(self, name: str, facts: object) -> dict[str, NDArray[Any]] | None:
        try:
            return dict(self.read(name, facts))
        except KeyError:
            return None

    def save(self, name: str, facts: object, arrays: Mapping[str, NDArray[Any]]) -> None:
        for _ in self.written(name, facts, arrays.items()):
            pass
        prune()

    def read(self, name: str, facts: object) -> Iterator[Named]:
        """An entry's arrays, one at a time. Raises `KeyError` where it is missing or damaged."""
        path = self._path(name, facts)
        try:
            with zipfile.ZipFile(path) as archive:
                with suppress(OSError):
                    os.utime(path)
                for member in archive.namelist():
                    with archive.open(member) as stream:  # its checksum is tested at its end
                        array = np.lib.format.read_array(stream)
                        if stream.read():
                            raise ValueError("an array that is shorter than its member")
                    yield member, array
        except _DAMAGE as error:
            with suppress(OSError):
                path.unlink()
            raise KeyError(name) from error

    def written(self, name: str, facts: object, arrays: Iterable[Named]) -> Iterator[Named]:
        """Pass the arrays on, and keep them as an entry if they are taken to their end."""
        draft, archive = self._folder / f"{secrets.token_hex(6)}.draft", None
        with suppress(OSError):
            self._folder.mkdir(PRIVATE, parents=True, exist_ok=True)
            archive = zipfile.ZipFile(draft, "w")
        try:
            for member, array in arrays:
                archive = archive and _added(archive, member, array)
                yield member, array
            if archive:
                with suppress(OSError):
                    archive.close()
                    draft.replace(self._path(name, facts))
        finally:
            with suppress(OSError):
                if archive:
                    archive.close()
            with suppress(OSError):
                draft.unlink()

    def _path(self, name: str, facts: object) -> Path:
        return self._folder / f"{name}-{digest(self._state, facts)}.zip"


def digest(*facts: object) -> str:
    hashed = hashlib.sha256()
    for fact in facts:
        hashed.update(fact.tobytes() if isinstance(fact, np.ndarray) else ascii(fact).encode())
    return hashed.hexdigest()[:24]


def digest_of_detector(detector: Detector) -> str:
    """Of all that decides its scores: its name, its settings and what it has learnt."""
    return digest(detector.name, json.dumps(detector.settings), digest_of_state(detector.state()))


def digest_of_state(state: Mapping[str, NDArray[Any]]) -> str:
    return digest(*chain(*sorted(state.items())))


def prune() -> None:
    """Bring the whole cache under its limit."""
    files = []
    for path in cache_folder().glob("*/*"):
        with suppress(OSError):
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    spare = sum(size for _, size, _ in files) - MAX_BYTES
    for _, size, path in sorted(files):
        if spare <= 0:
            break
        with suppress(OSError):
            path.unlink()
            spare -= size


def _added(archive: zipfile.ZipFile, member: str, array: NDArray[Any]) -> zipfile.ZipFile | None:
    """The archive, or None once it can take no more."""
    try:
        with archive.open(member, "w", force_zip64=True) as stream:
            np.lib.format.write_array(stream, array, allow_pickle=False)
    except OSError:
        with suppress(OSError, ValueError):
            archive.close()
        return None
    return archive
