"""Annotation files, in and out."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import chb_mit, markers, siena
from ictoscope.exchange.annotations.contract import (
    AmbiguityError,
    Imported,
    Reading,
    Timeline,
    read_text,
)
from ictoscope.exchange.annotations.table_marks import read_tabular
from ictoscope.exchange.annotations.writing import FORMATS, export_annotations
from ictoscope.exchange.szcore import detector_signature
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.review.annotation import SEIZURE, Annotation, Status
from ictoscope.review.workspace import Change

__all__ = [
    "FORMATS", "AmbiguityError", "Imported", "NotListedError", "Reading", "Timeline", "additions",
    "export_annotations", "read_annotations",
]  # fmt: skip

UNNAMED_RATER = "Imported"


class NotListedError(AnnotationError):
    """A list of several recordings' seizures does not cover this one."""


def read_annotations(
    path: Path, recording: Recording | Timeline, reading: Reading | None = None
) -> Imported:
    """All of a file's annotations, or an `AnnotationError` that names the first bad line.

    Where two readings are possible it raises `AmbiguityError`. A detector's seizures come as
    candidates, and a person's as confirmed.
    """
    if isinstance(recording, Recording) and not recording.channels:
        raise AnnotationError(f"{recording.name} holds no signal; name the recording first.")
    timeline = recording if isinstance(recording, Timeline) else Timeline.of(recording)
    reading = reading or Reading()
    signature = detector_signature(path) if path.suffix.lower() == ".tsv" else None
    if signature is not None and reading.source is None:
        reading = replace(reading, source="detector")
    imported = _read(path, timeline, reading)
    model = str((signature or {}).get("model", "another detector"))
    imported.seizure_free &= reading.source != "detector"
    imported.annotations = list(_attributed(imported.annotations, reading, model))
    return imported


def additions(imported: Iterable[Annotation], existing: Sequence[Annotation]) -> list[Change]:
    """The changes that add what is not there yet, so that importing twice adds nothing."""
    ids = {mark.id for mark in existing}
    alike: dict[object, list[Annotation]] = defaultdict(list)
    for mark in existing:
        alike[mark.kind, mark.status, round(mark.start_s)].append(mark)
    changes = []
    for mark in imported:
        second = round(mark.start_s)
        near = (o for s in (-1, 0, 1) for o in alike.get((mark.kind, mark.status, second + s), ()))
        if mark.id not in ids and not any(_holds(other, mark) for other in near):
            changes.append(Change(None, mark))
    return changes


def _holds(known: Annotation, mark: Annotation) -> bool:
    """Whether `mark` says nothing new, as when it is `known` back from a poorer format."""
    return (
        max(abs(known.start_s - mark.start_s), abs(known.end_s - mark.end_s)) < 0.011
        and mark.rater in (known.rater, UNNAMED_RATER)
        and mark.note in (known.note, "")
        and mark.channels in (known.channels, ())
        and mark.model in (known.model, "")
        and mark.consensus <= known.consensus
    )


def _read(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    if path.suffix.lower() == ".fif" and path.is_file():
        return markers.read_fif(path, timeline, reading)
    if path.suffix.lower() in SUFFIXES:
        return markers.read_recording_markers(path, timeline, reading)
    text, warnings = read_text(path)
    if chb_mit.is_summary(text):
        imported = chb_mit.read_summary(text, path.name, timeline)
    elif siena.is_seizure_list(text):
        imported = siena.read_seizure_list(text, path.name, timeline)
    else:
        imported = read_tabular(text, path.name, timeline, reading)
    if imported is None:
        raise NotListedError(f"{path.name} does not list {timeline.name or 'a single recording'}.")
    imported.warnings += warnings
    return imported


def _attributed(marks: list[Annotation], reading: Reading, model: str) -> Iterable[Annotation]:
    seen: Counter[str] = Counter()
    for mark in sorted(marks, key=lambda mark: mark.span):
        if mark.history:  # from a workspace, which has said all there is to say
            yield mark
            continue
        if (
            reading.source == "detector"
            and mark.kind == SEIZURE
            and mark.status is Status.CONFIRMED
        ):
            mark = replace(mark, status=Status.CANDIDATE, model=mark.model or model)
        if mark.status is not Status.CANDIDATE:
            mark = replace(mark, rater=mark.rater or reading.rater or UNNAMED_RATER)
        # An id made of the row still finds the mark after it has been edited here.
        row = ascii(
            (
                mark.span,
                mark.kind,
                mark.channels,
                mark.note,
                mark.rater,
                str(mark.status),
                mark.model,
            )
        )
        seen[row] += 1
        yield replace(mark, id=hashlib.sha256(f"{row}{seen[row]}".encode()).hexdigest()[:32])
