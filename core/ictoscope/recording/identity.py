"""Who a recording's header says that the patient is."""

import re
from dataclasses import dataclass

from ictoscope.recording.base import Recording

EDF_PLUS_PATIENT = re.compile(r"(\S+) ([MFX]) (X|\d\d-[A-Za-z]{3}-\d{4}) (\S.*)")


@dataclass(frozen=True, slots=True)
class Identity:
    """The header's patient field in its parts. What it does not give is empty."""

    name: str = ""
    code: str = ""
    sex: str = ""
    birth: str = ""

    @classmethod
    def of(cls, recording: Recording) -> "Identity":
        if not (found := EDF_PLUS_PATIENT.fullmatch(recording.patient)):
            return cls(_given(recording.patient))
        code, sex, birth, name = map(_given, found.groups())
        return cls(name.replace("_", " "), code, sex, birth.title().replace("-", " "))


def _given(field: str) -> str:
    return " ".join(word for word in field.split() if word.upper() != "X")
