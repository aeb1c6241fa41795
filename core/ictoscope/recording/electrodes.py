"""From the labels that recorders write to the electrodes that they mean."""

import math
import re
from enum import StrEnum
from typing import NamedTuple

COMMON_REFERENCE = "Ref"
EARS = frozenset({"A1", "A2", "M1", "M2"})
OLD_NAMES = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}
TEN_TWENTY = frozenset({
    "Fp1", "F7", "T7", "P7", "O1", "F3", "C3", "P3", "Fz", "Cz", "Pz",
    "Fp2", "F8", "T8", "P8", "O2", "F4", "C4", "P4",
})  # fmt: skip
SCALP_STUDY = 8  # scalp electrodes, from which a file is one

_ROWS = ("Fp", "AF", "F", "FT", "FC", "T", "C", "TP", "CP", "P", "PO", "O", "N", "I", "Sp")
_SCALP = {
    f"{row}{place}".upper(): f"{row}{place}"
    for row in _ROWS
    for place in ("z", *range(1, 7 if row == "C" else 3 if row in ("O", "N", "I", "Sp") else 11))
}
_SCALP |= {ear: ear for ear in EARS} | {old: new for new, old in OLD_NAMES.items()}
_SCALP |= {"01": "O1", "02": "O2"}

# Each row's place on the midline, where Fpz is 1 and Oz is -1. Its ends lie on their circle.
_ROW_PLACES = {
    "N": 1.2, "Fp": 1, "AF": 0.75, "F": 0.5, "FT": 0.25, "FC": 0.25, "T": 0, "C": 0,
    "TP": -0.25, "CP": -0.25, "P": -0.5, "PO": -0.75, "O": -1, "I": -1.2,
}  # fmt: skip
_OFF_THE_GRID = {"A": (1.22, 0), "M": (1.17, -0.35), "Sp": (1.05, 0.6), "T": (1.15, 0.37)}

_PREFIX = re.compile(r"^((EEG|POL|SEEG|ECOG)[\s_:(-]+(?=\S)|EEG(?=[FTCPO]\w))", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"([A-Z]+(?:[0-9]+|Z))([A-Z]\w+)")
_NUMBERED = re.compile(r"((.*?[^0-9\s_-])[\s_-]?([0-9]{1,3}))(?:\s*[-–]\s*(.+))?")


class Kind(StrEnum):
    EEG = "EEG"
    ECG = "ECG"
    EOG = "EOG"
    EMG = "EMG"
    OTHER = "other"
    SPACER = "spacer"


class Contact(NamedTuple):
    """A label such as "LA3-Ref", read as that of a contact on a depth electrode, strip or grid."""

    name: str
    shaft: str
    number: int
    against: str


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Z])({alternatives})(?![A-Z])")


_KINDS = (
    (Kind.ECG, re.compile("ECG|EKG")),
    (Kind.EOG, _words(r"\w*EOG\w*|LOC|ROC|LUC|RLC|PG[12]|E[12]\W*[AM][12]|EYE\w*")),
    (Kind.EMG, _words(r"\w*EMG\w*|CHIN|LEG|DELT\w*|SUBMENTAL")),
    (
        Kind.OTHER,
        _words(
            r"STATUS|\w*TRIG\w*|STIM?|EVENTS?|MARK\w*|MK|PHOTI?C?|PHO|RESP\w*|\w*FLOW|THOR\w*|CHEST"
            r"|ABD\w*|SNORE|S[AP]O2|OSAT|\w*CO2\w*|PULSE|PLETH|HR|TEMP|BODY|POSITION|DC|DIG|VNS|IBI"
            r"|BURSTS|SUPPR|AUX|MISC|GSR|EXG"
        ),
    ),
)


def stated_kind(label: str) -> Kind | None:
    """The kind of signal that a label names, if it names one."""
    if re.fullmatch(r"[-. ]*|[-.]-[0-9]+", label):  # some exporters number the repeats
        return Kind.SPACER if label else None
    for kind, pattern in _KINDS:
        if pattern.search(label.upper()):
            return kind
    named = label.upper().startswith(("EEG", "SEEG", "ECOG"))
    first, second = electrodes_of(label)
    return Kind.EEG if named or is_scalp(second if first == COMMON_REFERENCE else first) else None


