"""The words by which other files say what an event is, and the words that we write."""

import re
from dataclasses import replace

from ictoscope.exchange.annotations.joining import Part, one_for_each_seizure
from ictoscope.review.annotation import (
    KINDS,
    NOTE,
    SEIZURE,
    Annotation,
    ClinicalSigns,
    OnsetType,
    Side,
    Status,
)
from ictoscope.review.vocabulary.meaning import Meaning, Sense, meaning_of
from ictoscope.review.vocabulary.type_names import SZCORE_TYPES

_BY_ONSET = {OnsetType.FOCAL: "sz_foc", OnsetType.GENERALIZED: "sz_gen", OnsetType.UNKNOWN: "sz"}
_BY_TYPE = {name: code for code, name in SZCORE_TYPES.items()}

_OURS = re.compile(
    r"(?:(rejected|candidate|confirmed) )?(?:\[([^\]]+)\]|([^:]+?))(?:: (.*))?",
    re.DOTALL | re.IGNORECASE,
)
_DETAILED = re.compile(
    rf"((?:[a-z]+ ){{0,3}}(?:\[[^\]]+\]|{'|'.join(KINDS)})) \((?=(?:type|side|region)=)"
    r"(?:type=(.{1,500}?))?(?:(?:; )?side=(left|right|both))?(?:(?:; )?region=(.{1,500}?))?\)"
    r"(: .*)?",
    re.DOTALL,
)
_BLANK = Annotation(0, kind=NOTE)


def named(text: str) -> Annotation | None:
    """A mark of the built-in kind that `text` names, at time 0, if it names one for certain."""
    meaning = meaning_of(text)
    if not meaning.kind:
        return None
    return replace(
        _BLANK,
        kind=meaning.kind,
        onset_type=meaning.onset_type,
        clinical_signs=meaning.clinical_signs,
        note="" if meaning.plain else text.strip(),
        seizure_type=meaning.seizure_type,
    )


def as_type(label: str) -> tuple[Meaning, Annotation]:
    """What a cell in a column of types means, and its mark at time 0."""
    return meaning_of(label), named(label) or replace(_BLANK, kind=label.strip() or NOTE)


def as_text(text: str) -> tuple[Meaning, Annotation]:
    """What free text means, and its mark at time 0. It reads what `description` writes."""
    if not (found := _DETAILED.fullmatch(text)):
        return _as_plain_text(text)
    head, seizure_type, side, region, note = (part or "" for part in found.groups())
    meaning, mark = _as_plain_text(head)
    if kind_in_words(mark) != head:
        return _as_plain_text(text)
    return meaning, replace(
        mark, seizure_type=seizure_type, side=Side(side), region=region, note=note[2:]
    )


def _as_plain_text(text: str) -> tuple[Meaning, Annotation]:
    found = _OURS.fullmatch(text)
    status, own, word, note = (part or "" for part in found.groups()) if found else [""] * 4
    state = Status(status.lower() or Status.CONFIRMED)
    if own.strip():
        meaning = meaning_of(own) if own.strip().lower() not in KINDS else Meaning(Sense.OTHER)
        mark = replace(_BLANK, kind=own, status=state, note=note)
        sure = meaning.sense in (Sense.OTHER, Sense.DENIAL)
        return Meaning(
            Sense.SEIZURE if mark.kind == SEIZURE else meaning.sense if sure else Sense.UNKNOWN
        ), mark
    head = named(word)
    head = head and replace(head, status=state, note=joined(head.note, note))
    # What follows our own words for a status, or for another kind, is only a note.
    if head and (status or (head.kind != SEIZURE and word.lower() != "comment")):
        return meaning_of(word), head
    meaning = meaning_of(text)
    if meaning.sense is Sense.SEIZURE and (whole := named(text)):
        return meaning, replace(whole, note=head.note) if head and head.kind == SEIZURE else whole
    return meaning, head if head and head.kind == NOTE else replace(_BLANK, note=text)


def described(text: str) -> Annotation:
    return as_text(text)[1]


def kind_in_words(mark: Annotation) -> str:
    """Such as "clinical focal seizure", "rejected seizure" or "[arousal]"."""
    words = [] if mark.status is Status.CONFIRMED else [str(mark.status)]
    if mark.kind == SEIZURE:
        signs = {ClinicalSigns.YES: ["clinical"], ClinicalSigns.NO: ["subclinical"]}
        words += signs.get(mark.clinical_signs, [])
        words += [] if mark.onset_type is OnsetType.UNKNOWN else [mark.onset_type]
    words.append(mark.kind if mark.kind in KINDS else f"[{mark.kind.replace(']', ')')}]")
    return " ".join(words)


def event_type(mark: Annotation) -> str:
    """SzCORE's code for a seizure. The reader's own words may name one, as "GTCS" does."""
    for name in (mark.seizure_type, meaning_of(mark.seizure_type).seizure_type):
        if (code := _BY_TYPE.get(name)) and (
            mark.onset_type in (OnsetType.UNKNOWN, meaning_of(code).onset_type)
        ):
            return code
    return _BY_ONSET[mark.onset_type]


def in_words(mark: Annotation) -> str:
    """Such as "clinical seizure (focal aware, left temporal)", for a person to read."""
    details = ", ".join(filter(None, [mark.seizure_type, mark.place]))
    words = kind_in_words(
        replace(mark, onset_type=OnsetType.UNKNOWN) if mark.seizure_type else mark
    )
    return f"{words} ({details})" if details else words


def description(mark: Annotation) -> str:
    """A mark as one text, such as "focal seizure (side=left): head turns"."""
    words = kind_in_words(mark)
    details = {"type": mark.seizure_type * (mark.kind == SEIZURE), "side": mark.side}
    details["region"] = mark.region
    if said := "; ".join(f"{name}={value[:500]}" for name, value in details.items() if value):
        return f"{words} ({said.replace('): ', ') ')})" + f": {mark.note}" * bool(mark.note)
    if not mark.note:
        return words
    if words == NOTE and _reads_back(mark.note, mark):
        return mark.note
    text = f"{words}: {mark.note}"
    # Otherwise a note such as "not sure" would take its seizure back.
    plain = mark.kind != SEIZURE or mark.status is not Status.CONFIRMED or _reads_back(text, mark)
    return text if plain else f"{Status.CONFIRMED} {text}"


def _reads_back(text: str, mark: Annotation) -> bool:
    meaning, read = as_text(text)
    fields = ("kind", "note", "status", "onset_type", "clinical_signs", "place")
    same = all(getattr(read, field) == getattr(mark, field) for field in fields)
    return same and meaning.edge != "end" and not read.seizure_type


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def with_ends(marks: list[Annotation]) -> list[Annotation]:
    """Marks that `described` has made, with those that tell of one seizure as one."""

    def meaning(mark: Annotation) -> Meaning:
        said = meaning_of(mark.note)
        if mark.kind == SEIZURE and said.sense is not Sense.SEIZURE:
            shown = mark.clinical_signs is ClinicalSigns.YES
            return Meaning(Sense.SEIZURE, side="clinical" if shown else "")
        return said if mark.kind == SEIZURE or said.edge == "end" else Meaning(Sense.OTHER)

    return [mark for mark, _ in one_for_each_seizure([Part(m, meaning(m)) for m in marks])]
