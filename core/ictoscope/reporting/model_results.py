"""What a model found in a recording, as a report needs it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.omissions import Omission
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.model import Model, load_model
from ictoscope.errors import ModelError
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.review.workspace import Workspace


@dataclass(frozen=True, slots=True)
class ModelResults:
    """A model's scores of the whole recording or, with none, the `refusal` that says why."""

    model: Model
    threshold: float
    scores: Scores | None = None
    warnings: Sequence[str] = ()
    refusal: str = ""
    omitted: Sequence[Omission] | None = None  # what this model was not given, if it ran


def model_for(workspace: Workspace | None, patient_id: str | None) -> Model:
    """The patient's adopted model, or else the default."""
    adopted = workspace.models.adopted(patient_id) if workspace and patient_id else None
    return adopted.load() if adopted else load_model()


def analyse(
    recording: Recording,
    model: Model,
    *,
    threshold: float | None = None,
    bad: Collection[str] = (),
    cache: Cache | None = None,
    progress: Progress = ignore_progress,
) -> ModelResults:
    threshold = model.rule.threshold if threshold is None else threshold
    try:
        scan = Scan(recording, model, bad=bad, cache=cache)
        scores = scan.run(progress)
    except ModelError as error:
        return ModelResults(model, threshold, refusal=str(error))
    return ModelResults(model, threshold, scores, scan.warnings, omitted=scan.extraction.omitted)
