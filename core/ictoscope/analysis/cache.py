"""What has been computed from a recording, kept so that it need not be computed again.

Nothing here is precious. A file that is missing, damaged or cannot be written only costs time.
"""

import hashlib
import json
import math
import os
import secrets
import shutil
import tokenize
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ictoscope.detectors.contract import Detector
from ictoscope.files.sharing import open_to_read, patiently
from ictoscope.home import PRIVATE, cache_folder
from ictoscope.recording.base import Recording
from ictoscope.span import Span

SCORES, TRENDS = "scores", "trends"  # the results. All other entries are features, and go first
MAX_BYTES = 4 << 30  # over all recordings
_FEATURES_SHARE = 0.5  # of that, at most, for one recording's features
_SPARE_DISK_BYTES = 1 << 30  # which features leave free
_LAYOUT = 3  # raise it when the same facts would give other arrays than before
_BASIS, _END = "basis", "end"  # an entry's first and last member
_DAMAGE = (
    OSError, ValueError, EOFError, LookupError, RuntimeError, MemoryError, SyntaxError, TypeError,
    zipfile.BadZipFile, tokenize.TokenError,
)  # fmt: skip

Named = tuple[str, NDArray[Any]]


class Recalled(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    known_s: float  # how long the recording was, if it has since grown in the span; or infinity


class Cache:
    """One recording's entries, under its key in the workspace.

    An entry is known by a name and by `facts`, whose `repr` must say all that it depends on besides
    a `span` of the recording. A recording that grows keeps its entries' files, and replaces them.
    """

    def __init__(self, recording: Recording, key: str) -> None:
        # A stay's key changes after its dot as it gains files, and its entries must stay.
        self.recording, self._folder = recording, cache_folder() / key.partition(".")[0]

    def grown(self, recording: Recording) -> "Cache":
        return Cache(recording, self._folder.name)

    def holds(self, name: str) -> bool:
        """Whether there is an entry of this name, whatever its facts."""
        return any(self._folder.glob(f"{name}-*.zip"))

    def recall(self, name: str, facts: object, span: Span) -> Recalled | None:
        """An entry, even if the recording has grown since."""
        try:
            arrays = dict(self._members(name, facts))
            known_s, of_span, of_known = arrays.pop(_BASIS).tolist()
        except KeyError:
            return None
        if of_span == self._state_in(span):
            return Recalled(arrays, math.inf)
        grown = of_known == self._state_in(Span(span.start_s, float(known_s)))
        return Recalled(arrays, float(known_s)) if grown else None

    def save(
        self, name: str, facts: object, arrays: Mapping[str, NDArray[Any]], span: Span
    ) -> None:
        for _ in self.written(name, facts, arrays.items(), span):
            pass
        _evict(_stored(), MAX_BYTES)

    def make_room(self, size_bytes: int) -> bool:
        """For features, at the cost of older features alone. False if they are not to be kept."""
        stored = _stored()
        beside_results = MAX_BYTES - sum(each.size for each in stored if each.is_result)
        try:
            self._folder.mkdir(PRIVATE, parents=True, exist_ok=True)
            on_disk = shutil.disk_usage(self._folder).free - _SPARE_DISK_BYTES
        except OSError:
            return False
        if size_bytes > min(_FEATURES_SHARE * MAX_BYTES, beside_results, on_disk):
            return False
        _evict(stored, MAX_BYTES - size_bytes)
        return True

    def read(self, name: str, facts: object, span: Span) -> Iterator[Named]:
        """An entry's arrays, one at a time. `KeyError` where it is missing, outdated or damaged."""
        members = self._members(name, facts)
        member, basis = next(members, ("", np.empty(0)))
        if member != _BASIS or basis[1] != self._state_in(span):
            raise KeyError(name)
        yield from members

    def written(
        self, name: str, facts: object, arrays: Iterable[Named], span: Span
    ) -> Iterator[Named]:
        """Pass the arrays on, and keep them as an entry if they are taken to their end."""
        draft, archive = self._folder / f"{secrets.token_hex(6)}.draft", None
        with suppress(OSError):
            self._folder.mkdir(PRIVATE, parents=True, exist_ok=True)
            archive = zipfile.ZipFile(draft, "w")
        known = Span(span.start_s, min(span.end_s, self.recording.duration_s))
        basis = [repr(float(known.end_s)), self._state_in(span), self._state_in(known)]
        try:
            archive = archive and _added(archive, _BASIS, np.array(basis))
            for member, array in arrays:
                archive = archive and _added(archive, member, array)
                yield member, array
            if archive:
                with suppress(OSError):
                    archive.writestr(_END, b"")
                    archive.close()
                    patiently(lambda: draft.replace(self._path(name, facts)))
        finally:
            with suppress(OSError):
                if archive:
                    archive.close()
            with suppress(OSError):
                draft.unlink()

    def _members(self, name: str, facts: object) -> Iterator[Named]:
        path = self._path(name, facts)
        try:
            with open_to_read(path) as file, zipfile.ZipFile(file) as archive:
                with suppress(OSError):
                    os.utime(path)
                *members, last = archive.namelist()
                if last != _END:
                    raise ValueError("a list of members that is cut short")
                for member in members:
                    with archive.open(member) as stream:  # its checksum is tested at its end
                        array = np.lib.format.read_array(stream)
                        if stream.read():
                            raise ValueError("an array that is shorter than its member")
                    yield member, array
        except _DAMAGE as error:
            with suppress(OSError):
                path.unlink()
            raise KeyError(name) from error

    def _path(self, name: str, facts: object) -> Path:
        return self._folder / f"{name}-{digest(facts)}.zip"

    def _state_in(self, span: Span) -> str:
        """A key stays when a recording grows, and when its header's ranges are corrected."""
        recording, among = self.recording, self.recording.segments_in(span)
        absent = [each for each in recording.absences if each.span.overlaps(span)]
        lacking = np.array([(each.span.start_s, each.span.end_s) for each in absent])
        return digest(
            self._of_channels,
            *(
                np.minimum(times_s, span.end_s).round(6)
                for times_s in (self._segments_s[among.start : among.stop], lacking)
            ),
            [sorted(each.channels) for each in absent],
        )

    @cached_property
    def _of_channels(self) -> str:
        return digest(_LAYOUT, version("ictoscope"), self.recording.channels)

    @cached_property
    def _segments_s(self) -> NDArray[np.float64]:
        return np.array([(each.start_s, each.end_s) for each in self.recording.segments], float)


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


class _Stored(NamedTuple):
    """They sort in the order in which they go."""

    is_result: bool
    used_at: float
    size: int
    path: Path


def _stored() -> list[_Stored]:
    """Of all recordings, with the drafts that a killed process may have left."""
    stored = []
    with suppress(OSError):
        for path in cache_folder().glob("*/*"):
            with suppress(OSError):
                status, is_result = path.stat(), path.name.startswith((SCORES, TRENDS))
                stored.append(_Stored(is_result, status.st_mtime, status.st_size, path))
    return stored


def _evict(stored: list[_Stored], most_bytes: int) -> None:
    spare = sum(each.size for each in stored) - most_bytes
    for each in sorted(stored) if spare > 0 else ():
        with suppress(OSError):
            each.path.unlink()
            spare -= each.size
        if spare <= 0:
            break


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
