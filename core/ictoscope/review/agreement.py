"""How far raters agree on a recording's seizures, and where they do not.

A rater is compared only on what they have read: to mark nothing there is an answer, and to mark
nothing elsewhere is not.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import combinations, pairwise

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.review.annotation import SEIZURE, Annotation, ClinicalSigns, Status, merged, new_id
from ictoscope.review.seizure_types import type_of
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import extent, overlapping, standing
from ictoscope.review.workspace import Change
from ictoscope.span import Span, intersection, union

TOLERANCE_S = 5.0

Read = Mapping[str, Sequence[Span] | None]  # what each rater has read; None is all of it


@dataclass(frozen=True, slots=True)
class Agreement:
    """Two raters compared. Adding those of several recordings pools them.

    A figure is None where it is not defined, as when neither marks any seizure.

    Attributes:
        seconds: How many both have read. `first_s`, `second_s` and `both_s` of them are marked.
        onset_differences_s: For each match, the second rater's onset less the first's.
    """

    seconds: int = 0
    first_s: int = 0
    second_s: int = 0
    both_s: int = 0
    only_first: int = 0
    only_second: int = 0
    onset_differences_s: tuple[float, ...] = ()

    def __add__(self, other: "Agreement") -> "Agreement":
        return Agreement(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    @property
    def matched(self) -> int:
        return len(self.onset_differences_s)

    @property
    def kappa(self) -> float | None:
        """Cohen's, over the seconds."""
        a, b, seconds = self.first_s, self.second_s, self.seconds
        by_chance = a * (seconds - b) + b * (seconds - a)
        return 1 - seconds * (a + b - 2 * self.both_s) / by_chance if by_chance else None

    @property
    def f1(self) -> float | None:
        """Twice the matched seizures, over those of both. Any overlap matches, one to one."""
        marked = 2 * self.matched + self.only_first + self.only_second
        return 2 * self.matched / marked if marked else None


@dataclass(frozen=True, slots=True)
class Disagreement:
    """A stretch that raters read differently. `reason` is a phrase for the reader."""

    span: Span
    marks: tuple[Annotation, ...]  # the confirmed seizures in it
    reason: str
    earlier: tuple[Annotation, ...] = ()  # consensus marks that contradict each other

    @property
    def raters(self) -> list[str]:
        return sorted({mark.rater for mark in self.marks})

    def of(self, rater: str) -> list[Annotation]:
        return [mark for mark in self.marks if mark.rater == rater]


def raters_of(annotations: Iterable[Annotation]) -> list[str]:
    """Everyone who has confirmed or rejected a seizure."""
    return sorted({mark.rater for mark in annotations if _is_opinion(mark)})


def read_by(review: Review) -> Read:
    """The raters of a recording: those who have finished it, or have marked or answered something.

    A list of seizures that was imported from a file speaks for all of the recording.
    """
    read: dict[str, Sequence[Span] | None] = {}
    for rater in raters_of(review.marks):
        seen = review.paging.get(rater)
        own = (mark.span for mark in review.marks if mark.rater == rater and _is_opinion(mark))
        read[rater] = None if seen is None else union([*seen, *own])
    read |= dict.fromkeys(review.vouching)
    return dict(sorted(read.items()))


def agreements(review: Review, recorded: Sequence[Span]) -> dict[tuple[str, str], Agreement]:
    """Each pair of raters' own marks compared over `recorded`, such as a recording's segments."""
    read = read_by(review)
    return {
        (first, second): _agreement(review.marks, first, second, read, recorded)
        for first, second in combinations(read, 2)
    }


def disagreements(review: Review) -> list[Disagreement]:
    """What still needs a consensus, in order."""
    read, counting = read_by(review), standing(review.marks)
    found = []
    for group in overlapping(_seizures(counting, read)):
        span = extent(group)
        raters = [rater for rater in read if _has_read(review.marks, rater, read, span)]
        if reason := _reason(group, raters):
            found.append(Disagreement(span, tuple(group), reason))
    # On two machines, each of two people may have settled the same stretch.
    for group in overlapping(mark for mark in counting if mark.consensus):
        seizures = [mark for mark in group if mark.status is Status.CONFIRMED]
        raters = sorted({mark.rater for mark in group})
        if seizures and (len(seizures) < len(group) or _reason(seizures, raters)):
            found.append(
                Disagreement(extent(group), tuple(seizures), "settled differently", tuple(group))
            )
    return sorted(found, key=lambda each: each.span)


