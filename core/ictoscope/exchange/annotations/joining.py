"""Rows that tell of one seizure: its start and its end, each channel, the EEG and the patient."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ictoscope.review.annotation import Annotation, ClinicalSigns, OnsetType
from ictoscope.review.vocabulary.meaning import Meaning, Sense, is_tonic_clonic
from ictoscope.review.vocabulary.type_names import TO_BILATERAL
from ictoscope.wording import duration

_SAMPLE_S = 0.0101  # some formats give every marker the length of one sample
_EDGE_S = 1.0  # a "start" or an "end" that is no longer than this is an instant
_CHANNELS_S = 30.0  # between one seizure's onsets on two channels
_SIDES_S = 180.0  # between its EEG onset and its clinical onset, or between their ends
_RUNNING_S = 300.0  # after its start, a seizure whose end has not come may still be going on
_BARE_END_S = 1800.0  # a later "end" is more likely that of the recording


class Part(NamedTuple):
    mark: Annotation
    meaning: Meaning
    remark: str = ""  # what a row says besides its label

    @property
    def is_instant(self) -> bool:
        return (self.mark.duration_s or 0) <= (_EDGE_S if self.meaning.edge else _SAMPLE_S)


def one_for_each_seizure(
    parts: Sequence[Part], *, abutting: bool = False
) -> list[tuple[Annotation, list[int]]]:
    """The marks in order, each with the places in `parts` of those that it is made of.

    With `abutting`, a seizure that starts as another ends is the same one, changing its type.
    """
    found: list[_Group] = []
    latest: dict[object, _Group] = {}
    last, interrupted = None, False
    for place in sorted(range(len(parts)), key=lambda place: parts[place].mark.start_s):
        mark, meaning, _ = part = parts[place]
        whose = (mark.rater, mark.status, mark.model, mark.consensus)
        group = latest.get(whose)
        if meaning.sense is Sense.SEIZURE:
            if not (group and group.goes_on_with(part, abutting=abutting)):
                found.append(group := _Group())
            last, interrupted = group, False
            latest[whose] = group
            group.add(place, part)
            continue
        group = group or last
        bare = meaning.sense is not Sense.END
        if meaning.edge == "end" and group and not (bare and interrupted) and group.ends_at(part):
            group.close(place, part)
        else:
            interrupted |= meaning.edge == "start"  # a bare "end" may now be this one's
            found.append(_Group([place], [part]))
    return [(group.mark(), group.places) for group in found]


@dataclass(slots=True)
class _Group:
    places: list[int] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    ends: list[Part] = field(default_factory=list)
    end_s: float | None = None
    # Who has seen it start, and who has seen it end: a side or a channel may do each once.
    started: set[str] = field(default_factory=set)
    ended: set[str] = field(default_factory=set)

    def add(self, place: int, part: Part) -> None:
        self.places.append(place)
        self.parts.append(part)
        self.started |= _witnesses(part)
        if not part.is_instant:
            self.end_s = max(self.end_s or 0, part.mark.end_s)

    def close(self, place: int, part: Part) -> None:
        self.places.append(place)
        self.ends.append(part)
        self.ended |= _witnesses(part)
        self.end_s = max(self.end_s or 0, part.mark.start_s)

    def goes_on_with(self, part: Part, *, abutting: bool) -> bool:
        before, start_s = self.parts[-1], part.mark.start_s
        if self.end_s is not None:
            per_channel = bool(part.mark.channels) and part.mark.channels != before.mark.channels
            return start_s < self.end_s + (1e-3 if abutting or per_channel else -1e-3)
        after_s = start_s - before.mark.start_s
        if self._numbered_otherwise(part):
            return False
        if part.mark.channels and before.mark.channels and after_s <= _CHANNELS_S:
            return after_s == 0 or not _witnesses(part) <= self.started
        begun = any(each.meaning.edge == "start" for each in (self.parts[0], before))
        if begun and not part.meaning.edge:  # such as "GTCS", between a start and its end
            return after_s <= _RUNNING_S
        other_side = (begun or part.meaning.edge) and part.meaning.side not in self.started
        return after_s == 0 or bool(other_side and after_s <= _SIDES_S)

    def ends_at(self, part: Part) -> bool:
        at_s = part.mark.start_s
        if not part.is_instant or self._numbered_otherwise(part):
            return False
        if self.end_s is None:
            late = at_s - self.parts[0].mark.start_s > _BARE_END_S
            return part.meaning.sense is Sense.END or not late
        if at_s <= self.end_s + _EDGE_S:
            return True
        new = _witnesses(part) - self.ended - {""}
        return bool(new and self.ends) and at_s - self.end_s <= _SIDES_S

    def _numbered_otherwise(self, part: Part) -> bool:
        ours, theirs = self.parts[0].meaning.number, part.meaning.number
        return None not in (ours, theirs) and ours != theirs

    def mark(self) -> Annotation:
        first, marks = self.parts[0], [part.mark for part in self.parts]
        if len(self.places) == 1:
            sample = first.meaning.sense is Sense.SEIZURE and first.mark.duration_s
            return (
                replace(first.mark, duration_s=None) if sample and first.is_instant else first.mark
            )
        onsets = (mark.onset_type for mark in marks if mark.onset_type is not OnsetType.UNKNOWN)
        signs = {part.mark.clinical_signs for part in self.parts}
        notes = [*(m.note for m in marks), *(end.remark for end in self.ends), self._delay()]
        onset = next(onsets, OnsetType.UNKNOWN)
        types = "; ".join(dict.fromkeys(mark.seizure_type for mark in marks if mark.seizure_type))
        spread = onset is OnsetType.FOCAL and any(map(is_tonic_clonic, marks))
        placed = next((mark for mark in marks if mark.place), first.mark)
        return replace(
            first.mark,
            duration_s=self.end_s and round(self.end_s - first.mark.start_s, 9),
            onset_type=onset,
            seizure_type=TO_BILATERAL if spread else types,
            side=placed.side,
            region=placed.region,
            clinical_signs=next(each for each in ClinicalSigns if each in signs),
            channels=tuple(dict.fromkeys(name for mark in marks for name in mark.channels)),
            note="; ".join(dict.fromkeys(filter(None, notes))),
            confidence=max((m.confidence for m in marks if m.confidence is not None), default=None),
        )

    def _delay(self) -> str:
        """One mark has one start, so the time between two onsets is kept in words."""
        starts_s = {part.meaning.side: part.mark.start_s for part in reversed(self.parts)}
        if "eeg" not in starts_s or "clinical" not in starts_s:
            return ""
        delay_s = starts_s["clinical"] - starts_s["eeg"]
        order = "after" if delay_s > 0 else "before"
        return f"clinical onset {duration(abs(delay_s))} {order} the EEG's" if delay_s else ""


def _witnesses(part: Part) -> set[str]:
    return {part.meaning.side, *(f"@{name}" for name in part.mark.channels)}
