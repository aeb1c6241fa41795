"""The marks that are no seizures: spikes, artefacts, notes and the reader's own kinds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from ictoscope.review.annotation import KINDS, NOTE, SEIZURE, Annotation, Status
from ictoscope.review.verdicts import standing
from ictoscope.review.vocabulary.misfiled import misfiled_seizures

MOST_KINDS, MOST_NOTED, MOST_BARE, MOST_OF_A_KIND = 20, 100, 30, 10


@dataclass(frozen=True, slots=True)
class OtherMarks:
    """Each rater's marks count apart.

    Attributes:
        kinds: The marks of each, in order. Misfiled kinds, then built-in ones, then the commonest.
        misfiled: Those whose kind says that they are seizures.
    """

    kinds: dict[str, list[Annotation]]
    misfiled: list[Annotation]

    @classmethod
    def among(cls, marks: Sequence[Annotation]) -> "OtherMarks":
        """The note on a rejection is a finding too, such as that of a non-epileptic event."""
        others = [m for m in marks if m.kind != SEIZURE and m.status is Status.CONFIRMED]
        others += [
            replace(mark, kind=NOTE, note=f"Rejected as a seizure: {mark.note}")
            for mark in standing(marks)
            if mark.status is Status.REJECTED and mark.note
        ]
        others.sort(key=lambda mark: mark.span)
        kinds: dict[str, list[Annotation]] = defaultdict(list)
        for mark in others:
            kinds[mark.kind].append(mark)
        misfiled = misfiled_seizures(others)
        commonest = sorted(kinds, key=lambda kind: -len(kinds[kind]))
        order = [*(mark.kind for mark in misfiled), *KINDS, *commonest]
        return cls({kind: kinds[kind] for kind in order if kind in kinds}, misfiled)

    def __len__(self) -> int:
        return sum(map(len, self.kinds.values()))

    @property
    def named_kinds(self) -> list[str]:
        """Those that a document counts one by one."""
        return list(self.kinds)[:MOST_KINDS]

    @property
    def listed(self) -> list[Annotation]:
        """Those that a report lists, in order: a few pages, however many there are.

        Possible seizures and marks with a note come first, and the kinds take turns.
        """
        noted = _in_turn([m for m in marks if m.note] for marks in self.kinds.values())
        bare = _in_turn(
            [m for m in marks if not m.note][:MOST_OF_A_KIND] for marks in self.kinds.values()
        )
        chosen = [*[*self.misfiled, *noted][:MOST_NOTED], *bare[:MOST_BARE]]
        return sorted({mark.id: mark for mark in chosen}.values(), key=lambda mark: mark.span)


def _in_turn(kinds: Iterable[list[Annotation]]) -> list[Annotation]:
    return [mark for turn in zip_longest(*filter(None, kinds)) for mark in turn if mark]
