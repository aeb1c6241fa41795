"""Labels that spell a site in an unusual way, respelt so that `electrodes` can read them."""

import re
from contextlib import suppress

from anyascii import anyascii

from ictoscope.recording.electrodes import COMMON_REFERENCE, canonical, is_scalp

_LOOK_ALIKE = str.maketrans(
    "\u0410\u0421\u041c\u041e\u0420\u0422\u0430\u0441\u043c\u043e\u0440\u0442"  # Cyrillic
    "\u0391\u0396\u039c\u039d\u039f\u03a1\u03a4\u03bf",  # Greek
    "ACMOPTacmoptAZMNOPTo",
)
_SIGNALS = re.compile("\u042d[\u042d\u041a\u041c\u041e]\u0413", re.IGNORECASE)  # ЭЭГ, ЭКГ and so on
# Two names that wards use for one electrode, besides the old and the new temporal ones.
_SAME_PLACE = ({"A1", "M1", "TP9"}, {"A2", "M2", "TP10"}, {"T1", "FT9"}, {"T2", "FT10"})
_SITE = r"[A-Z]{1,2}(?:[0-9]{1,2}|Z)"
_TWO_NAMES = re.compile(
    rf"(?<![A-Z0-9])({_SITE})(?=(\s*(?:[(\[]\s*({_SITE}|REF)\s*[)\]]|([-/=_ ])\s*({_SITE})\b)))",
    re.IGNORECASE,
)


def respelt(label: str) -> str:
    """In Latin letters where it only looks so, and with one name for each electrode."""
    label, kept, done = _in_latin(label), "", 0
    for found in _TWO_NAMES.finditer(label):
        one, other = found[1], found[3] or found[5]
        if found.start() < done or not is_scalp(canonical(one)):
            continue
        if _synonyms(one, other, found[4]):
            kept, done = kept + label[done : found.end()], found.end(2)
        elif found[3] and (is_scalp(canonical(other)) or canonical(other) == COMMON_REFERENCE):
            kept, done = f"{kept}{label[done : found.end()]}-{other}", found.end(2)
    return kept + label[done:]


def _synonyms(one: str, other: str, sign: str | None) -> bool:
    sites = {canonical(one), canonical(other)}
    if len(sites) == 1:  # Cz-Cz is a true pair, which is flat
        return one.upper() != other.upper()
    return sign in (None, "/", "=") and any(sites <= place for place in _SAME_PLACE)


def _in_latin(label: str) -> str:
    if label.isascii():
        return label
    readings = [label]
    with suppress(UnicodeError):  # a Russian header, which was read as a Western one
        readings.append(label.encode("cp1252").decode("cp1251"))
    for reading in readings:
        latin = _SIGNALS.sub(lambda word: anyascii(word[0]), reading)
        if (alike := latin.translate(_LOOK_ALIKE)).isascii():
            return alike
        if latin != reading:
            return latin
    return label
