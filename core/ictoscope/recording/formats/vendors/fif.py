"""MNE's and Neuromag's FIF, which may be split over several files."""

import re
import struct
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from ictoscope.recording.formats.side_files import named_beside
from ictoscope.recording.formats.vendors.contents import Contents
from ictoscope.recording.formats.vendors.mne_raw import contents_of, open_raw
from ictoscope.recording.notices import Topic

_ROLE, _FILE_NAME, _SAMPLES = 115, 118, 300  # kinds of tag
_BIDS_PART = re.compile(r"(.*_split-)(\d+)(_.*)")
_PREVIOUS = struct.pack(">i", 1)


def read(path: Path) -> Contents:
    # Active shielding distorts MEG only.
    raw, notices = open_raw("fif", path, allow_maxshield="yes", on_split_missing="warn")
    contents = contents_of(raw, notices)
    if name := _previous_name(path):
        first = first_part(path)
        rest = (
            f"the part before, {name}, is missing"
            if first == path
            else f"{first.name} opens it whole"
        )
        contents.warn(Topic.STRUCTURE, f"This is a later part of a split recording; {rest}.")
    if any(not projection["active"] for projection in raw.info["projs"]):
        contents.warn(
            Topic.CHANNELS,
            "The file holds projections, such as an average reference, which were not applied.",
        )
    return contents


def first_part(path: Path) -> Path:
    """Of a split recording, the earliest file that leads on to this one."""
    parts = [path]
    while (before := named_beside(path, _previous_name(parts[-1]))) and before not in parts:
        parts.append(before)
    return parts[-1]


def _previous_name(path: Path) -> str:
    """A later part says so ahead of its samples. Empty for any other file."""
    with suppress(OSError, struct.error), path.open("rb") as stream:
        follows = False
        while True:
            kind, _, size, _ = struct.unpack(">4i", stream.read(16))
            if kind == _SAMPLES or kind <= 0 or size < 0:
                break
            if kind == _FILE_NAME and follows:
                # Under BIDS's names, MNE refers to the first part by one that it does not have.
                if found := _BIDS_PART.fullmatch(path.name):
                    return f"{found[1]}{int(found[2]) - 1:0{len(found[2])}}{found[3]}"
                return PureWindowsPath(stream.read(size).decode(errors="replace")).name
            if kind == _ROLE:
                follows = stream.read(size) == _PREVIOUS
            else:
                stream.seek(size, 1)
    return ""
