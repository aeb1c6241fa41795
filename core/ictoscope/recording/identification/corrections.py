"""The reader's corrections of channels, as `channels.json` keeps them.

X1 is a temporal electrode in one ward and an ECG in the next, so a correction never goes by one
label. It holds for the files that have the very same set of labels, or for one recording.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause, write_text
from ictoscope.home import home_folder
from ictoscope.recording.channel import Channel, unique
from ictoscope.recording.electrodes import Kind

FORMAT_VERSION = 1
FILE_NAME = "channels.json"
_MAX_BYTES = 16 << 20
_LONGEST_ELECTRODE = 32


@dataclass(frozen=True, slots=True)
class Correction:
    kind: Kind
    electrode: str = ""  # such as "T1" or "F7-T7"; if empty, that of the label
    contact: bool = False  # a depth or subdural contact

    def __post_init__(self) -> None:
        inputs = [part.strip(". ") for part in self.electrode.split("-")]
        sound = len(inputs) <= 2 and all(inputs) and len({*map(str.upper, inputs)}) == len(inputs)
        short = len(self.electrode) <= _LONGEST_ELECTRODE and self.electrode.isprintable()
        if self.electrode and not (sound and short):
            raise IctoscopeError("Write one electrode, such as T1, or two, such as F7-T7.")


@dataclass(frozen=True, slots=True)
class Corrections:
    """Those of one recording, by the channel's place in it."""

    channels: Mapping[int, Correction] = field(default_factory=dict)
    only_here: bool = False  # and not in every file with these labels


# By the set of labels, and by the recording or None for any; then by each channel's label.
_Stored = dict[tuple[tuple[str, ...], str | None], dict[str, Correction]]


def recording_digest(path: Path | None, start: datetime | None, patient: str) -> str:
    """The name is part of it because anonymised files share their start and their patient."""
    facts = path and path.name, str(start), patient
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:24]


def load_corrections(channels: Sequence[Channel], digest: str) -> Corrections:
    """A recording's own take the place of those for every file. Raises `IctoscopeError`."""
    stored, keys = _read(), _keys(channels)
    labels = tuple(sorted(keys))
    own = stored.get((labels, digest))
    found = stored.get((labels, None), {}) if own is None else own
    return Corrections(
        {i: found[key] for i, key in enumerate(keys) if key in found}, own is not None
    )


def save_corrections(files: Iterable[tuple[Sequence[Channel], str, Corrections]]) -> None:
    """Each file is given by its channels and its digest."""
    stored = _read()
    for channels, digest, corrections in files:
        _enter(stored, _keys(channels), digest, corrections)
    _write(stored)


def _enter(stored: _Stored, keys: Sequence[str], digest: str, corrections: Corrections) -> None:
    labels = tuple(sorted(keys))
    entry = {keys[index]: each for index, each in sorted(corrections.channels.items())}
    stored.pop((labels, digest), None)
    if not corrections.only_here:
        stored.pop((labels, None), None)
    # An empty entry exempts one recording from the corrections of all the others.
    if entry or (labels, None) in stored:
        stored[labels, digest if corrections.only_here else None] = entry


def _write(stored: _Stored) -> None:
    entries = [
        {
            "labels": labels,
            "recording": recording,
            "channels": {
                label: {"kind": each.kind, "electrode": each.electrode, "contact": each.contact}
                for label, each in own.items()
            },
        }
        for (labels, recording), own in stored.items()
    ]
    content = {"format_version": FORMAT_VERSION, "corrections": entries}
    write_text(home_folder() / FILE_NAME, json.dumps(content, indent=2) + "\n")


def _keys(channels: Sequence[Channel]) -> list[str]:
    taken: set[str] = set()
    return [unique(channel.label, taken) for channel in channels]


def _read() -> _Stored:
    try:
        with (home_folder() / FILE_NAME).open("rb") as stream:
            content = json.loads(stream.read(_MAX_BYTES))
        newer = content["format_version"] > FORMAT_VERSION
        stored = {
            (tuple(sorted(entry["labels"])), entry["recording"]): {
                label: Correction(Kind(each["kind"]), each["electrode"], bool(each["contact"]))
                for label, each in entry["channels"].items()
            }
            for entry in ([] if newer else content["corrections"])
        }
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise IctoscopeError(f"{FILE_NAME} cannot be read: {cause(error)}.") from error
    except (
        IctoscopeError, ValueError, LookupError, TypeError, AttributeError, RecursionError,
    ) as error:  # fmt: skip
        raise IctoscopeError(
            f"{FILE_NAME} in the workspace folder is damaged; mend it or remove it."
        ) from error
    if newer:
        raise IctoscopeError(f"{FILE_NAME} was made by a newer version of Ictoscope.")
    return stored
