"""What a mark becomes when the reader says whether it is a seizure, and of what type or kind.

The vocabulary of labels is slow to import, so that waits until words are to be understood.
"""

from collections.abc import Callable
from dataclasses import replace

from ictoscope.review.annotation import KINDS, SEIZURE, Annotation, Status

Changed = Callable[[Annotation], Annotation]


def as_seizure(mark: Annotation) -> Annotation:
    """A kind of the reader's own becomes its type."""
    typed = replace(mark, kind=SEIZURE) if mark.kind in KINDS else of_type(mark.kind)(mark)
    return replace(typed, status=Status.CONFIRMED)


def as_no_seizure(mark: Annotation) -> Annotation:
    return replace(mark, status=Status.REJECTED) if mark.kind == SEIZURE else mark


def of_type(words: str) -> Changed:
    from ictoscope.review.vocabulary.misfiled import typed_as

    return lambda mark: typed_as(mark, words)


def of_kind(words: str) -> Changed:
    """Words that name a seizure make it one, wherever they are typed."""
    from ictoscope.review.vocabulary.misfiled import names_a_seizure

    if names_a_seizure(words):
        return lambda mark: replace(of_type(words)(mark), status=Status.CONFIRMED)
    return lambda mark: replace(mark, kind=words or mark.kind)
