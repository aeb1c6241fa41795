"""A file as release 0.1 read it, which is how that release's workspaces know it.

It took whatever MNE gave: pauses closed up, FIF's start in UTC, and MNE's names of channels.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.vendors.contents import UnreadableError, VendorRecording
from ictoscope.recording.formats.vendors.mne_raw import contents_of, open_raw
from ictoscope.recording.formats.vendors.nihon_kohden import input_names

_READERS = {".vhdr": "brainvision", ".fif": "fif", ".set": "eeglab", ".eeg": "nihon"}


def former_readings(path: Path) -> Iterator[VendorRecording]:
    """On this system, and then on the one that the workspace may have come from."""
    if not (reader := _READERS.get(path.suffix.lower())):
        return
    with suppress(UnreadableError, RecordingError):  # it could not open the file
        contents = contents_of(open_raw(reader, path)[0])
        if contents.start and contents.utc_offset:
            contents.start -= contents.utc_offset
        yield VendorRecording(contents, path)
        if reader == "nihon":  # on Linux, it overlooked a .21e in small letters
            named = zip(contents.channels, input_names(path), strict=False)
            channels = [replace(channel, label=name) for channel, name in named]
            yield VendorRecording(replace(contents, channels=channels), path)
