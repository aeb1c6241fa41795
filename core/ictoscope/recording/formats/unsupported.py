"""Naming the recorders' formats that we cannot read."""

import re
from pathlib import Path

from ictoscope.recording.formats.side_files import beside

_NATUS = "Natus (XLTEK)"
_FORMATS = {
    _NATUS: (".erd", ".stc", ".ent"),
    "Micromed": (".trc", ".vwr"),
    "Nicolet": (".e",),
    "Compumedics": (".sdy", ".slp"),
    "Curry": (".cdt", ".dap", ".rs3", ".dpa", ".dpo"),
    "Neuroscan or ANT Neuro (CNT)": (".cnt",),
    "EGI": (".mff",),
    "Cadwell": (".ezdata", ".ezdataindex"),
    "MEF": (".mef", ".mefd"),
    "XDF": (".xdf",),
    "NWB": (".nwb",),
}
_BY_SUFFIX = {suffix: name for name, suffixes in _FORMATS.items() for suffix in suffixes}
# Parts that a study has many of. They are named when opened, but do not count as recordings.
_PARTS = {".rda": "Compumedics", ".etc": _NATUS, ".snc": _NATUS, ".vtc": _NATUS}
_SIGNATURES = {b"* MICROMED": "Micromed"}


def unsupported_format(path: Path) -> str | None:
    """The format that a file's or a folder's name shows it to be in, if we cannot read it."""
    if (suffix := path.suffix.lower()) == ".eeg":
        return _NATUS if any(beside(path, each) for each in _FORMATS[_NATUS]) else None
    return _BY_SUFFIX.get(suffix)


def study_of(path: Path) -> tuple[Path, str]:
    """The same for all the files of one recording, such as `a.stc`, `a.erd` and `a_001.erd`."""
    stem = re.sub(r"_\d{3}$", "", path.stem) if path.suffix.lower() == ".erd" else path.stem
    return path.parent, stem.removesuffix(".cdt")


def refusal(path: Path, beginning: bytes = b"") -> str | None:
    """What to tell someone who opens such a file."""
    by_content = (name for sign, name in _SIGNATURES.items() if beginning.startswith(sign))
    name = next(by_content, None) or unsupported_format(path) or _PARTS.get(path.suffix.lower())
    return name and (
        f"{path.name} is in the {name} format, which Ictoscope cannot read; export it as EDF+ with"
        " the recorder's software."
    )
