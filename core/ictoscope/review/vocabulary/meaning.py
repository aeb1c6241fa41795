"""What a label says. Only words that are known make a seizure; the rest is never guessed."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import Literal

from ictoscope.review.annotation import (
    ARTEFACT,
    NOTE,
    SEIZURE,
    SPIKE,
    Annotation,
    ClinicalSigns,
    OnsetType,
)
from ictoscope.review.vocabulary.lexicon import Role
from ictoscope.review.vocabulary.type_names import coded_type, named_type
from ictoscope.review.vocabulary.words import Word, clauses, folded, roles_of


class Sense(Enum):
    """In the order in which they need a reader's attention."""

    DOUBT = auto()  # it speaks of a seizure, and neither states one nor denies one
    UNKNOWN = auto()
    SEIZURE = auto()
    END = auto()  # of a seizure
    DENIAL = auto()
    OTHER = auto()  # known, and not about seizures
    BACKGROUND = auto()


@dataclass(frozen=True, slots=True)
class Meaning:
    """A label, understood.

    Attributes:
        kind: The built-in kind that the label names, if it names one.
        plain: The fields here hold all that the label says, so it need not be kept as a note.
        edge: Whether it marks the moment at which something starts or ends.
        side: Whether it is about the EEG or about what the patient did.
        number: As in "seizure #3".
        seizure_type: The one that the label names, in the ILAE's words.
    """

    sense: Sense
    kind: str = ""
    onset_type: OnsetType = OnsetType.UNKNOWN
    clinical_signs: ClinicalSigns = ClinicalSigns.UNKNOWN
    plain: bool = False
    edge: Literal["start", "end", ""] = ""
    side: Literal["eeg", "clinical", ""] = ""
    number: int | None = None
    seizure_type: str = ""