def bare(label: str) -> str:
    """The label without its type prefix and its padding."""
    short = _PREFIX.sub("", label.strip())
    return (short if "(" in short else short.rstrip(")")).rstrip(". ") or label


def canonical(name: str) -> str:
    """One spelling for each electrode: "FP1" gives "Fp1", and "T3" gives "T7"."""
    key = name.strip(". ").upper()
    return COMMON_REFERENCE if key == "REF" else _SCALP.get(key, key)


def is_scalp(electrode: str) -> bool:
    return _SCALP.get(electrode.upper()) == electrode


def electrodes_of(label: str) -> tuple[str, str]:
    """Input 1 and input 2 of a channel. A label with one electrode is against the reference."""
    text = bare(label)
    first, *others = map(canonical, re.split(r"\s*[-–:/_]\s*|\s+", text))
    if is_scalp(first):
        # A trailing number tells copies apart, as in "T8-P8-0".
        return first, next((o for o in others if o and not o.isdigit()), COMMON_REFERENCE)
    if found := _RUN_TOGETHER.fullmatch(text.upper()):  # as in "C3A2"
        first, second = map(canonical, found.groups())
        if is_scalp(first) and (is_scalp(second) or second == COMMON_REFERENCE):
            return first, second
    first, *others = map(canonical, text.split("-"))
    if len(others) == 1 and first and others[0] and not others[0].isdigit():
        return first, others[0]
    return canonical(text), COMMON_REFERENCE


def side(name: str) -> str | None:
    """Whether a channel such as "F7-T7" lies on the "left", on the "right", or on neither."""
    sides = {
        "left" if int(electrode[-1]) % 2 else "right"
        for electrode in electrodes_of(name)
        if is_scalp(electrode) and electrode not in EARS and electrode[-1].isdigit()
    }
    return sides.pop() if len(sides) == 1 else None


def pair_name(pair: tuple[str, str]) -> str:
    return pair[0] if pair[1] == COMMON_REFERENCE else "-".join(pair)


def contact_of(label: str) -> Contact | None:
    if not (found := _NUMBERED.fullmatch(bare(label).upper())):
        return None
    name, shaft, number, against = found[1], found[2], int(found[3]), found[4] or COMMON_REFERENCE
    first, hyphen, _ = shaft.partition("-")
    if hyphen and (is_scalp(canonical(first)) or canonical(first) == COMMON_REFERENCE):
        return None  # as in "Cz-C4"
    if against.isdecimal():  # "LA1-2" is a pair, and "LA1-0" a copy
        pair = against.lstrip("0") == str(number + 1)
        against = name.removesuffix(found[3]) + against if pair else COMMON_REFERENCE
    return Contact(_as_contact(name), shaft, number, _as_contact(against))


def contact_inputs(label: str) -> tuple[str, str]:
    """As `electrodes_of`, for a channel that is known not to be on the scalp."""
    contact = contact_of(label)
    return (contact.name, contact.against) if contact else electrodes_of(label)


def _as_contact(name: str) -> str:
    """On a shaft, T3 is not T7."""
    spelt = canonical(name)
    return spelt if spelt.upper() == name.upper() else name


def place_of(electrode: str) -> tuple[float, float] | None:
    """A 10-10 electrode's distance to the right of the vertex, and to the front of it."""
    found = re.fullmatch(r"(\D+)(z|\d+)", electrode)
    if not (found and is_scalp(electrode)):
        return None
    row, number = found[1], int(found[2].replace("z", "0"))
    sign, out = -1 if number % 2 else 1, (number + 1) // 2
    if row not in _ROW_PLACES or (row == "T" and out == 1):
        return sign * _OFF_THE_GRID[row][0] * bool(out), _OFF_THE_GRID[row][1]
    middle = _ROW_PLACES[row]
    angle = math.radians(90 - 72 * max(min(middle, 1), -1))
    share = min(out, 1) if abs(middle) >= 1 else min(out / 4, 1)
    x, y = (
        share * math.sin(angle),
        middle + share * (math.cos(angle) * max(abs(middle), 1) - middle),
    )
    stretch = 1.2 if out == 5 else 1
    return sign * x * stretch, y * stretch
