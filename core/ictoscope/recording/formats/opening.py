"""Opening a recording of any format."""

import os
import re
import struct
from collections.abc import Iterator, Set
from importlib import import_module
from pathlib import Path
from typing import Any

from ictoscope.errors import RecordingError
from ictoscope.files import cause
from ictoscope.files.names import reachable
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.joined.stay import join
from ictoscope.recording.formats.side_files import as_spelt_on_disk, beside
from ictoscope.recording.formats.unchanged_file import opened
from ictoscope.recording.formats.unsupported import refusal
from ictoscope.recording.formats.vendors.contents import UnreadableError, VendorRecording

# Each format's name, and its module in `vendors`, which is imported when it is needed.
_FORMATS = {
    ".vhdr": ("BrainVision", "brainvision"),
    ".fif": ("FIF", "fif"),
    ".set": ("EEGLAB", "eeglab"),
    ".eeg": ("Nihon Kohden", "nihon_kohden"),
    ".lay": ("Persyst", "persyst"),
    ".data": ("Nicolet", "nicolet"),
    ".gdf": ("GDF", "gdf"),
}
SUFFIXES = (".edf", ".bdf", ".rec", *_FORMATS)
PACKED = (".gz", ".bz2", ".xz", ".zip")

# The suffix of a side file, and those of the main files that it may belong to.
_MAIN_FILES = {
    ".eeg": (".vhdr",), ".vmrk": (".vhdr",), ".dat": (".vhdr", ".lay"), ".fdt": (".set",),
    ".head": (".data",), ".pnt": (".eeg",), ".21e": (".eeg",),
}  # fmt: skip
_EDF_OR_BDF = (b"0       ", b"\xffBIOSEMI")
_NIHON_KOHDEN = re.compile(rb"(EEG|QI|DAE)-\w+ +V\d")
_DAMAGE = (ValueError, LookupError, ArithmeticError, struct.error)


def open_recording(source: str | os.PathLike[str] | Recording | Any) -> Recording:
    """Open a recording's file, in any format that Ictoscope reads, or take an `mne.io.Raw`.

    A list of them opens as one recording, in the order of their start times. Only headers are
    read. Raises `RecordingError` for what cannot be opened, and for files that overlap, have no
    start or name different patients.
    """
    if isinstance(source, Recording):
        return source
    if isinstance(source, list | tuple | Set | Iterator):
        return join([open_recording(each) for each in source])
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "get_channel_types"):
            raise TypeError(f"Expected a path or an mne.io.Raw, and got {type(source).__name__}.")
        from ictoscope.recording.formats.vendors.mne_raw import contents_of

        return VendorRecording(contents_of(source))
    return _open_file(reachable(Path(source).absolute()))


def main_file(path: Path) -> Path:
    """The file by which a recording opens, given any of its files."""
    mains = (beside(path, suffix) for suffix in _MAIN_FILES.get(path.suffix.lower(), ()))
    return next(filter(None, mains), path)


def _open_file(path: Path) -> Recording:
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        if os.path.isdir(path):  # noqa: PTH112
            raise RecordingError(refusal(path) or f"{path.name} is a folder, not a recording.")
        raise RecordingError(f"{path.name} was not found.")
    path = as_spelt_on_disk(main_file(path))  # since corrections go by the name
    with opened(path, path.name) as stream:
        beginning, suffix = stream.read(32), path.suffix.lower()
    if beginning.startswith(_EDF_OR_BDF):
        return EdfRecording(path)
    if suffix == ".eeg" and _NIHON_KOHDEN.match(beginning):
        return _vendors(path)
    if refused := refusal(path, beginning):
        raise RecordingError(refused)
    if suffix in PACKED:
        raise RecordingError(f"{path.name} is compressed; unpack it first.")
    if suffix == ".eeg":
        raise RecordingError(
            f"{path.name} is neither Nihon Kohden nor BrainVision, which would have a .vhdr beside"
            " it; if it is from Natus, Nicolet or another recorder, export it there as EDF+."
        )
    return _vendors(path) if suffix in _FORMATS else EdfRecording(path)


def _vendors(path: Path) -> Recording:
    name, module = _FORMATS[path.suffix.lower()]
    reader = import_module(f"ictoscope.recording.formats.vendors.{module}")
    failure = f"{path.name} cannot be read as {name}"
    try:
        return VendorRecording(reader.read(path), path)
    except UnreadableError as error:
        raise RecordingError(f"{failure}: {error}.") from error
    except OSError as error:
        file = Path(error.filename or path).name
        raise RecordingError(f"{failure}, because of {file}: {cause(error)}.") from error
    except _DAMAGE as error:
        raise RecordingError(f"{failure}: its header is damaged or cut short.") from error
