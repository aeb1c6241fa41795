"""Nicolet's `.data` with its `.head`, as the EPILEPSIAE database has them."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ictoscope.recording.formats.side_files import beside
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.mne_raw import contents_of, open_raw
from ictoscope.recording.formats.vendors.text_headers import Sections
from ictoscope.recording.identity import Identity
from ictoscope.recording.notices import Topic

_SAMPLE_BYTES = 2


def read(path: Path) -> Contents:
    if not (head := beside(path, ".head")):
        raise UnreadableError(f"its companion {path.stem}.head was not found")
    values = Sections(head).values("")
    raw, notices = open_raw("nicolet", path, ch_type="eeg")
    # MNE cuts a letter off the last name if that line ends the file, and never counts the names.
    labels = [label.strip() for label in values["elec_names"].strip("[]").split(",")]
    if int(values.get("num_channels", len(labels))) != len(labels):
        raise UnreadableError(
            f"it counts {values['num_channels']} channels, and names {len(labels)}"
        )
    stated, held = int(raw.n_times), path.stat().st_size // (_SAMPLE_BYTES * len(labels))
    contents = contents_of(raw, notices, min(held, stated))
    contents.channels = [
        replace(channel, label=label)
        for channel, label in zip(contents.channels, labels, strict=True)
    ]
    if held != stated:
        contents.warn(
            Topic.STRUCTURE,
            f"The header counts {stated:,} samples, but the file has {held:,}, so"
            f" {min(held, stated):,} were read.",
        )
    contents.start = datetime.fromisoformat(values["start_ts"])  # MNE drops the fraction
    codes = tuple(values[key] for key in ("adm_id", "rec_id") if key in values)
    contents.identity = Identity(code=values.get("pat_id", ""), others=codes)
    contents.side_files.append(head)
    return contents
