"""How far two raters agree on a recording's seizures, and where they do not."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.review.annotation import SEIZURE, Annotation, Status, merged, new_id
from ictoscope.review.verdicts import extent, overlapping, standing
from ictoscope.span import Span

TOLERANCE_S = 5.0


@dataclass(frozen=True, slots=True)
class Agreement:
    """Two raters compared. A figure is None where it is not defined, as when neither marks any.

    Attributes:
        kappa: Cohen's kappa over the recorded seconds.
        f1: Twice the matched seizures, over the seizures of both. Any overlap matches, one to one.
        onset_differences_s: For each match, the second rater's onset less the first's.
    """

    kappa: float | None
    f1: float | None
    only_first: int
    only_second: int
    onset_differences_s: tuple[float, ...]

    @property
    def matched(self) -> int:
        return len(self.onset_differences_s)


@dataclass(frozen=True, slots=True)
class Disagreement:
    """A stretch that raters read differently. `reason` is a phrase for the reader."""

    span: Span
    marks: tuple[Annotation, ...]  # the confirmed seizures in it
    reason: str


def raters_of(annotations: Iterable[Annotation]) -> list[str]:
    """Everyone who has confirmed or rejected a seizure."""
    return sorted({mark.rater for mark in annotations if _is_opinion(mark)})


def agreement(
    annotations: Sequence[Annotation], first: str, second: str, recorded: Sequence[Span]
) -> Agreement:
    """Compare two raters' own marks over `recorded`, such as a recording's segments."""
    ours, theirs = (_seizures(annotations, [rater]) for rater in (first, second))
    middles_s = np.concatenate([[], *(np.arange(s.start_s + 0.5, s.end_s) for s in recorded)])
    differences_s = tuple(b.start_s - a.start_s for a, b in _matches(ours, theirs))
    matched, marked = len(differences_s), len(ours) + len(theirs)
    return Agreement(
        _kappa(_seconds(ours, middles_s), _seconds(theirs, middles_s)),
        2 * matched / marked if marked else None,
        len(ours) - matched,
        len(theirs) - matched,
        differences_s,
    )


def disagreements(
    annotations: Sequence[Annotation],
    raters: Collection[str] | None = None,
    tolerance_s: float = TOLERANCE_S,
) -> list[Disagreement]:
    """What still needs a consensus among `raters` (by default, all of them), in order."""
    raters = raters_of(annotations) if raters is None else raters
    groups = overlapping(_seizures(standing(annotations), raters)) if len(raters) > 1 else []
    return [
        Disagreement(extent(group), tuple(group), reason)
        for group in groups
        if (reason := _reason(group, raters, tolerance_s))
    ]


def consensus(disagreement: Disagreement, seizure: Span | None, rater: str) -> list[Annotation]:
    """The marks to add that settle it: as a seizure over this span, or, with None, as no seizure.

    The raters' own marks stay, so their agreement can still be measured.
    """
    whole = replace(merged(disagreement.marks), rater=rater, consensus=True, history=())
    if seizure is None:
        return [replace(whole, status=Status.REJECTED, id=new_id())]
    agreed = replace(whole.moved_to(seizure), id=new_id())
    # A mark that the agreed seizure does not touch would otherwise still count.
    return [agreed] + [
        replace(whole.moved_to(mark.span), status=Status.REJECTED, id=new_id())
        for mark in disagreement.marks
        if not mark.touches(seizure)
    ]


def _is_opinion(mark: Annotation) -> bool:
    return mark.kind == SEIZURE and mark.status is not Status.CANDIDATE and not mark.consensus


def _seizures(annotations: Iterable[Annotation], raters: Collection[str]) -> list[Annotation]:
    own = (mark for mark in annotations if _is_opinion(mark) and mark.rater in raters)
    return sorted((mark for mark in own if mark.status is Status.CONFIRMED), key=lambda m: m.span)


def _reason(group: list[Annotation], raters: Collection[str], tolerance_s: float) -> str:
    by_rater = [[mark for mark in group if mark.rater == rater] for rater in raters]
    if not all(by_rater):
        return "not marked by every rater"
    if len(set(map(len, by_rater))) > 1:
        return "counted differently"
    for alike in zip(*by_rater, strict=True):
        if np.ptp([mark.start_s for mark in alike]) > tolerance_s:
            return "onsets differ"
        if np.ptp([mark.end_s for mark in alike]) > tolerance_s:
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


def _kappa(a: Mask, b: Mask) -> float | None:
    if not len(a):
        return None
    by_chance = a.mean() * (1 - b.mean()) + b.mean() * (1 - a.mean())
    return float(1 - (a != b).mean() / by_chance) if by_chance else None
