"""Annotations for a stay whose times count from the starts of its single files."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ictoscope.exchange.annotations.contract import OF_OTHERS, SLACK_S, Entry, Imported, Label
from ictoscope.exchange.szcore import events_path
from ictoscope.recording.base import Part, Recording
from ictoscope.review.annotation import SEIZURE, Annotation, merged
from ictoscope.span import Span, intersection, uncovered


def named_after(path: Path, stay: Recording) -> Part | None:
    """The one file whose annotations these are by their name, unless that is the stay's own."""

    def begins_with(stem: str) -> bool:
        return bool(stem and re.match(rf"{re.escape(stem)}(?![^\W_])", path.name, re.IGNORECASE))

    own = [
        part
        for part in stay.parts
        if (file := part.recording.path)
        and (begins_with(file.stem) or events_path(file).name == path.name)
    ]
    part = max(own, key=lambda each: len(each.recording.stem), default=None)
    as_the_stay = part and begins_with(stay.stem) and len(stay.stem) > len(part.recording.stem)
    return None if as_the_stay else part


def gathered(files: Mapping[Part, Imported], stay: Recording) -> Imported:
    """What was read for some of a stay's files, on its own time axis."""
    whole = Imported([], is_recording=all(each.is_recording for each in files.values()))
    labels = Counter[Label]()
    for part, own in files.items():
        for mark in sorted(own.annotations, key=lambda each: each.span):
            mark_id = _add(whole.annotations, _moved(mark, part), part)
            rows = (_moved_row(row, part) for row in own.origins.get(mark.id, ()))
            whole.origins[mark_id] = [*whole.origins.get(mark_id, ()), *rows]
        whole.unsure += [each._replace(mark=_moved(each.mark, part)) for each in own.unsure]
        whole.unlabelled += [_moved_span(span, part) for span in own.unlabelled]
        whole.has_background |= own.has_background
        whole.warnings += [each for each in own.warnings if not each.startswith(OF_OTHERS)]
        whole.label_warnings += own.label_warnings
        labels.update({replace(label, count=0): label.count for label in own.labels})
    whole.labels = [replace(label, count=count) for label, count in labels.items()]
    unlisted = uncovered([part.span for part in files], stay.duration_s)
    whole.unlabelled += intersection(unlisted, stay.segments)
    whole.seizure_free = len(files) == len(stay.parts) and all(
        each.seizure_free for each in files.values()
    )
    first, *others = files
    which = f"each of {len(files):,} files" if others else first.recording.name
    whole.warnings.append(f"Its times are taken to count from the start of {which}.")
    whole.warnings = list(dict.fromkeys(whole.warnings))
    whole.label_warnings = list(dict.fromkeys(whole.label_warnings))
    return whole


def _moved(mark: Annotation, part: Part) -> Annotation:
    return replace(mark, start_s=mark.start_s + part.offset_s)


def _moved_span(span: Span, part: Part) -> Span:
    return Span(span.start_s + part.offset_s, span.end_s + part.offset_s)


def _moved_row(row: Entry, part: Part) -> Entry:
    formerly = tuple(_moved_span(span, part) for span in row.formerly)
    return replace(row, mark=_moved(row.mark, part), formerly=formerly)


def _add(marks: list[Annotation], mark: Annotation, part: Part) -> str:
    """Returns its id there. A seizure that runs up to a cut, and on from it, is one."""
    if mark.kind == SEIZURE and mark.duration_s and mark.start_s - part.offset_s <= SLACK_S:
        for index, other in enumerate(marks):
            alike = (other.kind, other.status, other.rater) == (mark.kind, mark.status, mark.rater)
            before = other.duration_s and other.start_s < part.offset_s
            if alike and before and abs(part.offset_s - other.end_s) <= SLACK_S:
                marks[index] = merged([other, mark])
                return other.id
    marks.append(mark)
    return mark.id
