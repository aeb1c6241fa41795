"""Whose recording it is, as far as its header and its path say."""

import re
from collections.abc import Iterable
from pathlib import Path

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Recording
from ictoscope.recording.identity import subject_of, telling_words
from ictoscope.wording import listed

_COMMON_FOLDER = re.compile(
    r"downloads?|desktop|documents|data(sets?)?|eegs?|edfs?|recordings?|exports?|files|raw|te?mp"
    r"|patients|train|test|dev|eval|new folder.*|(ses|session|day|night|run|visit)\W?\d+|",
    re.IGNORECASE,
)


def patient_of(path: Path) -> str:
    """The subject that a file's name gives, or else the folder that it is in."""
    return subject_of(path) or path.absolute().parent.name


def header_patient(recording: Recording) -> str | None:
    """The code and name in the header, or None where it is blank or made of placeholders."""
    said = recording.patient
    if said == recording.identity.code:  # other formats than EDF keep the name apart
        said += f" {recording.identity.name}"
    return " ".join(telling_words(said)) or None


def may_name_a_patient(folder: str) -> bool:
    """Not so for a folder such as `Downloads`, `train` or `night2`."""
    return not _COMMON_FOLDER.fullmatch(folder)


def by_stay(folder: Path, files: Iterable[Path]) -> dict[Path, list[Path]]:
    """The files below a folder, by the nearest folder that is no mere `day2` or `eeg`."""
    stays: dict[Path, list[Path]] = {}
    for file in files:
        below = (each for each in file.parents if folder in each.parents)
        own = next((each for each in below if may_name_a_patient(each.name)), folder)
        stays.setdefault(own, []).append(file)
    return stays


def one_stay(folder: Path, files: Iterable[Path]) -> tuple[list[Path], list[str]]:
    """The folder's own, and a warning of any others: those may be patients whom no header names."""
    if not (stays := by_stay(folder, files)):
        raise RecordingError(f"There is no recording in {folder.name or folder}.")
    names = listed([each.name for each in stays if each != folder])
    if folder in stays:
        return stays[folder], [f"Not joined: the recordings in {names}."] if names else []
    if len(stays) > 1:
        raise RecordingError(
            f"The recordings lie in several folders ({names}), which may be different patients';"
            " choose one of them, or the files themselves."
        )
    return next(iter(stays.values())), []


def suggested_name(recording: Recording) -> tuple[str, str] | None:
    """A name for the patient and where it came from: "file name", "header" or "folder"."""
    path = recording.parts[0].recording.path
    if path and (subject := subject_of(path)):
        return subject, "file name"
    if name := header_patient(recording):
        return name, "header"
    if path and path.parent != Path.home() and may_name_a_patient(path.parent.name):
        return path.parent.name, "folder"
    return None
