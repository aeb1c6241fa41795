"""From the labels that recorders write to the electrodes that they mean."""

import re
from enum import StrEnum

COMMON_REFERENCE = "Ref"
EARS = frozenset({"A1", "A2", "M1", "M2"})
OLD_NAMES = {"T7": "T3", "T8": "T4", "P7": "T5", "P8": "T6"}

_ROWS = ("Fp", "AF", "F", "FT", "FC", "T", "C", "TP", "CP", "P", "PO", "O", "N", "I", "Sp")
_SCALP = {
    f"{row}{place}".upper(): f"{row}{place}"
    for row in _ROWS
    for place in ("z", *range(1, 7 if row == "C" else 3 if row in ("O", "N", "I", "Sp") else 11))
}
_SCALP |= {ear: ear for ear in EARS} | {old: new for new, old in OLD_NAMES.items()}
_SCALP |= {"01": "O1", "02": "O2"}

_PREFIX = re.compile(r"^((EEG|POL|SEEG|ECOG)[\s_:(-]+(?=\S)|EEG(?=[FTCPO]\w))", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"([A-Z]+(?:[0-9]+|Z))([A-Z]\w+)")


class Kind(StrEnum):
    EEG = "EEG"
    ECG = "ECG"
    EOG = "EOG"
    EMG = "EMG"
    OTHER = "other"
    SPACER = "spacer"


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


def are_depth_contacts(electrodes: set[str]) -> bool:
    """Shafts lettered A, C or O give labels such as C3 that only look like scalp electrodes."""
    impossible = electrodes & {"A3", "A4", "C7", "C8", "O3", "O4"}
    return len(impossible) >= 2 and not electrodes & {"Fz", "Cz", "Pz"}
