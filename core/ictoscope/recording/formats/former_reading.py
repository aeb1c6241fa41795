"""A file as release 0.1 read it, which is how that release's workspaces know it.

It took whatever MNE gave: pauses closed up, FIF's start in UTC, and MNE's names of channels.
"""

from pathlib import Path

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.vendors.contents import UnreadableError, VendorRecording
from ictoscope.recording.formats.vendors.mne_raw import contents_of, open_raw

_READERS = {".vhdr": "brainvision", ".fif": "fif", ".set": "eeglab", ".eeg": "nihon"}


def as_formerly_read(path: Path) -> VendorRecording | None:
    """None for a file that it could not open."""
    if not (reader := _READERS.get(path.suffix.lower())):
        return None
    try:
        contents = contents_of(open_raw(reader, path)[0])
        if contents.start and contents.utc_offset:
            contents.start -= contents.utc_offset
        return VendorRecording(contents, path)
    except (UnreadableError, RecordingError):
        return None
