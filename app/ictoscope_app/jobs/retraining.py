"""Retraining in the worker, from what the workspace holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.training import Labelled
from ictoscope.detectors.contract import Setting
from ictoscope.errors import RecordingError
from ictoscope.evaluation.retraining import Retrained, retrain
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.labels import labelled_from
from ictoscope.review.workspace import Entry, Workspace
from ictoscope_app.jobs.detection import ModelSource
from ictoscope_app.jobs.worker import Job


@dataclass(frozen=True, slots=True)
class Recipe:
    title: str
    detector: str
    settings: Mapping[str, Setting]


def retrain_patient(
    job: Job, workspace: Workspace, entries: Sequence[Entry], old: ModelSource, recipe: Recipe
) -> Retrained:
    labelled = [_labelled(workspace, entry) for entry in entries]
    return retrain(labelled, old(), recipe.detector, recipe.settings, job.progress)


def _labelled(workspace: Workspace, entry: Entry) -> Labelled:
    recording = open_recording(entry.path) if entry.path and entry.path.exists() else None
    if recording is None or workspace.find(recording) != entry.key:
        name = entry.path.name if entry.path else "A recording"
        raise RecordingError(f"{name} is no longer where it was: open it once, or leave it out.")
    marks, bad = workspace.annotations(entry.key), workspace.bad_channels(entry.key)
    return replace(labelled_from(recording, marks, bad=bad), cache=Cache(recording, entry.key))
