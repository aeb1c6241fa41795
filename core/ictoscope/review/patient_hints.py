"""Whose recording it is, as far as its header and its path say."""

import re
from pathlib import Path

from ictoscope.recording.base import Recording

_SAME_PERSON = {"chb21": "chb01"}  # recorded a year and a half apart
_PLACEHOLDER = re.compile(
    r"x+|0+|[mf]|n/?a|no|not|none|null|name|noname|first(name)?|last(name)?|surname|unknown|id"
    r"|anon\w*|de-?identified|redacted|removed|patient|subject|test|demo|synthetic|male|female"
    r"|john|jane|doe|surrogate|\d\d-[a-z]{3}-\d{4}|\w+=.*|\W*",
    re.IGNORECASE,
)
_COMMON_FOLDER = re.compile(
    r"downloads?|desktop|documents|data(sets?)?|eegs?|edfs?|recordings?|exports?|files|raw|te?mp"
    r"|patients|train|test|dev|eval|new folder.*|(ses|session|day|night|run|visit)\W?\d+|",
    re.IGNORECASE,
)


def subject_of(path: Path) -> str | None:
    """The BIDS subject, or the CHB-MIT or Siena case, in a file's name."""
    found = re.match(r"sub-[A-Za-z0-9]+|chb\d\d|PN\d\d", path.name)
    return _SAME_PERSON.get(found[0], found[0]) if found else None


def patient_of(path: Path) -> str:
    """The subject that a file's name gives, or else the folder that it is in."""
    return subject_of(path) or path.absolute().parent.name


def header_patient(recording: Recording) -> str | None:
    """The code and name in the header, or None where it is blank or made of placeholders."""
    said = recording.patient
    if said == recording.identity.code:  # other formats than EDF keep the name apart
        said += f" {recording.identity.name}"
    words = re.split(r"[\s_,^]+", said)
    return " ".join(word for word in words if not _PLACEHOLDER.fullmatch(word)) or None


def may_name_a_patient(folder: str) -> bool:
    """Not so for a folder such as `Downloads`, `train` or `night2`."""
    return not _COMMON_FOLDER.fullmatch(folder)


def suggested_name(recording: Recording) -> tuple[str, str] | None:
    """A name for the patient and where it came from: "file name", "header" or "folder"."""
    path = recording.path
    if path and (subject := subject_of(path)):
        return subject, "file name"
    if name := header_patient(recording):
        return name, "header"
    if path and path.parent != Path.home() and may_name_a_patient(path.parent.name):
        return path.parent.name, "folder"
    return None