def settling(
    disagreement: Disagreement, seizures: Sequence[Annotation], rater: str
) -> list[Change]:
    """Settle it as these seizures, such as one rater's; or, with none, as no seizure.

    The raters' own marks stay, so their agreement can still be measured.
    """
    agreed = [_described(merged(group), disagreement.marks) for group in overlapping(seizures)]
    # A mark that no agreed seizure touches would otherwise still count.
    left = [
        mark
        for mark in disagreement.earlier or disagreement.marks
        if not any(mark.touches(each.span) for each in agreed)
    ]
    spans = (extent(group) for group in overlapping(left))
    denied = [Annotation(s.start_s, s.duration_s, status=Status.REJECTED) for s in spans]
    return [
        *(Change(mark, None) for mark in disagreement.earlier),
        *(
            Change(None, replace(mark, rater=rater, consensus=True, id=new_id(), history=()))
            for mark in (*agreed, *denied)
        ),
    ]


def _described(seizure: Annotation, marks: Sequence[Annotation]) -> Annotation:
    """Where it is silent, with what other raters have said of the same seizure."""
    said = merged([mark for mark in marks if mark.touches(seizure.span)])
    if not type_of(seizure):
        seizure = replace(seizure, seizure_type=said.seizure_type, onset_type=said.onset_type)
    if seizure.clinical_signs is ClinicalSigns.UNKNOWN:
        seizure = replace(seizure, clinical_signs=said.clinical_signs)
    return seizure if seizure.place else replace(seizure, side=said.side, region=said.region)


def _is_opinion(mark: Annotation) -> bool:
    return mark.kind == SEIZURE and mark.status is not Status.CANDIDATE and not mark.consensus


def _seizures(annotations: Iterable[Annotation], raters: Iterable[str]) -> list[Annotation]:
    names = set(raters)
    own = (mark for mark in annotations if _is_opinion(mark) and mark.rater in names)
    return sorted((mark for mark in own if mark.status is Status.CONFIRMED), key=lambda m: m.span)


def _has_read(marks: Iterable[Annotation], rater: str, read: Read, span: Span) -> bool:
    """They have seen half of it, or have given their own word on a part."""
    if (seen := read[rater]) is None:
        return True
    if not span.duration_s and any(s.start_s <= span.start_s <= s.end_s for s in seen):
        return True
    seen_s = sum(each.duration_s for each in intersection(seen, [span]))
    return 0 < span.duration_s <= 2 * seen_s or any(
        mark.rater == rater and _is_opinion(mark) and mark.touches(span) for mark in marks
    )


def _agreement(
    marks: Sequence[Annotation], first: str, second: str, read: Read, recorded: Sequence[Span]
) -> Agreement:
    ours, theirs = (
        [mark for mark in _seizures(marks, [one]) if _has_read(marks, other, read, mark.span)]
        for one, other in ((first, second), (second, first))
    )
    for seen in (read[first], read[second]):
        recorded = recorded if seen is None else intersection(recorded, seen)
    middles_s = np.concatenate([[], *(np.arange(s.start_s + 0.5, s.end_s) for s in recorded)])
    a, b = (_seconds(_seizures(marks, [rater]), middles_s) for rater in (first, second))
    differences_s = tuple(later.start_s - each.start_s for each, later in _matches(ours, theirs))
    return Agreement(
        len(middles_s),
        int(a.sum()),
        int(b.sum()),
        int((a & b).sum()),
        len(ours) - len(differences_s),
        len(theirs) - len(differences_s),
        differences_s,
    )


def _reason(group: list[Annotation], raters: Sequence[str]) -> str:
    by_rater = [[mark for mark in group if mark.rater == rater] for rater in raters]
    if not all(by_rater):
        return "not marked by every rater"
    if any(a.touches(b.span) for own in by_rater for a, b in pairwise(own)):
        return "marked twice"  # as after a conflict in a merge
    if len(set(map(len, by_rater))) > 1:
        return "counted differently"
    for alike in zip(*by_rater, strict=True):
        if np.ptp([mark.start_s for mark in alike]) > TOLERANCE_S:
            return "onsets differ"
        if np.ptp([mark.end_s for mark in alike]) > TOLERANCE_S:
            return "ends differ"
    return ""


def _matches(
    ours: list[Annotation], theirs: list[Annotation]
) -> list[tuple[Annotation, Annotation]]:
    pairs, i, j = [], 0, 0
    while i < len(ours) and j < len(theirs):
        if ours[i].touches(theirs[j].span):
            pairs.append((ours[i], theirs[j]))
            i, j = i + 1, j + 1
        elif ours[i].span < theirs[j].span:
            i += 1
        else:
            j += 1
    return pairs


def _seconds(marks: list[Annotation], middles_s: Floats) -> Mask:
    inside = np.zeros(len(middles_s), bool)
    for mark in marks:
        inside[slice(*np.searchsorted(middles_s, [mark.start_s, mark.end_s]))] = True
    return inside
