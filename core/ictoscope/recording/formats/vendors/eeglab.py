"""EEGLAB's `.set`, in any of MATLAB's versions, with its samples inside or in an `.fdt`."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.mne_raw import contents_of, open_raw
from ictoscope.recording.identity import Identity
from ictoscope.recording.notices import Topic

_SAMPLE_BYTES = 4


def read(path: Path) -> Contents:
    facts = _facts(path)
    if isinstance(trials := facts.get("trials"), int | float) and trials > 1:
        raise UnreadableError(f"it holds {trials:g} epochs, and no continuous recording")
    raw, notices = open_raw("eeglab", path)
    stated = held = int(raw.n_times)
    if (data := Path(raw.filenames[0])).suffix == ".fdt":
        held = data.stat().st_size // (_SAMPLE_BYTES * len(raw.ch_names))
    contents = contents_of(raw, notices, min(held, stated))
    if held != stated:
        contents.warn(
            Topic.STRUCTURE,
            f"The header counts {stated:,} samples, but {data.name} has {held:,}: it is cut short,"
            " or belongs to another recording.",
        )
    if raw.ch_names == [f"EEG {number:03}" for number in range(len(raw.ch_names))]:
        contents.warn(Topic.CHANNELS, "The file names no channel, so they are numbered from 0.")
    contents.warn(Topic.CHANNELS, "EEGLAB files state no unit, so its usual µV were assumed.")
    if isinstance(subject := facts.get("subject"), str):
        contents.identity = Identity(subject.strip())
    return contents


def _facts(path: Path) -> Mapping[str, Any]:
    """The fields that MNE does not pass on."""
    from pymatreader import read_mat

    try:
        with warnings.catch_warnings(action="ignore"):  # MNE's own reading repeats them
            found = read_mat(path, ["EEG", "subject", "trials"], ignore_fields=["data"])
        return dict(found.get("EEG", found))
    except Exception as error:  # a damaged file raises every kind of error
        with path.open("rb") as stream:
            is_new = stream.read(10) == b"MATLAB 7.3"
        raise UnreadableError(
            "it is a damaged or unusual MATLAB 7.3 file; in EEGLAB, save it as version 7"
            if is_new
            else "it is damaged, or is no MATLAB file"
        ) from error
