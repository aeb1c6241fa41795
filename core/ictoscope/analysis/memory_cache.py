"""Caches for a piece of work that goes over the same recordings many times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ictoscope.analysis.cache import Cache, Named
from ictoscope.span import Span

HELD_BYTES = 300 << 20  # features beyond this are fetched again when they are wanted again


@dataclass(slots=True)
class _Room:
    free_bytes: int


class _HeldCache(Cache):
    def __init__(self, cache: Cache, room: _Room) -> None:
        vars(self).update(vars(cache))
        self._room = room
        self._held: dict[Path, list[Named]] = {}

    def read(self, name: str, facts: object, span: Span) -> Iterator[Named]:
        if (path := self._path(name, facts)) in self._held:
            yield from self._held[path]
            return
        members, size = [], 0
        for member, array in super().read(name, facts, span):
            array.flags.writeable = False
            size += array.nbytes
            if size <= self._room.free_bytes:
                members.append((member, array))
            else:
                members.clear()
            yield member, array
        if members:
            self._held[path] = members
            self._room.free_bytes -= size

    def save(
        self, name: str, facts: object, arrays: Mapping[str, NDArray[Any]], span: Span
    ) -> None:
        """The scores of a model that is only being tried are not worth their space."""


def held(caches: Sequence[Cache | None], most_bytes: int = HELD_BYTES) -> list[Cache | None]:
    """The same caches, which together keep up to `most_bytes` of what they read in memory."""
    room = _Room(most_bytes)
    return [cache and _HeldCache(cache, room) for cache in caches]
