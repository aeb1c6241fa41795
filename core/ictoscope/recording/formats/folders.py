"""Finding the recordings in a folder, and accounting for those that cannot be read."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.opening import PACKED, SUFFIXES, main_file
from ictoscope.recording.formats.side_files import beside
from ictoscope.recording.formats.unsupported import study_of, unsupported_format
from ictoscope.recording.formats.vendors.fif import first_part
from ictoscope.wording import counted, listed, natural_order

# These hold second copies: a wastebasket's, a file server's, or those of git-annex.
_HIDDEN = re.compile(
    r"\..*|\$recycle\.bin|recycler|system volume information|[#@]recycle|[#~]snapshot|@eadir",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(slots=True)
class Listing:
    """What is at any depth below a folder, in order of name.

    Attributes:
        unsupported: One file of each recording that we cannot read, and its format's name.
        unentered: Folders that are not readable, or are links.
    """

    recordings: list[Path] = field(default_factory=list)
    unsupported: dict[Path, str] = field(default_factory=dict)
    unentered: list[Path] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if self.unsupported:
            formats = [f"{n:,} {name}" for name, n in Counter(self.unsupported.values()).items()]
            warnings.append(
                f"Passed over {counted(len(self.unsupported), 'recording')} that Ictoscope cannot"
                f" read ({', '.join(formats)}): {listed([p.name for p in self.unsupported])}."
                " Export each as EDF+, or unpack it."
            )
        if self.unentered:
            warnings.append(
                f"Passed over {counted(len(self.unentered), 'folder')} that cannot be read or"
                f" is a link: {listed([path.name for path in self.unentered])}."
            )
        return warnings


def list_folder(folder: Path) -> Listing:
    listing = Listing()
    studies: dict[object, tuple[Path, str]] = {}

    def refused(error: OSError) -> None:
        listing.unentered.append(Path(error.filename))

    for parent, folders, names in os.walk(folder, onerror=refused):
        folders[:] = filterfalse(_HIDDEN.fullmatch, folders)
        for name in sorted([*folders, *filterfalse(_HIDDEN.fullmatch, names)]):
            path = Path(parent, name)
            if _is_recording(path):
                listing.recordings.append(path)
            elif kind := unsupported_format(path) or _packed(path):
                studies.setdefault((kind, study_of(path)), (path, kind))
            elif os.path.islink(path) and name in folders:  # noqa: PTH114 (it never raises)
                listing.unentered.append(path)
        folders[:] = [name for name in folders if not unsupported_format(Path(parent, name))]
    listing.recordings.sort()
    listing.unsupported = dict(sorted(studies.values()))
    return listing


def recordings_in(folder: Path) -> list[Path]:
    return list_folder(folder).recordings


def recordings_directly_in(folder: Path) -> list[Path]:
    return list(filter(_is_recording, folder.glob("[!.]*")))


def neighbour(path: Path, by: int) -> Path:
    """The next (1) or previous (-1) recording in the same folder, with "2" before "10"."""
    found = {path, *recordings_directly_in(path.parent)}
    files = sorted(found, key=lambda file: natural_order(file.name))
    if not 0 <= (index := files.index(path) + by) < len(files):
        raise RecordingError(
            f"This is the {'last' if by > 0 else 'first'} recording in its folder."
        )
    return files[index]


def _is_recording(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES or os.path.isdir(path) or unsupported_format(path):  # noqa: PTH112
        return False
    if suffix == ".data":  # many programs use this suffix
        return bool(beside(path, ".head"))
    if suffix == ".lay" and not beside(path, ".dat"):  # Persyst leaves one by each file it opens
        return not any(beside(path, other) for other in SUFFIXES if other != suffix)
    return (first_part(path) if suffix == ".fif" else main_file(path)) == path


def _packed(path: Path) -> str | None:
    packed = path.suffix.lower() in PACKED and Path(path.stem).suffix.lower() in SUFFIXES
    return "compressed" if packed else None
