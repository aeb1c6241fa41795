"""Who a recording's header says that the patient is."""

import re
from dataclasses import dataclass

from ictoscope.recording.written_dates import dates_in, read_date

_SEXES = {"M": "M", "MALE": "M", "F": "F", "FEMALE": "F", "W": "F"}
_CODE_AND_SEX = re.compile(r"(\S+) +([MFXWUO?-]|male|female|unknown) +(\S.*)", re.IGNORECASE)
_BIRTH = re.compile(r"(?:\S*\d\S*|[Xx?-]+|[Uu]nknown)(?!\S)")


@dataclass(frozen=True, slots=True)
class Identity:
    """Who a file says that the patient is. What it does not give is empty.

    Attributes:
        birth: Such as "02 May 1951"; or as the file has it, where that is not surely one date.
        others: Any other name or code in the file, such as a physician's or an admission's.
    """

    name: str = ""
    code: str = ""
    sex: str = ""
    birth: str = ""
    others: tuple[str, ...] = ()

    @classmethod
    def parse(cls, patient: str) -> "Identity":
        """From a header's patient field."""
        if not (parts := subfields(patient)):
            return cls(_given(patient))
        code, sex, birth, name = map(_given, parts)
        if day := read_date(birth):
            birth = f"{day:%d %b %Y}"
        return cls(name.replace("_", " "), code, sex, birth)


def subfields(patient: str) -> tuple[str, str, str, str] | None:
    """The code, sex, birth date and the rest of a field in EDF+'s order, however it is spelt."""
    if not (found := _CODE_AND_SEX.fullmatch(patient)):
        return None
    rest = found[3]
    word = _BIRTH.match(rest)
    end = word.end() if word else 0
    if not (word and (word[0] == "X" or read_date(word[0]))):  # it may be of several words
        whole = (to for start, to in dates_in(rest) if not start and not rest[to : to + 1].strip())
        end = max([end, *whole])
    if not end:
        return None
    birth = rest[:end] if re.search(r"\d", rest[:end]) else ""
    return found[1], _SEXES.get(found[2].upper(), ""), birth, rest[end:].strip()


def _given(field: str) -> str:
    return " ".join(word for word in field.split() if word.upper() != "X")
