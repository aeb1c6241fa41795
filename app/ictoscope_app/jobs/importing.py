"""Reading a file of annotations in a worker. It is slow to import, so that waits for a page."""

from pathlib import Path

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    AmbiguityError,
    Imported,
    NotListedError,
    Plan,
    Reading,
    plan_import,
    read_annotations,
    tally,
)
from ictoscope.exchange.label_sources import labels_file
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.wording import counted

Planned = tuple[Imported, Plan]


def read_and_plan(
    path: Path, recording: Recording, reading: Reading, known: list[Annotation]
) -> Planned | AmbiguityError:
    try:
        imported = read_annotations(path, recording, reading)
    except AmbiguityError as question:
        return question
    return imported, plan_import(imported, known, reading.rater)


def news_beside(recording: Recording, known: list[Annotation]) -> tuple[Path, str] | None:
    """The events file beside a recording, and what it would add, if that is anything."""
    files = {labels_file(own) for part in recording.parts if (own := part.recording.path)}
    if len(files) != 1 or not (path := files.pop()):
        return None
    try:
        result = read_and_plan(path, recording, Reading(), known)
    except NotListedError:
        return None
    except AnnotationError:  # importing it will say what is wrong
        return path, "annotations"
    if isinstance(result, AmbiguityError):
        return None if known else (path, "annotations")
    return (path, described(result[1].added)) if result[1].added else None


def described(marks: list[Annotation]) -> str:
    if all(mark.status is Status.CANDIDATE for mark in marks):
        return counted(len(marks), "candidate")
    seizures = sum(mark.is_confirmed_seizure for mark in marks)
    if 0 < seizures < len(marks):
        return tally(marks)
    return counted(len(marks), "seizure" if seizures else "annotation")
