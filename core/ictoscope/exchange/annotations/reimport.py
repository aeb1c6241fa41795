"""What an import changes in the workspace, so that no row of a file is ever there twice."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, product, takewhile
from typing import NamedTuple

from ictoscope.exchange.annotations.contract import Entry, Imported
from ictoscope.exchange.annotations.descriptions import joined
from ictoscope.review.annotation import KINDS, NOTE, SEIZURE, Annotation, Status
from ictoscope.review.stored_review import UNNAMED_RATER
from ictoscope.review.vocabulary.meaning import Sense, meaning_of
from ictoscope.review.workspace import Change
from ictoscope.span import Span
from ictoscope.wording import counted, listed

_ROUNDING_S = 0.011


class _Row(NamedTuple):
    """What an imported mark's id is made of, so that it is still found after it has been edited."""

    span: Span
    kind: str
    channels: tuple[str, ...]
    note: str
    rater: str
    status: str
    model: str

    @classmethod
    def of(cls, m: Annotation) -> "_Row":
        return cls(m.span, m.kind, m.channels, m.note, m.rater, str(m.status), m.model)

    def id(self, copy: int = 1) -> str:
        return hashlib.sha256(f"{tuple(self)!a}{copy}".encode()).hexdigest()[:32]


@dataclass(slots=True)
class Plan:
    """What an import will do.

    Attributes:
        replaced: Marks that an earlier import made of the same rows, by reading them otherwise.
        known: How many of the file's marks are there already.
    """

    added: list[Annotation] = field(default_factory=list)
    replaced: list[Annotation] = field(default_factory=list)
    known: int = 0

    @property
    def changes(self) -> list[Change]:
        return [*(Change(m, None) for m in self.replaced), *(Change(None, m) for m in self.added)]


def tally(marks: Iterable[Annotation]) -> str:
    """Such as "2 confirmed seizures and 1 other mark"."""
    nouns = Counter(f"{m.status} seizure" if m.kind == SEIZURE else "other mark" for m in marks)
    order = sorted(nouns, key=lambda noun: (noun == "other mark", noun))
    return listed([counted(nouns[noun], noun) for noun in order]) or "no marks"


def with_lasting_ids(marks: Iterable[Annotation]) -> Iterator[Annotation]:
    seen: Counter[_Row] = Counter()
    for mark in marks:
        if mark.history:  # from a workspace, which has given it one
            yield mark
        else:
            seen[row := _Row.of(mark)] += 1
            yield replace(mark, id=row.id(seen[row]))


def is_as_imported(mark: Annotation) -> bool:
    return mark.id == _Row.of(mark).id()


def plan_import(imported: Imported, existing: Sequence[Annotation], rater: str = "") -> Plan:
    """Add what is new, and put right what an earlier import of the same rows read otherwise.

    A mark that someone has edited since is never replaced.
    """
    ours = {mark.id for mark in imported.annotations}
    stored, others = _Marks(existing), _Marks(m for m in existing if m.id not in ours)
    plan = Plan()
    for mark in imported.annotations:
        rows = imported.origins.get(mark.id, ())
        if (same := stored.by_id.get(mark.id)) is None:
            earlier = _earlier(mark, rows, stored, others, rater)
        else:
            # It may have been moved with its samples, when a pause before it came to be shown.
            moved = imported.by_clock and same.span != mark.span
            # An earlier release read the same row, and had no place for these.
            typed = mark.seizure_type and not same.seizure_type
            placed = mark.place and not same.place
            earlier = [same] if rows and (moved or typed or placed) else None
        if earlier is None or not all(_gives_way(each, mark, rows) for each in earlier):
            plan.known += 1
            continue
        plan.added.append(mark)
        plan.replaced += earlier
        for each in earlier:
            others.by_id.pop(each.id, None)
    return plan