_EDGE = Role.START | Role.END
_ONSET_TYPE = Role.FOCAL | Role.GENERALIZED
_DESCRIBING = (
    Role.SEIZURE | _ONSET_TYPE | _EDGE | Role.TYPE | Role.CLINICAL | Role.SILENT | Role.EEG
    | Role.PLACE | Role.DETAIL | Role.FILLER | Role.WITNESS | Role.PERSON
)  # fmt: skip
_AGAINST = Role.NOT | Role.FALSE | Role.DOUBT | Role.MENTION
_EMPTY = Role.FILLER | Role.WITNESS | Role.PERSON | Role.WITH
_HARMLESS = Role.SPIKE | Role.ARTEFACT | Role.ROUTINE
_PLAIN = {
    "sz", "seiz", "seizure", "seizures", "ictal", "fnsz", "gnsz", "foc", "focal", "gen",
    "generalized", "generalised", "clinical", "electroclinical", "subclinical", "uo", "unknown",
    "onset", "start", "begin", "comment",
}  # fmt: skip
_KINDS = dict.fromkeys(("spike", "spikes", "spsw"), SPIKE) | {"note": NOTE, "comment": NOTE}
_KINDS |= dict.fromkeys(("artefact", "artefacts", "artifact", "artifacts", "artf"), ARTEFACT)
_SZCORE = re.compile(r"sz[_-](foc|gen|uo)((?:[_-][a-z0-9]+)*)")
_SZCORE_ONSETS = {"foc": OnsetType.FOCAL, "gen": OnsetType.GENERALIZED, "uo": OnsetType.UNKNOWN}
_NEAR = re.compile(r"seiz|siez|anfall|i[ck]tal|epile[pt](?!tiform)|convuls|aanval")
_NUMBER = re.compile(
    r"(?:(?:#|\bno\.?|\bnr\.?|\bn|seizure|sz|anfall|cris[ei]s?)[ _]?|^(?=\d+(?:st|nd|rd|th) ))"
    r"(\d{1,4})(?:st|nd|rd|th)?\b"
)
_NONE = re.compile(r"none|keiner?|aucune?|ningun[oa]|nenhuma?|nessun[oa]")
_TONIC_CLONIC = re.compile(r"toni\w*\W*[ck]loni|grand\W*mal|\b(f?b|s?g)tc(s|sz)?\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning:
    text = folded(label.strip()[:1000])
    if text in _KINDS:
        return Meaning(Sense.OTHER, _KINDS[text], plain=True)
    if subtype := _SZCORE.fullmatch(text):
        name, plain = coded_type(text)
        # A type, a motor seizure, or a named non-motor sign.
        signs = name or re.search(r"[_-]m([_-]|$)|nm[_-]", subtype[2])
        shown = ClinicalSigns.YES if signs else ClinicalSigns.UNKNOWN
        onset = _SZCORE_ONSETS[subtype[1]]
        return Meaning(Sense.SEIZURE, SEIZURE, onset, shown, plain, seizure_type=name)
    parts = clauses(label)
    words = [word for part in parts for word in part]
    found = _stated(parts) or _not_stated(words, text)
    if not found.edge and roles_of(words) & Role.START:
        found = replace(found, edge="start")
    if found.sense not in (Sense.SEIZURE, Sense.END):
        return found
    number = _NUMBER.search(text)
    plain = set(re.findall(r"[^\W\d_]+", text)) <= _PLAIN
    return replace(found, plain=plain, number=int(number[1]) if number else None)


def is_tonic_clonic(mark: Annotation) -> bool:
    """By its type, which may be among other words, or another language's, such as "GTKA"."""
    words = mark.seizure_type
    return bool(_TONIC_CLONIC.search(words)) or "tonic-clonic" in meaning_of(words).seizure_type


def objection(comment: str) -> Sense | None:
    """`DENIAL` or `DOUBT`, if a comment beside a seizure takes it back, as "false alarm" does."""
    return next(filter(None, map(_takes_back, clauses(comment))), None) if comment else None


def _stated(parts: list[list[Word]]) -> Meaning | None:
    """The seizure that a label states, unless the rest of the label takes it back."""
    core: list[Word] = []
    remarks: list[list[Word]] = []
    for part in parts:
        head, rest = _cut(part)
        named = _names_seizure(core)
        if head and not (named and rest):
            core += head
            remarks += [rest] if rest else []
        elif named:
            remarks.append(part)
        elif roles_of(part) & _AGAINST or len(part) > 1 or len(part[0].text) > 3:
            return None  # only initials may stand before it
    if not _names_seizure(core):
        return None
    if roles_of(core) & Role.END:  # what follows an end, such as "post-ictal", is to be expected
        remarks = [remark for remark in remarks if not _only(remark, Role.SEIZURE | Role.MENTION)]
    if against := next(filter(None, (_takes_back(r) or _casts_doubt(r) for r in remarks)), None):
        return Meaning(against)
    return _seizure(core, remarks)


def _cut(part: list[Word]) -> tuple[list[Word], list[Word]]:
    """The words that describe a seizure, and what is said after "with" or "onset"."""
    for place, word in enumerate(part):
        if not word.roles & _DESCRIBING or word.roles & _AGAINST:
            head = part[:place]
            free = word.roles & Role.WITH or roles_of(head[-1:]) & _EDGE
            if free and _names_seizure(head):
                return head, part[place:]
            return [], part
    return part, []


def _names_seizure(words: list[Word]) -> bool:
    roles = roles_of(words)
    return bool(
        roles & Role.SEIZURE
        or (roles & _ONSET_TYPE and roles & (Role.TYPE | Role.ONSET))
        or (roles & Role.EEG and roles & Role.ONSET)
        or (roles & (Role.CLINICAL | Role.SILENT) and roles & _EDGE)
    )


def _only(words: list[Word], roles: Role) -> bool:
    return all(word.roles & roles for word in words)


def _takes_back(remark: list[Word]) -> Sense | None:
    roles = roles_of(remark)
    bare = _EMPTY | _AGAINST | Role.SEIZURE | Role.DETAIL | Role.ARTEFACT
    if roles & Role.FALSE and (roles & Role.SEIZURE or _only(remark, bare | Role.EEG)):
        return Sense.DOUBT if roles & (Role.DOUBT | Role.NOT) else Sense.DENIAL
    if roles & Role.DOUBT and _only(remark, bare):
        return Sense.DOUBT
    if roles & Role.NOT and roles & Role.EEG and not roles & (Role.CLINICAL | Role.PLACE):
        return Sense.DOUBT  # not a denial, since some seizures show no change on the scalp
    if roles & Role.NOT and _only(remark, _EMPTY | Role.NOT | Role.SEIZURE):
        # "No aura", "not a GTCS" and "not witnessed by the nurse" leave the seizure standing.
        narrower = roles & (Role.MENTION | Role.TYPE | _ONSET_TYPE | Role.WITH | Role.PERSON)
        return None if narrower else Sense.DENIAL
    return None


def _casts_doubt(remark: list[Word]) -> Sense | None:
    """Within the label itself, less is enough to keep a row from being a confirmed seizure."""
    roles = roles_of(remark)
    about_signs = Role.SIGN | Role.TYPE | Role.CLINICAL | Role.MENTION | _ONSET_TYPE
    where = _only(remark, Role.DOUBT | Role.PLACE | Role.FILLER | Role.WITH | Role.ONSET)
    if _NONE.fullmatch(remark[0].text):
        return Sense.DENIAL
    doubtful = (
        any(word.text == "?" for word in remark)
        or (roles & Role.DOUBT and not (where and roles & Role.PLACE))
        or roles & Role.FALSE
        or (roles & Role.NOT and not roles & about_signs)
        or (
            roles & (Role.MENTION | Role.ARTEFACT)
            and not roles & Role.NOT
            and _only(remark, _EMPTY | Role.MENTION | Role.ARTEFACT | Role.ROUTINE)
            and not (remark[0].roles & Role.WITH and roles & (Role.SEIZURE | Role.ARTEFACT))
        )
    )
    return Sense.DOUBT if doubtful else None


def _seizure(core: list[Word], remarks: list[list[Word]]) -> Meaning:
    roles = roles_of(core)
    said = [roles, *map(roles_of, remarks)]
    shown = any(each & (Role.TYPE | Role.CLINICAL) and not each & Role.NOT for each in said)
    silent = any(each & Role.SILENT or Role.NOT | Role.CLINICAL in each for each in said)
    signs = {(True, False): ClinicalSigns.YES, (False, True): ClinicalSigns.NO}
    # "With secondary generalization" tells its type; "not a GTCS" and "usually GTCS" do not.
    telling = [r for r in remarks if _only(r, _DESCRIBING | Role.WITH)]
    words = [*core, *(word for r in telling if not roles_of(r) & _AGAINST for word in r)]
    name = named_type(words, _onset(words))
    ends = bool(roles & Role.END)
    return Meaning(
        Sense.END if ends else Sense.SEIZURE,
        "" if ends else SEIZURE,
        _onset(words if name else core),
        signs.get((shown, silent), ClinicalSigns.UNKNOWN),
        edge="end" if ends else "",
        side="eeg" if roles & Role.EEG else "clinical" if shown else "",
        seizure_type=name,
    )


def _onset(words: list[Word]) -> OnsetType:
    # A seizure that is both focal and generalized has spread from a focus.
    onsets = {Role.FOCAL: OnsetType.FOCAL, Role.GENERALIZED: OnsetType.GENERALIZED}
    roles = roles_of(words)
    return next((onset for role, onset in onsets.items() if roles & role), OnsetType.UNKNOWN)


def _not_stated(words: list[Word], text: str) -> Meaning:
    roles = roles_of(words)
    if _names_seizure(words) or (_NEAR.search(text) and not _only(words, _HARMLESS | _DESCRIBING)):
        return Meaning(Sense.DENIAL if _denies(words) else Sense.DOUBT)
    if re.fullmatch(r"comment/|montage ?:.*", text):
        return Meaning(Sense.OTHER)
    if words and _only(words, Role.BACKGROUND):
        return Meaning(Sense.BACKGROUND)
    if roles & Role.END and _only(words, Role.END | Role.EEG | Role.FILLER):
        return Meaning(Sense.UNKNOWN, edge="end", side="eeg" if roles & Role.EEG else "")
    beside = _EDGE | _ONSET_TYPE | Role.PLACE | Role.FILLER | Role.WITH | Role.EEG | Role.BACKGROUND
    if roles & _HARMLESS and _only(words, _HARMLESS | beside):
        return Meaning(Sense.OTHER, ARTEFACT if _only(words, Role.ARTEFACT) else "")
    return Meaning(Sense.UNKNOWN)


def _denies(words: list[Word]) -> bool:
    roles = roles_of(words)
    known = _only(words, _DESCRIBING | Role.NOT | Role.FALSE | Role.WITH | Role.ARTEFACT)
    # Two negatives, as in "not ruled out", deny nothing; nor does "no clinical seizure".
    one = bool(roles & Role.NOT) != bool(roles & Role.FALSE)
    partial = roles & Role.NOT and roles & (Role.CLINICAL | Role.TYPE | Role.MENTION | _EDGE)
    return known and one and not partial and not roles & Role.DOUBT
