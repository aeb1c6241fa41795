"""The words by which other files say what an event is, and the words that we write."""

import re
from dataclasses import replace

from ictoscope.review.annotation import (
    ARTEFACT,
    KINDS,
    NOTE,
    SEIZURE,
    SPIKE,
    Annotation,
    ClinicalSigns,
    OnsetType,
    Status,
)
from ictoscope.wording import counted

BACKGROUND = {"bckg", "background"}
EVENT_TYPES = {OnsetType.FOCAL: "sz_foc", OnsetType.GENERALIZED: "sz_gen", OnsetType.UNKNOWN: "sz"}

_SEIZURE = {"sz", "seiz", "seizure", "seizures", "ictal", "fnsz", "gnsz"}
_ONSETS = dict.fromkeys(("foc", "focal", "fnsz"), OnsetType.FOCAL) | dict.fromkeys(
    ("gen", "generalized", "generalised", "gnsz"), OnsetType.GENERALIZED
)
_SIGNS = {"clinical": ClinicalSigns.YES, "electroclinical": ClinicalSigns.YES}
_SIGNS |= {"subclinical": ClinicalSigns.NO}
_PLAIN = {*_SEIZURE, *_ONSETS, *_SIGNS, "uo", "unknown", "onset", "start", "begin"}
_DETAIL = {
    "electrographic", "epileptic", "eeg", "left", "right", "bilateral", "temporal", "frontal",
    "parietal", "occipital", "central", "tonic", "clonic", "myoclonic", "atonic", "absence",
    "motor", "aware", "impaired", "awareness", "to", "brief", "short", "long", "n",
}  # fmt: skip
_OTHERS = {"spikes": SPIKE, "spsw": SPIKE, "comment": NOTE}
_OTHERS |= dict.fromkeys(("artifact", "artf", "artifacts", "artefacts"), ARTEFACT)
_OTHERS |= {kind: kind for kind in KINDS}
_OURS = re.compile(
    r"(?:(rejected|candidate) )?(?:\[([^\]]+)\]|([^:]+?))(?:: (.*))?", re.DOTALL | re.IGNORECASE
)
_END = re.compile(r"(seizure|seiz|sz)[\W_\d]*(end|ends|offset|stop)\W*", re.IGNORECASE)
_BLANK = Annotation(0, kind=NOTE)


def named(text: str) -> Annotation | None:
    """A mark of the built-in kind that `text` names, at time 0; None if it names none for certain.

    Only known words make a seizure, so "no seizure" and "seizure?" do not.
    """
    lowered = text.strip().lower()
    words = set(re.findall(r"[^\W\d_]+|\?", lowered))
    subtype = re.fullmatch(r"sz([_-](foc|gen|uo)[\w-]*)?", lowered)
    if not subtype and not (words & _SEIZURE and words <= _PLAIN | _DETAIL):
        return replace(_BLANK, kind=_OTHERS[lowered]) if lowered in _OTHERS else None
    onsets = {_ONSETS[word] for word in words & _ONSETS.keys()}
    signs = {_SIGNS[word] for word in words & _SIGNS.keys()}
    return replace(
        _BLANK,
        kind=SEIZURE,
        onset_type=onsets.pop() if len(onsets) == 1 else OnsetType.UNKNOWN,
        clinical_signs=signs.pop() if len(signs) == 1 else ClinicalSigns.UNKNOWN,
        note="" if words <= _PLAIN else text.strip(),
    )


def described(text: str) -> Annotation:
    """The mark, at time 0, that free text stands for. It reads what `description` writes."""
    if found := _OURS.fullmatch(text):
        status, own, word, note = found.groups()
        if mark := replace(_BLANK, kind=own) if own and own.strip() else named(word or ""):
            status = Status((status or Status.CONFIRMED).lower())
            return replace(mark, status=status, note=joined(mark.note, note or ""))
    return replace(_BLANK, note=text)


def description(mark: Annotation) -> str:
    """Such as "focal seizure: head turns left", "rejected seizure" or "[arousal]"."""
    words = [] if mark.status is Status.CONFIRMED else [str(mark.status)]
    if mark.kind == SEIZURE:
        signs = {ClinicalSigns.YES: ["clinical"], ClinicalSigns.NO: ["subclinical"]}
        words += signs.get(mark.clinical_signs, [])
        words += [] if mark.onset_type is OnsetType.UNKNOWN else [mark.onset_type]
    words.append(mark.kind if mark.kind in KINDS else f"[{mark.kind.replace(']', ')')}]")
    if words == [NOTE] and mark.note and described(mark.note).note == mark.note:
        return mark.note
    return " ".join(words) + (f": {mark.note}" if mark.note else "")


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def is_end(mark: Annotation) -> bool:
    return bool(_END.fullmatch(mark.note if mark.kind == NOTE else mark.kind))


def with_ends(marks: list[Annotation]) -> list[Annotation]:
    """Where "seizure end" follows a seizure that has no duration, the two are one mark."""
    paired: list[Annotation] = []
    waiting = None
    for mark in sorted(marks, key=lambda mark: mark.start_s):
        if waiting is not None and mark.duration_s is None and is_end(mark):
            onset = paired[waiting]
            paired[waiting], waiting = replace(onset, duration_s=mark.start_s - onset.start_s), None
            continue
        if mark.kind == SEIZURE:
            waiting = len(paired) if mark.duration_s is None else None
        paired.append(mark)
    return paired


def doubts(marks: list[Annotation]) -> list[str]:
    """A warning, if some marks speak of a seizure and were not taken as one."""
    texts = [m.note if m.kind == NOTE else m.kind for m in marks if m.kind != SEIZURE]
    texts = [text for text in texts if re.search(r"seiz|(?<![a-z])sz|sz(?![a-z])", text.lower())]
    if not texts:
        return []
    return [f"Not taken as a seizure: {counted(len(texts), 'mark')} such as '{texts[0][:60]}'."]