class _Marks:
    def __init__(self, marks: Iterable[Annotation]) -> None:
        self.by_id = {mark.id: mark for mark in marks}
        self._by_second: dict[int, list[Annotation]] = defaultdict(list)
        for mark in self.by_id.values():
            self._by_second[round(mark.start_s)].append(mark)

    def starting(self, start_s: float) -> Iterator[Annotation]:
        for second in {round(start_s - _ROUNDING_S), round(start_s + _ROUNDING_S)}:
            for mark in self._by_second.get(second, ()):
                if abs(mark.start_s - start_s) < _ROUNDING_S and mark.id in self.by_id:
                    yield mark

    def over(self, span: Span) -> Iterator[Annotation]:
        return (m for m in self.starting(span.start_s) if abs(m.end_s - span.end_s) < _ROUNDING_S)

    def hold(self, mark: Annotation) -> bool:
        """Whether `mark` says nothing new, as when it is one of these back from a poorer format."""
        return any(
            (mark.kind, mark.status) == (known.kind, known.status)
            and mark.rater in (known.rater, UNNAMED_RATER)
            and mark.note in (known.note, "")
            and mark.channels in (known.channels, ())
            and mark.model in (known.model, "")
            and mark.consensus <= known.consensus
            for known in self.over(mark.span)
        )


def _earlier(
    mark: Annotation, rows: Sequence[Entry], stored: _Marks, others: _Marks, rater: str
) -> list[Annotation] | None:
    """What other readings have made of a mark's rows. None if the mark itself is there."""
    forms: set[_Row] = set()
    for row in rows if others.by_id else ():
        # An ordinary note is read as it always was, unless someone has said otherwise.
        if row.meaning.sense is not Sense.UNKNOWN or row.formerly or any(
            others.starting(row.mark.start_s)
        ):  # fmt: skip
            forms.update(_forms(mark, row, rows, rater))
    ids = (takewhile(others.by_id.__contains__, map(form.id, count(1))) for form in forms)
    if found := [others.by_id[each] for copies in ids for each in copies]:
        return found
    parts = [replace(r.mark, rater=mark.rater) for r in rows if r.meaning.sense is Sense.SEIZURE]
    if stored.hold(mark) or (len(parts) > 1 and all(map(stored.hold, parts))):
        return None
    # Marks that have been moved to stay on their samples keep the ids of their old times.
    moved = {
        known.id: known
        for span in {form.span for form in forms}
        for known in others.over(span)
        if _Row.of(known)._replace(span=span) in forms
    }
    return list(moved.values())


def _forms(mark: Annotation, row: Entry, rows: Sequence[Entry], rater: str) -> Iterator[_Row]:
    """Every mark that some release, or some answer of the user's, makes of a row."""
    own, label, remark = row.mark, row.label, row.remark
    head, _, tail = label.partition(": ")
    whole, objected = joined(label, remark), meaning_of(label).sense is Sense.SEIZURE
    said = {(kind, whole) for kind in KINDS} | {(label.strip(), remark), (own.kind, own.note)}
    said |= {(row.type_cell, whole)} if row.type_cell else set()
    said |= {(SEIZURE, joined(*words, remark)) for words in ([tail], [head, tail]) if tail}
    said |= {(SEIZURE, remark)} if remark or mark.kind == SEIZURE or objected else set()
    said |= {(NOTE, joined(tail, remark))} if re.match("comment: ", label, re.IGNORECASE) else set()
    spans = {own.span, *row.formerly}
    for end in rows[-3:]:
        if end.meaning.edge == "end" and end is not row:
            pairs = zip((own.span, *row.formerly), (end.mark.span, *end.formerly), strict=False)
            spans |= {Span(a.start_s, a.start_s + (b.start_s - a.start_s)) for a, b in pairs}
    spans |= {mark.span} if row is rows[0] else set()
    whose = {
        (mark.rater, str(mark.status), mark.model),
        (own.rater or rater or UNNAMED_RATER, str(Status.CONFIRMED), own.model),
        (own.rater, str(Status.CANDIDATE), own.model),
    }
    channels = {own.channels, row.channels_cell or own.channels}
    for span, (kind, note), names, who in product(spans, said, channels, whose):
        yield _Row(span, kind, names, note, *who)


def _gives_way(earlier: Annotation, mark: Annotation, rows: Sequence[Entry]) -> bool:
    """Not if it has been edited, nor to a label that someone explained then and nobody has now."""
    explained = rows[0].is_unsure and rows[0].label in earlier.note and earlier.kind != mark.kind
    edited = any(edit.action.startswith("changed") for edit in earlier.history)
    return not edited and not explained
