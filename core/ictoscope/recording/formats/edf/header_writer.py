"""An EDF+ or BDF+ header to the letter of the standard, and what had to change to fit it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from anyascii import anyascii

from ictoscope.errors import IctoscopeError
from ictoscope.recording.formats.edf.header import BLOCK, SIGNAL_FIELDS
from ictoscope.recording.identity import Identity, subfields
from ictoscope.recording.written_dates import read_date
from ictoscope.wording import MONTHS, listed

NO_DATE = date(1985, 1, 1)
NUMBER_LETTERS = 8

_TEXT_LETTERS = 80
_CODE_LETTERS, _STAFF_LETTERS = 60, 26  # so that the subfields after them always find room
_FIRST_YEAR = 1970  # edflib refuses an earlier one
_TWO_DIGIT_YEARS = range(1985, 2085)
_SIGNS = str.maketrans({"μ": "u", "Ω": "Ohm", "\u2126": "Ohm"})  # as Greek, μS would become mS
_ANNOTATIONS = re.compile("[EB]DF Annotations", re.IGNORECASE)


@dataclass
class HeaderWriter:
    """Without `name_patient` and `name_study` the header names nobody."""

    sample_bytes: int = 2
    _patient: str = "X X X X"
    _study: Sequence[str] = ()
    _start: datetime | None = None
    _dated: bool = False
    _told: list[str] = field(default_factory=list)
    _respelt: dict[str, str] = field(default_factory=dict)
    _shortened: dict[str, str] = field(default_factory=dict)

    @property
    def notices(self) -> list[str]:
        changes = (
            ("An EDF+ header holds plain Latin letters only", self._respelt),
            ("Some text did not fit the EDF+ header", self._shortened),
        )
        return self._told + [
            f"{why}: {listed([f'“{old}” became “{new}”' for old, new in changed.items()], 4)}."
            for why, changed in changes
            if changed
        ]

    def set_start(self, start: datetime | None, *, dated: bool = True) -> None:
        """Where it is not `dated`, only its time of day is real."""
        if start and dated and start.year < _FIRST_YEAR:
            self._told.append(
                f"EDF+ cannot hold a date in {start.year}, so only the time of day was written."
            )
            start, dated = datetime.combine(NO_DATE, start.time()), False
        elif start and dated and start.year not in _TWO_DIGIT_YEARS:
            self._told.append(
                f"EDF's years run from 1985 to 2084, so some programs will put {start.year} in"
                " another century."
            )
        self._start, self._dated = start, dated

    def name_patient(self, identity: Identity, stated: str, recorded: datetime | None) -> None:
        """`stated` is the source's patient field, whose subfields after the name are kept."""
        name, more = identity.name, list[str]()
        if identity == Identity.parse(stated) and (parts := subfields(stated)):
            name, *more = parts[3].split() or [""]
        born = read_date(identity.birth, recorded.date() if recorded else date.today())
        if identity.birth and not born:
            more.append(identity.birth)
            self._told.append(
                f"The birth date “{identity.birth}” is not surely one date, so it was written"
                " after the name as it is."
            )
        elif born and not read_date(identity.birth):
            self._told.append(f"The birth date “{identity.birth}” was taken for {_day(born)}.")
        words = [
            self._subfield(identity.code, _CODE_LETTERS),
            identity.sex if identity.sex in ("M", "F") else "X",
            _day(born) if born else "X",
            *map(self._subfield, [name, *more]),
        ]
        self._patient = " ".join(words)

    def name_study(self, stated: str, others: Sequence[str]) -> None:
        """From the source's recording field, or else from the `others` of its identity."""
        words = stated.split()
        if words and words[0].lower() == "startdate":
            dated = words[1:] and re.fullmatch(r"[Xx]|.*\d.*", words[1])
            words = words[2 if dated else 1 :]
        else:
            words = ["X", "X", "X", *(words or others)]
        self._study = [
            self._subfield(word, _STAFF_LETTERS if place < 2 and stated[76:] else _TEXT_LETTERS)
            for place, word in enumerate(words)
        ]

    def header(
        self,
        signals: Sequence[Mapping[str, str]],
        list_bytes: int,
        records: int,
        record_s: float,
        *,
        paused: bool = False,
    ) -> bytes:
        """Of `signals`, and after them an annotation signal of `list_bytes` in each record."""
        family, top = "BDF" if self.sample_bytes == 3 else "EDF", 1 << (8 * self.sample_bytes - 1)
        lists = {
            "label": f"{family} Annotations", "physical_min": "-1", "physical_max": "1",
            "digital_min": str(-top), "digital_max": str(top - 1),
            "samples": str(list_bytes // self.sample_bytes),
        }  # fmt: skip
        labels = self._labels([signal["label"] for signal in signals])
        rows = [{**each, "label": label} for each, label in zip(signals, labels, strict=True)]
        rows.append(lists)
        if len(str(records)) > NUMBER_LETTERS:
            raise IctoscopeError(f"{family}+ cannot count so many records; export a shorter range.")
        start = self._start or datetime.combine(NO_DATE, datetime.min.time())
        day = _day(start) if self._start and self._dated else "X"
        study = " ".join(["Startdate", day, *self._study, *"XXX"[len(self._study) :]])
        fields = [
            (self._patient, _TEXT_LETTERS), (study, _TEXT_LETTERS), (f"{start:%d.%m.%y}", 8),
            (f"{start:%H.%M.%S}", 8), (str(BLOCK * (len(rows) + 1)), 8),
            (f"{family}+{'D' if paused else 'C'}", 44), (str(records), 8),
            (decimal(record_s), 8), (str(len(rows)), 4),
            *((row.get(key, ""), size) for key, size in SIGNAL_FIELDS.items() for row in rows),
        ]  # fmt: skip
        version = b"\xffBIOSEMI" if family == "BDF" else b"0       "
        return version + "".join(self._fitted(text, n).ljust(n) for text, n in fields).encode()

    def _labels(self, labels: Sequence[str]) -> list[str]:
        """Those that differed still differ, or a reader would take them for copies."""
        size, written = SIGNAL_FIELDS["label"], dict[str, str]()
        taken = {label for label in labels if label == _ascii(label)[:size]}
        for number, label in enumerate(labels, start=1):
            if label in written:
                continue
            new = self._fitted(label, size)
            if _ANNOTATIONS.fullmatch(new) or (new != label and new in taken):
                new = f"{new[: size - len(str(number)) - 1]}~{number}"
                (self._shortened if label.isascii() else self._respelt)[label] = new
            taken.add(written.setdefault(label, new))
        return [written[label] for label in labels]

    def _subfield(self, text: str, size: int = _TEXT_LETTERS) -> str:
        return "_".join(self._fitted(text, size).split()) or "X"

    def _fitted(self, text: str, size: int) -> str:
        whole = _ascii(text)
        fitted = whole[:size].rstrip()
        if fitted != whole:
            self._shortened[text] = fitted
        elif not text.isascii():
            self._respelt[text] = fitted
        return fitted


def decimal(value: float) -> str:
    """The nearest number that a field holds, with no exponent. It must lie within ±9,999,999."""
    whole = len(str(int(abs(value)))) + (value < 0)
    places = NUMBER_LETTERS - whole - 1
    # A number such as .0078125 needs the place of its leading zero.
    if abs(value) < 1 and math.isclose(value, round(value, places + 1), rel_tol=1e-12):
        places += 1
    digits = f"{value:.{max(places, 0)}f}"
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return digits.replace("0.", ".", 1) if len(digits) > NUMBER_LETTERS else digits


def _ascii(text: str) -> str:
    return re.sub(r"[^ -~]", " ", anyascii(text.translate(_SIGNS))).strip()


def _day(day: date) -> str:
    return f"{day.day:02}-{MONTHS[day.month - 1]}-{day.year}"
