"""Who a recording's header says that the patient is."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ictoscope.recording.written_dates import dates_in, read_date
from ictoscope.wording import day_text

_SEXES = {"M": "M", "MALE": "M", "F": "F", "FEMALE": "F", "W": "F"}
_CODE_AND_SEX = re.compile(r"(\S+) +([MFXWUO?-]|male|female|unknown) +(\S.*)", re.IGNORECASE)
_BIRTH = re.compile(r"(?:\S*\d\S*|[Xx?-]+|[Uu]nknown)(?!\S)")
_CODE_PAGES = (
    "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp437", "cp850", "cp852",
    "cp866", "cp932", "gbk", "cp949", "cp950",
)  # fmt: skip
_WORD = re.compile(r"[^\0-@\[-`{-\x7f\u3000\u3001\u30fb\uff0c’]+")
_FAR_EASTERN = "\u2e80"  # and later letters; one name may mix their scripts
_SAME_PERSON = {"chb21": "chb01"}  # recorded a year and a half apart
_PLACEHOLDER = re.compile(
    r"x+|0+|[mf]|n/?a|no|not|none|null|name|noname|first(name)?|last(name)?|surname|unknown|id"
    r"|anon\w*|de-?identified|redacted|removed|patient|subject|test|demo|synthetic|male|female"
    r"|john|jane|doe|surrogate|\d\d-[a-z]{3}-\d{4}|\w+=.*|\W*",
    re.IGNORECASE,
)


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
            birth = birth_text(day)
        return cls(name.replace("_", " "), code, sex, birth)


def birth_text(day: date) -> str:
    """As `Identity` has it. Files are taken for one patient's only if these agree."""
    return f"{'0' * (day.day < 10)}{day_text(day)}"


def telling_words(said: str) -> list[str]:
    """Those of a header's name or code that are no placeholders."""
    return [word for word in re.split(r"[\s_,^]+", said) if not _PLACEHOLDER.fullmatch(word)]


def subject_of(path: Path) -> str | None:
    """The BIDS subject, or the CHB-MIT or Siena case, in a file's name."""
    found = re.match(r"sub-[A-Za-z0-9]+|chb\d\d|PN\d\d", path.name)
    return _SAME_PERSON.get(found[0], found[0]) if found else None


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


def other_readings(stored: bytes) -> list[list[str]]:
    """A header does not say its code page: for each common one, the words that could be names."""
    if stored.isascii():
        return []
    texts = dict.fromkeys(stored.decode(page, "replace") for page in _CODE_PAGES)
    # A field's width may have cut the last letter in two.
    words = ([word.rstrip("\ufffd") for word in _WORD.findall(text)] for text in texts)
    readings = ([w for w in each if not w.isascii() and _could_be_a_name(w)] for each in words)
    return [reading for reading in readings if reading]


def as_stored(text: str) -> bytes:
    """The bytes of text that was read as Western European; none if it cannot have been."""
    for page in ("cp1252", "latin-1"):
        with suppress(UnicodeEncodeError):
            return text.encode(page)
    return b""


def garbled_words(text: str) -> list[str]:
    """Those that are no names as they stand, but are in another code page."""
    words = (word for word in _WORD.findall(text) if not word.isascii() and not word.isalpha())
    return [word for word in words if other_readings(as_stored(word))]


def _could_be_a_name(word: str) -> bool:
    letters = [letter for letter in word if unicodedata.category(letter)[0] != "M"]
    scripts = {
        "" if letter >= _FAR_EASTERN else unicodedata.name(letter, "?").split()[0]
        for letter in letters
    }
    return "".join(letters).isalpha() and len(scripts) == 1


def _given(field: str) -> str:
    return " ".join(word for word in field.split() if word.upper() != "X")
