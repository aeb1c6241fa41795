"""Annotation files, in and out."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import by_file, chb_mit, markers, natus, siena
from ictoscope.exchange.annotations.contract import (
    MEANINGS,
    AmbiguityError,
    Imported,
    Label,
    OtherRecordingsError,
    Reading,
    Timeline,
    UnsureLabelsError,
    label_key,
)
from ictoscope.exchange.annotations.reimport import (
    Plan,
    plan_import,
    tally,
    with_lasting_ids,
)
from ictoscope.exchange.annotations.tables.marks import read_tabular
from ictoscope.exchange.annotations.text_file import read_text
from ictoscope.exchange.annotations.writing import FORMATS, export_annotations
from ictoscope.exchange.szcore import detector_signature
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.stored_review import UNNAMED_RATER
from ictoscope.wording import listed

__all__ = [
    "FORMATS", "MEANINGS", "AmbiguityError", "Imported", "Label", "NotListedError", "Plan",
    "Reading", "Timeline", "UnsureLabelsError", "export_annotations", "label_key",
    "meanings_from", "plan_import", "read_annotations", "tally",
]  # fmt: skip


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
    if isinstance(recording, Recording) and recording.parts[1:]:
        imported = _read_for_stay(path, recording, reading)
    else:
        imported = _read(path, timeline, reading)
    model = str((signature or {}).get("model", "another detector"))
    imported.seizure_free &= reading.source != "detector"
    marks = sorted(imported.annotations, key=lambda mark: mark.span)
    imported.annotations = list(with_lasting_ids(_attributed(m, reading, model) for m in marks))
    imported.origins = {
        new.id: imported.origins[old.id]
        for old, new in zip(marks, imported.annotations, strict=True)
        if old.id in imported.origins
    }
    return imported


def meanings_from(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """`Reading.labels`, from labels and their meanings as a user has typed them."""
    spellings = {"generalised": "generalized", "artifact": "artefact"}
    labels = {label_key(label): label_key(meaning) for label, meaning in pairs}
    labels = {label: spellings.get(meaning, meaning) for label, meaning in labels.items()}
    if wrong := [meaning for meaning in labels.values() if meaning not in MEANINGS]:
        raise AnnotationError(
            f"A label cannot mean '{wrong[0]}'; the meanings are {listed(list(MEANINGS), 12)}."
        )
    return labels


def _read_for_stay(path: Path, stay: Recording, reading: Reading) -> Imported:
    """A file that is of one of the stay's files, or lists them, counts from each one's start."""
    if part := by_file.named_after(path, stay):
        return by_file.gathered({part: _read(path, Timeline.of(part.recording), reading)}, stay)
    try:
        return _read(path, Timeline.of(stay), reading)
    except (NotListedError, OtherRecordingsError):
        files = {}
        for part in stay.parts:
            with suppress(NotListedError, OtherRecordingsError):
                files[part] = _read(path, Timeline.of(part.recording), reading)
        if not files:
            raise
    return by_file.gathered(files, stay)


def _read(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    if path.name.lower().endswith((*SUFFIXES, ".vmrk")):
        return markers.read_marker_file(path, timeline, reading)
    text, warnings = read_text(path)
    if chb_mit.is_summary(text):
        imported = chb_mit.read_summary(text, path.name, timeline)
    elif siena.is_seizure_list(text):
        imported = siena.read_seizure_list(text, path.name, timeline)
    elif natus.is_log(text):
        imported = natus.read_log(text, path.name, timeline, reading)
    else:
        imported = read_tabular(text, path.name, timeline, reading)
    if imported is None:
        raise NotListedError(f"{path.name} does not list {timeline.name or 'a single recording'}.")
    imported.warnings += warnings
    return imported


def _attributed(mark: Annotation, reading: Reading, model: str) -> Annotation:
    if mark.history:  # from a workspace, which has said all there is to say
        return mark
    if reading.source == "detector" and mark.is_confirmed_seizure:
        mark = replace(mark, status=Status.CANDIDATE, model=mark.model or model)
    if mark.status is Status.CANDIDATE:
        return mark
    return replace(mark, rater=mark.rater or reading.rater or UNNAMED_RATER)
