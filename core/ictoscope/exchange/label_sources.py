"""Finding a person's labels of a recording: in the workspace, or in a file beside it."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    AmbiguityError,
    Imported,
    NotListedError,
    Reading,
    read_annotations,
)
from ictoscope.exchange.szcore import detector_signature, events_path
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.labels import as_far_as_it_may_go, labelled_from
from ictoscope.review.patient_hints import patient_of
from ictoscope.review.stored_review import SEIZURE_FREE
from ictoscope.review.verdicts import confirmed_seizures, has_verdict, open_candidates
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span
from ictoscope.wording import counted


def find_labels(
    recording: Recording,
    workspace: Workspace | None = None,
    warn: Callable[[str], None] = lambda warning: None,
) -> Labelled | None:
    """A person's labels: from the workspace, or else from `labels_file`. None if there are none."""
    patient = patient_of(recording.path) if recording.path else ""
    marks: list[Annotation] = []
    bad: Collection[str] = ()
    reviewed = False
    if workspace and (key := workspace.find(recording)):
        marks, bad = workspace.annotations(key), workspace.bad_channels(key)
        patient = filed.id if (filed := workspace.patients.of(key)) else patient
        reviewed = bool(workspace.texts(key).get(SEIZURE_FREE)) or has_verdict(marks)
    if reviewed:
        unknown = _listed_only(recording, marks, warn)
        return labelled_from(recording, marks, patient=patient, bad=bad, unknown=unknown)
    if (beside := _beside(recording, warn)) is None:
        return None
    return labelled_from(recording, [*marks, *beside], patient=patient, bad=bad)


def note_seizure_free(workspace: Workspace, key: str, imported: Imported, rater: str) -> None:
    """After an import, keep a file's word that there is no seizure, since that is a label too."""
    if imported.seizure_free:
        workspace.set_text(key, SEIZURE_FREE, rater or "yes")


def labels_file(recording: Path) -> Path | None:
    """The events file beside a recording, or else its CHB-MIT summary or Siena list."""
    if (events := events_path(recording)).is_file():
        return events
    if not (case := re.match(r"chb\d\d|PN\d\d", recording.name)):
        return None
    name = f"{case[0]}-summary.txt" if case[0].islower() else f"Seizures-list-{case[0]}.txt"
    places = (folder / name for folder in recording.absolute().parents[:2])
    return next((path for path in places if path.is_file()), None)


def _listed_only(
    recording: Recording, marks: Sequence[Annotation], warn: Callable[[str], None]
) -> list[Span]:
    """Answering some candidates does not deny the seizures that a file lists elsewhere."""
    try:
        listed = confirmed_seizures(_beside(recording, lambda warning: None) or [])
    except AnnotationError:
        return []
    verdicts = [mark for mark in marks if mark.status is not Status.CANDIDATE]
    unanswered = open_candidates(
        [*verdicts, *(replace(m, status=Status.CANDIDATE) for m in listed)]
    )
    if unanswered:
        warn(
            f"{recording.name}: the workspace's labels are used, and lack"
            f" {counted(len(unanswered), 'seizure')} of the file beside it; import that file."
        )
    return [as_far_as_it_may_go(mark) for mark in unanswered]


def _beside(recording: Recording, warn: Callable[[str], None]) -> list[Annotation] | None:
    path = labels_file(recording.path) if recording.path else None
    if path is None or detector_signature(path) is not None:
        return None
    try:
        imported = read_annotations(path, recording, Reading(only_seizures=True))
    except NotListedError:
        return None
    except AmbiguityError as error:
        raise AnnotationError(
            f"{error.question.rstrip('.')}; import it into the workspace, and say which there."
        ) from error
    for warning in imported.warnings:
        warn(f"{recording.name}: {warning}")
    only_candidates = imported.annotations and not imported.seizures(
        Status.CONFIRMED, Status.REJECTED
    )
    return None if only_candidates else imported.annotations
