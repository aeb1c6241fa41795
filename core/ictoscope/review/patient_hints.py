"""Whose recording it is, as far as its header and its path say."""

import re
from pathlib import Path

from ictoscope.recording.base import Recording
from ictoscope.recording.identity import subject_of, telling_words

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
