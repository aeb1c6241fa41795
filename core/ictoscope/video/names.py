"""The EDF+ convention for a video's name: `ID_DD-MMM-YYYY_HHhMMmSS.XXXXs_anything.ext`."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from ictoscope.recording.base import Recording
from ictoscope.recording.identity import telling_words
from ictoscope.review.patient_hints import may_name_a_patient
from ictoscope.wording import MONTHS

SUFFIXES = (
    ".mp4", ".m4v", ".mov", ".avi", ".mkv", ".webm", ".ogv", ".wmv", ".asf", ".mpg", ".mpeg",
    ".m2v", ".ts", ".mts", ".m2t", ".m2ts", ".flv", ".3gp",
)  # fmt: skip
_NAME = re.compile(
    rf"(?:(.*?)_)?(\d\d)-({'|'.join(MONTHS)})-(\d{{4}})_(\d\d)h(\d\d)m(\d\d(?:[.,]\d+)?)s(.*)",
    re.IGNORECASE | re.ASCII,
)
_Words = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Name:
    patient: str
    start: datetime
    ending: str


def read_name(path: Path) -> Name | None:
    if not (found := _NAME.fullmatch(path.stem)):
        return None
    patient, day, month, year, hour, minute, second, ending = found.groups("")
    seconds = float(second.replace(",", "."))
    try:
        start = datetime(
            int(year), MONTHS.index(month.upper()) + 1, int(day), int(hour), int(minute)
        ) + timedelta(seconds=seconds)
    except (ValueError, OverflowError):
        return None
    return Name(patient, start, ending.casefold()) if seconds < 61 else None


def time_in(recording: Recording, moment: datetime) -> float | None:
    """By the clock of the file that was being recorded, which may have been set since the first."""
    clocks = [(part.recording.start, part.offset_s) for part in recording.parts]
    if not (known := [(start, offset_s) for start, offset_s in clocks if start]):
        return None
    start, offset_s = max((each for each in known if each[0] <= moment), default=known[0])
    return offset_s + (moment - start).total_seconds()


def own_patients(recording: Recording, patients: Collection[str]) -> set[str]:
    """Those that are the recording's: its header's, or what its file's name begins with.

    One such as `X` or `EEG` could be anybody's, and so is nobody's.
    """
    telling = {each: _words(each) for each in patients if _tells(each)}
    own: set[_Words] = set()
    for file in (part.recording for part in recording.parts):
        own |= {_words(said) for said in (file.identity.code, file.identity.name, file.patient)}
        stem = _words(file.stem)
        # Beside those of `A_1`, the videos of `A` are another patient's.
        leading = (words for words in telling.values() if stem[: len(words)] == words)
        own.add(max(leading, key=len, default=()))
    return {each for each, words in telling.items() if words in own}


def _tells(patient: str) -> bool:
    return any(may_name_a_patient(word) for word in telling_words(" ".join(_words(patient))))


def _words(text: str) -> _Words:
    """A file's name cannot hold every sign, and the convention's own example changes one."""
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
