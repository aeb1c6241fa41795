"""Leads on the heart, the eyes and the muscles, by the names that wards give them."""

import re
from collections.abc import Collection

from anyascii import anyascii

from ictoscope.recording.electrodes import Kind, bare, contact_of

_SIDE = "(?:[LRDGS]|LT|RT|LI|RE|DX|SX|LEFT|RIGHT)?"


def _sided(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Z]){_SIDE}(?:{words}){_SIDE}(?![A-Z])")


_WORDS = {
    Kind.ECG: _sided(r"[CK]ARDI[AO]\w*|HEART(?! ?RATE)|COEUR|HERZ|CUORE|CORAZON|CORACAO|SERCE"),
    Kind.EOG: _sided(r"EYES?|AUGEN?|OEIL|YEUX|OCCHI[O]?|OJOS?|OLHOS?|OCUL[AO]\w*|CANTHUS"),
    Kind.EMG: _sided(
        r"DELT(?:OID\w*)?|LEGS?|ARMS?|FOREARM|CHIN|MENT[OA][NL]\w*|MENTO|SUBMENT\w*|KINN|BEIN|JAMBE"
        r"|BRAS|GAMBA|BRACCIO|PIERNA|BRAZO|M[IY]LO[HI]\w*|MASSET\w*|[BT]R?ICEPS|QUADRICEPS|TIBIAL\w*"
        r"|GASTROC\w*|TRAPEZ\w*|STERNO\w*|FLEXOR\w*|EXTENSOR\w*|MUSCLE|MUSKEL|NECK"
    ),
}
_IDEOGRAPHS = {Kind.ECG: "心[电電]", Kind.EOG: "眼[电電]", Kind.EMG: "[肌筋][电電]"}
# These are short enough to be a shaft's or a site's letters too.
_MUSCLES = re.compile(rf"{_SIDE}[ _]?(?:SCM|FLEX|EXT|M[IY]LO|MASS|QUAD|FDI|APB)[ _]?{_SIDE} ?\d*")
_LIMB_LEAD = re.compile(r"(?:LEAD ?|D|ML)?I{1,3}|AV[RLF]")
_CHEST_LEADS = {f"V{number}" for number in range(1, 7)}
_EYE_LEADS = {"E1", "E2"}


def named_part(label: str) -> Kind | None:
    """The kind of a label that says in a word where on the body its lead is."""
    text = anyascii(bare(label)).upper()
    for kind, words in _WORDS.items():
        if words.search(text) or re.search(_IDEOGRAPHS[kind], label):
            return kind
    return None


def likely_parts(inputs: Collection[str], *, alone: bool) -> dict[str, Kind]:
    """Those of a study's first inputs, in capitals, that are usual names of leads on the body.

    Args:
        alone: The study has no shaft, unless V1 to V6 are one.
    """
    found = {name: Kind.EMG for name in inputs if _MUSCLES.fullmatch(name)}
    limbs = {name for name in inputs if _LIMB_LEAD.fullmatch(name)}
    found |= dict.fromkeys(limbs, Kind.ECG)
    if (chest := _numbered("V", inputs)) <= _CHEST_LEADS and (limbs or alone):
        found |= dict.fromkeys(chest, Kind.ECG)
    if _numbered("E", inputs) == _EYE_LEADS:
        found |= dict.fromkeys(_EYE_LEADS, Kind.EOG)
    return found


def _numbered(letters: str, inputs: Collection[str]) -> set[str]:
    return {name for name in inputs if (read := contact_of(name)) and read.shaft == letters}
