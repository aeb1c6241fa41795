"""Marks whose kind says that they are seizures, and which are not counted as such."""

from collections.abc import Iterable
from dataclasses import replace

from ictoscope.review.annotation import KINDS, SEIZURE, Annotation, ClinicalSigns, Status
from ictoscope.review.seizure_types import ILAE, with_type
from ictoscope.review.vocabulary.meaning import Sense, meaning_of


def names_a_seizure(kind: str) -> bool:
    return kind.lower() in ILAE or meaning_of(kind).sense is Sense.SEIZURE


def misfiled_seizures(marks: Iterable[Annotation]) -> list[Annotation]:
    """Those under a kind such as "focal seizure" or "GTCS". Only a person may change them."""
    own = (mark for mark in marks if mark.kind not in KINDS and mark.status is Status.CONFIRMED)
    return [mark for mark in own if names_a_seizure(mark.kind)]


def typed_as(mark: Annotation, words: str) -> Annotation:
    """The mark as a seizure, of the type that these words give."""
    bare = " ".join(word for word in words.split() if word.lower() not in (SEIZURE, "seizures"))
    if not bare or bare.lower() in ILAE:
        return with_type(replace(mark, kind=SEIZURE), bare)
    meaning, signs = meaning_of(f"{bare} {SEIZURE}"), mark.clinical_signs
    return replace(
        mark,
        kind=SEIZURE,
        seizure_type=bare,
        onset_type=meaning.onset_type,
        clinical_signs=meaning.clinical_signs if signs is ClinicalSigns.UNKNOWN else signs,
    )
