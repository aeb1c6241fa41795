"""The list of recent recordings. Several files are one entry, with a line for each."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ictoscope.wording import counted
from ictoscope_app.jobs.selection import Selection

_MOST = 10


def with_latest(entries: Sequence[str], selection: Selection) -> tuple[str, ...]:
    """Paths are compared and not their spellings, since Windows ignores case."""
    latest = _entry_for(selection)
    return (latest, *(each for each in entries if paths_in(each) != paths_in(latest)))[:_MOST]


def _entry_for(selection: Selection) -> str:
    if selection.folder:
        return str(selection.folder)
    first, *others = selection.paths
    beside = (each.name if each.parent == first.parent else str(each) for each in others)
    return "\n".join([str(first), *beside])


def paths_in(entry: str) -> list[Path]:
    first, *others = map(Path, entry.split("\n"))
    return [first, *(first.parent / each for each in others)]


def title_of(entry: str) -> tuple[str, str]:
    """What it is, and the folder that it is in."""
    first, *others = paths_in(entry)
    more = f" and {counted(len(others), 'more file')}" if others else ""
    return first.name + more, first.parent.name


def without(entries: Sequence[str], files: Collection[Path]) -> tuple[str, ...]:
    """Those that name none of these files, nor a folder that they are in."""
    named = {path for file in files for path in (file, *file.parents)}
    return tuple(entry for entry in entries if named.isdisjoint(paths_in(entry)))
