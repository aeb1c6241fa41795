"""Retraining in the worker, from what the workspace holds or else the file beside a recording."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.training import Labelled
from ictoscope.detectors.contract import Setting
from ictoscope.errors import AnnotationError, RecordingError
from ictoscope.evaluation.retraining import Retrained, retrain
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.labels import labelled_from
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Entry, Workspace
from ictoscope.wording import counted
from ictoscope_app.jobs.detection import ModelSource
from ictoscope_app.jobs.worker import Job


@dataclass(frozen=True, slots=True)
class Recipe:
    title: str
    detector: str
    settings: Mapping[str, Setting]


@dataclass(frozen=True, slots=True)
class Lesson:
    """What is learnt from one recording. `remark` says what became of a file beside it."""

    labelled: Labelled
    remark: str = ""
    from_file: bool = False


def retrain_patient(
    job: Job, workspace: Workspace, entries: Sequence[Entry], old: ModelSource, recipe: Recipe
) -> Retrained:
    lessons = [_lesson(workspace, entry) for entry in entries]
    labelled = _by_stay(workspace, lessons)
    done = retrain(labelled, old(), recipe.detector, recipe.settings, job.progress)
    remarks = [each.remark for each in lessons if each.remark]
    return replace(done, notices=[*done.notices, *briefly(remarks)])


def lessons_beside(job: Job, workspace: Workspace, entries: Sequence[Entry]) -> dict[str, Lesson]:
    """By key, for those of the recordings that have a file of labels beside them."""
    from ictoscope.exchange.label_sources import labels_file

    lessons = {}
    for entry in entries:
        job.check()
        with suppress(RecordingError):  # training says so, if it is ticked
            if entry.path and labels_file(entry.path):
                lessons[entry.key] = _lesson(workspace, entry)
    return lessons


def briefly(remarks: Sequence[str]) -> list[str]:
    more = [f"And so on, for {counted(len(remarks) - 2, 'more file')}."]
    return [*remarks[:2], *more] if remarks[3:] else list(remarks)


def _by_stay(workspace: Workspace, lessons: Sequence[Lesson]) -> list[Labelled]:
    """A seizure across a cut must not be two, one to learn from and one to be tested on."""
    from ictoscope.exchange.label_sources import find_labels

    own = {each.labelled.recording: each.labelled for each in lessons if not each.from_file}
    labelled = [each.labelled for each in lessons if each.from_file]
    for each in workspace.as_stays(list(own)):
        if each not in own:
            review = Review.stored(workspace, key := workspace.register(each))
            found = find_labels(each, workspace) or labelled_from(
                each, review.marks, bad=review.bad
            )
            own[each] = replace(found, patient="", cache=Cache(each, key))
        labelled.append(own[each])
    order = [each.labelled.recording for each in lessons]
    return sorted(labelled, key=lambda each: order.index(each.recording.parts[0].recording))


def _lesson(workspace: Workspace, entry: Entry) -> Lesson:
    from ictoscope.exchange.label_sources import find_labels, is_labelled, labels_file

    # `Path.exists` would raise for a network drive that is not connected.
    recording = open_recording(entry.path) if entry.path and os.path.lexists(entry.path) else None
    if not entry.path or recording is None or workspace.find(recording) != entry.key:
        name = entry.path.name if entry.path else "A recording"
        raise RecordingError(f"{name} is no longer where it was: open it once, or leave it out.")
    review, file = Review.stored(workspace, entry.key), labels_file(entry.path)
    warnings: list[str] = []
    try:
        found = find_labels(recording, workspace, warnings.append)
        why = "it holds no person’s labels of this recording."
    except AnnotationError as error:
        found, why = None, str(error)
    labelled = found or labelled_from(recording, review.marks, bad=review.bad)
    labelled = replace(labelled, patient="", cache=Cache(recording, entry.key))
    if not file:
        return Lesson(labelled)
    if found and not is_labelled(review):
        remark = f"{recording.name} has no answers here, so its labels come from {file.name}."
        return Lesson(labelled, " ".join([remark, *warnings[:1]]), from_file=True)
    if found:
        why = "the marks here come first. Import it, if it has seizures that they lack."
    return Lesson(labelled, f"{file.name} is not learnt from: {why}")
