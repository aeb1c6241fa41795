"""The ILAE's types of seizure (2017), and what a type says of the seizure that has it."""

from dataclasses import dataclass, replace

from ictoscope.review.annotation import Annotation, ClinicalSigns, OnsetType

_FOCAL, _GENERALIZED, _UNKNOWN = OnsetType


@dataclass(frozen=True, slots=True)
class SeizureType:
    onset: OnsetType
    has_signs: bool = True  # the type is named after what the patient does


ILAE = {
    "focal": SeizureType(_FOCAL, has_signs=False),
    "focal aware": SeizureType(_FOCAL),
    "focal impaired awareness": SeizureType(_FOCAL),
    "focal to bilateral tonic-clonic": SeizureType(_FOCAL),
    "generalized": SeizureType(_GENERALIZED, has_signs=False),
    "generalized tonic-clonic": SeizureType(_GENERALIZED),
    "absence": SeizureType(_GENERALIZED),
    "generalized myoclonic": SeizureType(_GENERALIZED),
    "generalized tonic": SeizureType(_GENERALIZED),
    "generalized clonic": SeizureType(_GENERALIZED),
    "generalized atonic": SeizureType(_GENERALIZED),
    "unknown onset tonic-clonic": SeizureType(_UNKNOWN),
    "epileptic spasms": SeizureType(_UNKNOWN),
}


def type_of(mark: Annotation) -> str:
    """In words; empty if nothing is known."""
    return mark.seizure_type or ("" if mark.onset_type is _UNKNOWN else mark.onset_type.value)


def with_type(mark: Annotation, words: str) -> Annotation:
    """The mark with one of `ILAE`'s types, or the reader's own words, which state no onset."""
    words = words.strip()
    if not (known := ILAE.get(words.lower())):
        return replace(mark, seizure_type=words, onset_type=_UNKNOWN)
    implied = known.has_signs and mark.clinical_signs is ClinicalSigns.UNKNOWN
    return replace(
        mark,
        seizure_type="" if words.lower() == known.onset else words.lower(),
        onset_type=known.onset,
        clinical_signs=ClinicalSigns.YES if implied else mark.clinical_signs,
    )
