"""Finding a person's labels of a recording: in the workspace, or in a file beside it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import (
    AmbiguityError,
    Imported,
    NotListedError,
    Reading,
    UnsureLabelsError,
    read_annotations,
)
from ictoscope.exchange.annotations.joining import Part
from ictoscope.exchange.annotations.reimport import is_as_imported
from ictoscope.exchange.annotations.tables import tuh
from ictoscope.exchange.szcore import detector_signature, events_path
from ictoscope.recording.base import Recording
from ictoscope.review.agreement import disagreements, read_by
from ictoscope.review.annotation import KINDS, NOTE, Annotation, Status
from ictoscope.review.labels import as_far_as_it_may_go, labelled_from
from ictoscope.review.patient_hints import patient_of
from ictoscope.review.stored_review import LISTED_BY, Review
from ictoscope.review.verdicts import confirmed_seizures, has_verdict, open_candidates
from ictoscope.review.vocabulary.meaning import Sense, meaning_of
from ictoscope.review.vocabulary.misfiled import misfiled_seizures
from ictoscope.review.workspace import SEIZURE_FREE, UNDERSTOOD, Workspace
from ictoscope.span import Span
from ictoscope.wording import counted, listed

_STATE_S = 600.0  # a longer row under an unknown label is a state, such as a stage of sleep


def find_labels(
    recording: Recording,
    workspace: Workspace | None = None,
    warn: Callable[[str], None] = lambda warning: None,
    labels: Mapping[str, str] | None = None,
) -> Labelled | None:
    """A person's labels: from the workspace, or else from `labels_file`. None if there are none.

    Raises `UnsureLabelsError` where it would otherwise take a recording for seizure-free in spite
    of labels that it does not understand. `labels` explains those of the file.
    """
    patient = patient_of(recording.path) if recording.path else ""
    review = Review()
    if workspace and (key := workspace.find(recording)):
        review = Review.stored(workspace, key)
        patient = filed.id if (filed := workspace.patients.of(key)) else patient
    marks, bad = review.marks, review.bad
    if review.imported_free or review.finished or has_verdict(marks):
        unsure = _unexplained(marks)
        if not is_labelled(review):
            names = dict.fromkeys(f"'{_label_of(part.mark)[:60]}'" for part in unsure)
            raise UnsureLabelsError(
                f"{recording.name} was imported as seizure-free, but it has marks labelled"
                f" {listed(list(names))}; import their file again, and say what they mean."
            )
        for assumption in _assumptions(review):
            warn(f"{recording.name}: {assumption}")
        unknown = [*_listed_only(recording, marks, warn), *_not_background(unsure)]
        unknown += map(as_far_as_it_may_go, misfiled_seizures(marks))
        return labelled_from(recording, marks, patient=patient, bad=bad, unknown=unknown)
    if (beside := _beside(recording, warn, labels or {})) is None:
        return None
    marks = [*marks, *beside.annotations]
    unknown = [*_not_background(beside.unsure), *beside.unlabelled]
    return labelled_from(recording, marks, patient=patient, bad=bad, unknown=unknown)


def is_labelled(review: Review) -> bool:
    """Whether a person has said anything about seizures that can be relied on."""
    if review.read_whole or has_verdict(review.marks):
        return True
    return review.imported_free and not _unexplained(review.marks)


def note_seizure_free(workspace: Workspace, key: str, imported: Imported, rater: str) -> None:
    """After an import, keep a file's word that there is no seizure, since that is a label too.

    A file that has a seizure takes that word back, as does one that can no longer give it. Whose
    list of seizures it is, is kept too; marks with a history are no list, but work in progress.
    """
    for name in {mark.rater for mark in imported.seizures(Status.CONFIRMED) if not mark.history}:
        workspace.set_text(key, LISTED_BY + name, "yes")
    if imported.seizure_free:
        workspace.set_text(key, SEIZURE_FREE, rater or "yes")
        workspace.set_text(key, UNDERSTOOD, "yes")
    elif workspace.texts(key).get(SEIZURE_FREE) and (
        imported.seizures_named
        or (imported.has_background and imported.unsure_labels)
        or imported.unlabelled
    ):
        workspace.set_text(key, SEIZURE_FREE, "")


def labels_file(recording: Path) -> Path | None:
    """The events file beside a recording, or else its TUH file, CHB-MIT summary or Siena list."""
    if (events := events_path(recording)).is_file():
        return events
    if theirs := next(filter(_is_tuh, map(recording.with_suffix, tuh.SUFFIXES)), None):
        return theirs
    if not (case := re.match(r"chb\d\d|PN\d\d", recording.name)):
        return None
    name = f"{case[0]}-summary.txt" if case[0].islower() else f"Seizures-list-{case[0]}.txt"
    places = (folder / name for folder in recording.absolute().parents[:2])
    return next((path for path in places if path.is_file()), None)


def _is_tuh(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return bool(tuh.form_of(stream.read(200).decode("utf-8-sig", "replace")))
    except OSError:
        return False


def _assumptions(review: Review) -> Iterator[str]:
    """What taking a review as it stands takes for granted."""
    listed_whole = confirmed_seizures(review.marks) and None in read_by(review).values()
    if not (review.read_whole or review.imported_free or listed_whole):
        yield "nobody has finished reading it; all that is not marked is taken for background."
    if unsettled := disagreements(review):
        yield f"{counted(len(unsettled), 'disagreement')} not settled; one rater's word is taken."
    if misfiled := misfiled_seizures(review.marks):
        yield (
            f"{counted(len(misfiled), 'mark')} named like a seizure, and not counted as one; that"
            " time is not learnt from."
        )


def _label_of(mark: Annotation) -> str:
    return mark.note if mark.kind == NOTE else mark.kind


def _unexplained(marks: Iterable[Annotation]) -> list[Part]:
    """Imported marks that may be seizures: nobody has edited them, or said what they mean."""
    kept = (mark for mark in marks if mark.kind == NOTE or mark.kind not in KINDS)
    parts = (Part(mark, meaning_of(_label_of(mark))) for mark in kept)
    # A label that was explained as no seizure has become a note.
    senses = {True: (Sense.SEIZURE,), False: (Sense.SEIZURE, Sense.DOUBT, Sense.UNKNOWN)}
    return [
        part
        for part in parts
        if part.meaning.sense in senses[part.mark.kind == NOTE] and is_as_imported(part.mark)
    ]


def _not_background(unsure: Iterable[Part]) -> list[Span]:
    """The time of rows that may be seizures, which training must not learn as their opposite."""
    return [
        mark.span if meaning.sense is Sense.UNKNOWN else as_far_as_it_may_go(mark)
        for mark, meaning, _ in unsure
        if meaning.sense is not Sense.UNKNOWN or 0 < (mark.duration_s or 0) <= _STATE_S
    ]


def _listed_only(
    recording: Recording, marks: Sequence[Annotation], warn: Callable[[str], None]
) -> list[Span]:
    """Answering some candidates does not deny the seizures that a file lists elsewhere."""
    try:
        beside = _beside(recording, lambda warning: None, {})
    except AnnotationError:
        return []
    seizures = confirmed_seizures(beside.annotations if beside else [])
    verdicts = [mark for mark in marks if mark.status is not Status.CANDIDATE]
    unanswered = open_candidates(
        [*verdicts, *(replace(m, status=Status.CANDIDATE) for m in seizures)]
    )
    if unanswered:
        warn(
            f"{recording.name}: the workspace's labels are used, and lack"
            f" {counted(len(unanswered), 'seizure')} of the file beside it; import that file."
        )
    return [as_far_as_it_may_go(mark) for mark in unanswered]


def _beside(
    recording: Recording, warn: Callable[[str], None], labels: Mapping[str, str]
) -> Imported | None:
    path = labels_file(recording.path) if recording.path else None
    if path is None or detector_signature(path) is not None:
        return None
    try:
        imported = read_annotations(path, recording, Reading(only_seizures=True, labels=labels))
    except NotListedError:
        return None
    except AmbiguityError as error:
        raise AnnotationError(
            f"{error.question.rstrip('.')}; import it into the workspace, and say which there."
        ) from error
    imported.check_not_falsely_free(path.name, "import it, and say what each label means")
    for warning in imported.all_warnings:
        warn(f"{recording.name}: {warning}")
    only_candidates = imported.annotations and not imported.seizures(
        Status.CONFIRMED, Status.REJECTED
    )
    return None if only_candidates else imported
