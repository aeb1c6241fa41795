"""From the rows of any file to marks, with an account of what became of each label."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ictoscope.exchange.annotations import descriptions
from ictoscope.exchange.annotations.contract import (
    EVERY_OTHER,
    LEFT_OUT,
    OWN_KIND,
    Entry,
    Imported,
    Label,
    Reading,
    Timeline,
    label_key,
)
from ictoscope.exchange.annotations.joining import Part, one_for_each_seizure
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.review.annotation import (
    ARTEFACT,
    KINDS,
    NOTE,
    SEIZURE,
    SPIKE,
    Annotation,
    ClinicalSigns,
    OnsetType,
    Status,
    new_id,
)
from ictoscope.review.vocabulary.meaning import Meaning, Sense, meaning_of, objection
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope.wording import counted, elapsed, listed

_NAMED = 40  # labels in one warning
_NO_LABEL = "(no label)"
_SHORTEST_S = 1.0
_TWICE_S = 30.0  # a second onset this soon after one with no end may be the same seizure's
_TYPED_LATE_S = 120.0
_TIME_IN_TEXT = re.compile(r"(?:\b(?:at|um|à|a las|alle|om)|@) ?(\d\d?)[:h](\d\d)\b", re.I)
_CALM = (Sense.OTHER, Sense.BACKGROUND)
_OF_A_SEIZURE = (Sense.SEIZURE, Sense.END, Sense.DOUBT)
_ONSETS = {"focal": OnsetType.FOCAL, "generalized": OnsetType.GENERALIZED}


def entry_for(
    label: str,
    reading: Reading,
    *,
    typed: bool = False,
    remark: str = "",
    besides: Sequence[str] = (),
    presumed: bool = False,
) -> Entry:
    """What a row stands for, at time 0.

    Args:
        typed: The label is from a column of types, so it can be a kind of its own.
        remark: The row's comment.
        besides: What else it says. That is not kept, unless it disagrees with the label.
        presumed: The table's headings say that its rows are seizures.
    """
    meaning, mark = descriptions.as_type(label) if typed else descriptions.as_text(label)
    entry = Entry(
        label.strip() or _NO_LABEL, label, meaning, _noted(mark, mark.note, remark), remark
    )
    if presumed and meaning.sense is Sense.UNKNOWN:
        entry = replace(_chosen(entry, SEIZURE), presumed=bool(label))
    for said in filter(None, (remark, *besides)):
        shown = f"{label or SEIZURE}: {said}"
        if entry.meaning.sense is Sense.SEIZURE and (against := objection(said)):
            note = shown if said == remark else descriptions.joined(shown, remark)
            mark = Annotation(0, kind=NOTE, note=note)
            entry = Entry(shown, label, Meaning(against), mark, remark)
        elif entry.meaning.sense in _CALM and meaning_of(said).sense in _OF_A_SEIZURE:
            background = entry.meaning.sense is Sense.BACKGROUND
            mark = Annotation(0, kind=NOTE, note=shown) if background else entry.mark
            entry = Entry(shown, label, Meaning(Sense.DOUBT), mark, remark)
    if remark and entry.mark.kind == SEIZURE and not entry.mark.seizure_type:
        entry = replace(entry, mark=_typed_by(entry.mark, meaning_of(remark)))
    choice = reading.labels.get(label_key(entry.shown))
    if choice is None and entry.meaning.sense is Sense.UNKNOWN and entry.meaning.edge != "end":
        choice = reading.labels.get(EVERY_OTHER)
    return _chosen(entry, choice) if choice else entry


def placed(entry: Entry, start_s: float, duration_s: float | None, *formerly: Span) -> Entry:
    mark = replace(entry.mark, start_s=start_s, duration_s=duration_s, id=new_id())
    return replace(entry, mark=mark, formerly=formerly)


def gathered(
    entries: Sequence[Entry],
    unplaced: Sequence[Entry],
    timeline: Timeline,
    reading: Reading,
    *,
    abutting: bool = False,
) -> Imported:
    """`unplaced` are the rows that give no mark, such as background. They are still counted."""
    parts = [Part(each.mark, each.meaning, each.remark) for each in entries]
    imported = Imported([])
    counts = Counter(_label(entry, is_placed=False) for entry in unplaced)
    for mark, places in one_for_each_seizure(parts, abutting=abutting):
        rows = [entries[place] for place in places]
        if len(rows) == 1 and rows[0].meaning.sense is Sense.END:  # of a seizure that has no start
            rows = [replace(rows[0], meaning=Meaning(Sense.DOUBT))]
        counts.update(_label(row, joined=len(rows) > 1) for row in rows)
        if rows[0].is_unsure:
            imported.unsure.append(Part(mark, rows[0].meaning))
        if mark.kind == SEIZURE or not reading.only_seizures:
            imported.annotations.append(mark)
            imported.origins[mark.id] = rows
    imported.labels = sorted(
        (replace(label, count=count) for label, count in counts.items()),
        key=lambda label: (list(Sense).index(label.sense), -label.count),
    )
    senses = {label.sense for label in counts}
    imported.has_background = Sense.BACKGROUND in senses
    imported.seizure_free = (
        imported.has_background and Sense.SEIZURE not in senses and not imported.unsure_labels
    )
    imported.label_warnings = _about_labels(imported, reading)
    imported.warnings = _about_seizures(imported, timeline)
    return imported


def left_out(places: Sequence[str], why: str) -> list[str]:
    return [f"Left out, {why}: {listed(places, 8)}."] if places else []


def _noted(mark: Annotation, *notes: str) -> Annotation:
    note = descriptions.joined(*notes)
    return mark if note == mark.note else replace(mark, note=note)


def _typed_by(mark: Annotation, remark: Meaning) -> Annotation:
    """A second column of types, or a comment, may give the type that the label does not."""
    if not remark.seizure_type or mark.onset_type not in (OnsetType.UNKNOWN, remark.onset_type):
        return mark
    known = mark.clinical_signs is not ClinicalSigns.UNKNOWN
    return replace(
        mark,
        seizure_type=remark.seizure_type,
        onset_type=remark.onset_type,
        clinical_signs=mark.clinical_signs if known else remark.clinical_signs,
    )


def _chosen(entry: Entry, choice: str) -> Entry:
    """The entry as one of `MEANINGS`. Its label stays with it, as a note."""
    found = meaning_of(entry.label)
    mark = Annotation(0, kind=NOTE, note=descriptions.joined(entry.label, entry.remark))
    if choice in (SEIZURE, "candidate", *_ONSETS):
        meaning = replace(found, sense=Sense.SEIZURE, edge="start" if found.edge == "start" else "")
        agreed = _ONSETS.get(choice, found.onset_type) is found.onset_type
        mark = replace(
            mark,
            kind=SEIZURE,
            onset_type=_ONSETS.get(choice, found.onset_type),
            clinical_signs=found.clinical_signs,
            seizure_type=found.seizure_type if agreed else "",
            status=Status.CANDIDATE if choice == "candidate" else Status.CONFIRMED,
        )
    elif choice == "end":
        meaning = replace(found, sense=Sense.END, edge="end")
    else:
        meaning = Meaning(Sense.BACKGROUND if choice == "background" else Sense.OTHER)
        mark = replace(mark, kind=choice if choice in (SPIKE, ARTEFACT) else NOTE)
    return replace(entry, meaning=meaning, mark=mark, ignored=choice == "ignore", presumed=False)


def _label(entry: Entry, *, joined: bool = False, is_placed: bool = True) -> Label:
    sense, mark = entry.meaning.sense, entry.mark
    if joined and entry.meaning.edge == "end":
        sense = Sense.END
    if sense is Sense.BACKGROUND:
        outcome = "background"
    elif not is_placed:
        outcome = LEFT_OUT
    elif sense is Sense.END:
        outcome = "end of a seizure"
    else:
        outcome = descriptions.kind_in_words(mark) if mark.kind in KINDS else OWN_KIND
    return Label(" ".join(entry.shown.split()), sense, outcome, entry.presumed)


def _about_labels(imported: Imported, reading: Reading) -> list[str]:
    def about(what: str, labels: list[Label]) -> list[str]:
        marks = counted(sum(label.count for label in labels), "mark")
        names = listed(list(dict.fromkeys(label.quoted for label in labels)), _NAMED)
        fates = {NOTE: "kept as notes", OWN_KIND: "kept as marks with those names"}
        kept = sorted({fates.get(label.outcome, label.outcome) for label in labels})
        fate = "passed over" if reading.only_seizures else " or ".join(kept)
        return [what.format(marks=marks, names=names, fate=fate)] if labels else []

    def of(*senses: Sense) -> list[Label]:
        return [label for label in imported.labels if label.sense in senses]

    # Where only seizures are wanted, a denial has been understood and loses nothing.
    doubts = of(Sense.DOUBT) + ([] if reading.only_seizures else of(Sense.DENIAL))
    used = {label_key(label.text) for label in imported.labels} | {EVERY_OTHER}
    warnings = [
        *about("Not taken as a seizure: {marks} labelled {names}, {fate}.", doubts),
        *about("Not known: {marks} labelled {names}, {fate}.", of(Sense.UNKNOWN)),
        *about(
            "Not known, and taken as seizures since the headings say so: {marks} labelled {names}.",
            [label for label in imported.labels if label.presumed],
        ),
    ]
    if not reading.only_seizures and (absent := reading.labels.keys() - used):
        warnings.append(f"No row is labelled {listed(sorted(map(repr, absent)))}.")
    return warnings


def _about_seizures(imported: Imported, timeline: Timeline) -> list[str]:
    seizures = imported.seizures(Status.CONFIRMED)
    gaps = SpanIndex(timeline.gaps, lambda gap: gap)
    odd = {
        "Shorter than a second, so check that the times were read as meant": [
            mark for mark in seizures if mark.duration_s and mark.duration_s < _SHORTEST_S
        ],
        "Begun in a pause of the recording, where there is no EEG": [
            mark
            for mark in seizures
            if any(g.start_s <= mark.start_s < g.end_s for g in gaps.touching(mark.span))
        ],
        "Begun just after one that has no end, so one seizure may be counted twice": [
            mark
            for before, mark in pairwise(sorted(seizures, key=lambda m: (m.rater, m.start_s)))
            if before.rater == mark.rater and not before.duration_s
            if mark.start_s - before.start_s <= _TWICE_S
        ],
        "Placed where its note was written, although the note names another time": [
            mark for mark in seizures if _names_another_time(mark, timeline)
        ],
    }
    return [
        f"{what}: the seizure{'s' * (len(marks) > 1)} at"
        f" {listed([elapsed(mark.start_s) for mark in marks])}."
        for what, marks in odd.items()
        if marks
    ]


def _names_another_time(mark: Annotation, timeline: Timeline) -> bool:
    """As "seizure at 22:05" does when it is typed at 22:20. The clock may have 12 hours."""
    found = _TIME_IN_TEXT.search(mark.note[:40])
    if not (found and timeline.start) or mark.duration_s:
        return False
    named_s = int(found[1]) * 3600 + int(found[2]) * 60
    apart_s = (seconds_of_day(timeline.start) + mark.start_s - named_s) % (DAY_S / 2)
    return _TYPED_LATE_S < apart_s < DAY_S / 2 - _TYPED_LATE_S
