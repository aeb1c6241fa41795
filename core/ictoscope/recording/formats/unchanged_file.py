"""Telling that a file is still the one that was opened."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ictoscope.errors import RecordingError
from ictoscope.files import cause
from ictoscope.files.sharing import open_to_read

CHECKED_BYTES = 4096


class UnchangedFile:
    """A file, known by a few stretches of its bytes, each given as its position and length.

    Size and date would not do: they change when a file grows or is copied back.
    """

    def __init__(self, path: Path, name: str, places: Iterable[tuple[int, int]]) -> None:
        self._path, self._name = path, name
        with opened(path, name) as stream:
            found = [(start, read_at(stream, start, count, name)) for start, count in places]
        # A recorder may set space aside, and fill it later.
        self._known = [(start, stored) for start, stored in found if any(stored)]

    @contextmanager
    def reopened(self) -> Iterator[BinaryIO]:
        with opened(self._path, self._name) as stream:
            for start, stored in self._known:
                if read_at(stream, start, len(stored), self._name) != stored:
                    raise RecordingError(f"{self._name} has been replaced since it was opened.")
            yield stream


@contextmanager
def opened(path: Path, name: str) -> Iterator[BinaryIO]:
    try:
        with open_to_read(path, buffering=0) as stream:
            yield stream
    except OSError as error:
        raise RecordingError(f"{name} cannot be read: {cause(error)}.") from error


def read_at(stream: BinaryIO, position: int, count: int, name: str) -> bytes:
    stream.seek(position)
    stored = stream.read(count)
    while len(stored) < count:
        if not (more := stream.read(count - len(stored))):
            raise RecordingError(f"{name} has become shorter since it was opened.")
        stored += more
    return stored
