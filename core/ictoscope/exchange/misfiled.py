"""Marks whose kind says that they are seizures, and which are not counted as such."""

from dataclasses import replace

from ictoscope.exchange.annotations.descriptions import misfiled_seizures, names_a_seizure
from ictoscope.exchange.annotations.vocabulary.meaning import meaning_of
from ictoscope.review.annotation import SEIZURE, Annotation, ClinicalSigns
from ictoscope.review.seizure_types import ILAE, with_type

__all__ = ["misfiled_seizures", "names_a_seizure", "typed_as"]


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
