"""The type of seizure that a label names, and SzCORE's codes for those types."""

import re
from collections.abc import Sequence

from ictoscope.review.annotation import OnsetType
from ictoscope.review.vocabulary.lexicon import Role
from ictoscope.review.vocabulary.words import Word, roles_of

TO_BILATERAL = "focal to bilateral tonic-clonic"
# From the `events.json` of SzCORE's epilepsy2bids, whose reader refuses any code that is not there.
# It has none for a generalized myoclonic seizure.
SZCORE_TYPES = {
    "sz_foc_a": "focal aware",
    "sz_foc_ia": "focal impaired awareness",
    "sz_foc_f2b": TO_BILATERAL,
    "sz_gen_m_tonicClonic": "generalized tonic-clonic",
    "sz_gen_m_myoTC": "generalized myoclonic-tonic-clonic",
    "sz_gen_m_myoAtonic": "generalized myoclonic-atonic",
    "sz_gen_m_tonic": "generalized tonic",
    "sz_gen_m_clonic": "generalized clonic",
    "sz_gen_m_atonic": "generalized atonic",
    "sz_gen_m_spasms": "generalized epileptic spasms",
    "sz_gen_nm": "absence",
    "sz_uo_m_tonicClonic": "unknown onset tonic-clonic",
    "sz_uo_m_spasms": "epileptic spasms",
}

_BY_CODE = {code.lower(): name for code, name in SZCORE_TYPES.items()}
_SPREAD = re.compile(r"\b(ft?btcs?|sgtcs?|sgs)\b")
_TONIC_CLONIC = re.compile(
    r"\b(tonicclonic|tcsz?|btcs?|p?gtcs?|gtcsz|gtka|cgtc|ctcg|tcg|grandmal)\b|强直 阵挛|強直 間代"
)
_FOCAL = {
    "focal impaired awareness": r"fias?|fuas|fics?|cpsz?|impaired|unaware|dyscognitive"
    r"|[ck]omple[xjs]\w*",
    "focal aware": r"fas|fpcs?|spsz?|aware|preserved|simple|einfach\w*|semplice",
}
_ABSENCE = re.compile(
    r"\b(absen[cz]\w*|ausencias?|assenz[ae]|absz|petitmal|абсанс\w*|欠神|失神发作)\b"
)
_MOTOR = {
    "epileptic spasms": r"epilepticspasm",
    "myoclonic": r"mysz|m[yi]o[ck]loni[cqs]\w*",
    "tonic": r"tnsz|toni[cqs]\w*",
    "clonic": r"cnsz|[ck]loni[cqs]\w*",
    "atonic": r"atsz|atoni[cqs]\w*|astatic",
}


def coded_type(code: str) -> tuple[str, bool]:
    """The type of a lower-case SzCORE code, and whether that is all that the code says."""
    parts = code.replace("-", "_").split("_")
    for length in range(len(parts), 0, -1):
        if name := _BY_CODE.get("_".join(parts[:length])):
            return name, length == len(parts)
    return "", len(parts) == 2


def named_type(words: Sequence[Word], onset: OnsetType) -> str:
    """In the ILAE's words. Of a seizure that changes its type, the one that it ends in."""
    text, focal = " ".join(word.text for word in words), onset is OnsetType.FOCAL
    if _SPREAD.search(text):
        return TO_BILATERAL
    if _TONIC_CLONIC.search(text):
        if not focal:
            return f"{'unknown onset' if onset is OnsetType.UNKNOWN else onset} tonic-clonic"
        # "Focal tonic-clonic" may be of one side alone.
        both = roles_of(words) & Role.GENERALIZED or re.search(r"\b(bilateral|btc)", text)
        return TO_BILATERAL if both else ""
    if focal and (awareness := _found(_FOCAL, text)):
        return awareness[0]
    if not focal and _ABSENCE.search(text):
        return "absence"
    motor = "-".join(_found(_MOTOR, text))
    return f"{onset} {motor}" if motor and onset is not OnsetType.UNKNOWN else motor


def _found(patterns: dict[str, str], text: str) -> list[str]:
    return [name for name, pattern in patterns.items() if re.search(rf"\b({pattern})\b", text)]
