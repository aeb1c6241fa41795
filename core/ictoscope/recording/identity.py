"""Who a recording's header says that the patient is."""

import re
from dataclasses import dataclass

EDF_PLUS_PATIENT = re.compile(r"(\S+) ([MFX]) (X|\d\d-[A-Za-z]{3}-\d{4}) (\S.*)")


@dataclass(frozen=True, slots=True)
class Identity:
    """Who a file says that the patient is. What it does not give is empty.

    Attributes:
        birth: Such as "02 May 1951".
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
        if not (found := EDF_PLUS_PATIENT.fullmatch(patient)):
            return cls(_given(patient))
        code, sex, birth, name = map(_given, found.groups())
        return cls(name.replace("_", " "), code, sex, birth.title().replace("-", " "))


def _given(field: str) -> str:
    return " ".join(word for word in field.split() if word.upper() != "X")
