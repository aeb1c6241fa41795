"""Opening a recording of any format, and finding the recordings in a folder."""

import os
from pathlib import Path
from typing import Any

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.mne_reader import FORMATS, MneRecording, open_with_mne
from ictoscope.recording.formats.unchanged_file import opened
from ictoscope.wording import natural_order

SUFFIXES = (".edf", ".bdf", ".rec", *FORMATS)


def open_recording(source: str | os.PathLike[str] | Recording | Any) -> Recording:
    """Open an EDF, BDF, BrainVision, FIF, EEGLAB or Nihon Kohden file, or take an `mne.io.Raw`.

    Only the header is read. Raises `RecordingError` for what cannot be opened.
    """
    if isinstance(source, Recording):
        return source
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "get_channel_types"):
            raise TypeError(f"Expected a path or an mne.io.Raw, and got {type(source).__name__}.")
        return MneRecording(source)
    path = Path(source).absolute()
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        cause = "is a folder, not a recording" if os.path.isdir(path) else "was not found"  # noqa: PTH112
        raise RecordingError(f"{path.name} {cause}.")
    path = _brainvision_header(path) or path
    foreign = path.suffix.lower() in FORMATS and not _begins_as_edf(path)
    return open_with_mne(path) if foreign else EdfRecording(path)


def recordings_in(folder: Path) -> list[Path]:
    """The recordings at any depth below a folder, in order of name."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        # Hidden folders hold second copies: a wastebasket's, or those of git-annex.
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += filter(_is_recording, (Path(parent, name) for name in names))
    return sorted(found)


def neighbour(path: Path, by: int) -> Path:
    """The next (1) or previous (-1) recording in the same folder, with "2" before "10"."""
    found = {path, *filter(_is_recording, path.parent.glob("*"))}
    files = sorted(found, key=lambda file: natural_order(file.name))
    if not 0 <= (index := files.index(path) + by) < len(files):
        raise RecordingError(
            f"This is the {'last' if by > 0 else 'first'} recording in its folder."
        )
    return files[index]


def _is_recording(path: Path) -> bool:
    named = path.suffix.lower() in SUFFIXES and not path.name.startswith(".")
    return named and not os.path.isdir(path) and not _brainvision_header(path)  # noqa: PTH112


def _begins_as_edf(path: Path) -> bool:
    with opened(path, path.name) as stream:
        return stream.read(8) in (b"0       ", b"\xffBIOSEMI")


def _brainvision_header(path: Path) -> Path | None:
    """BrainVision keeps its samples in an `.eeg` file, which is also Nihon Kohden's suffix."""
    if path.suffix.lower() not in (".eeg", ".vmrk"):
        return None
    return next(filter(os.path.exists, map(path.with_suffix, (".vhdr", ".VHDR"))), None)
