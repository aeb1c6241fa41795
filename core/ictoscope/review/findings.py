"""What a report starts from: what people have said of a recording, and what a model found."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.model import LANES_MODEL, Model, load_model
from ictoscope.errors import ModelError
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.labels import SEIZURE_FREE
from ictoscope.review.verdicts import has_verdict
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span

HISTORY, IMPRESSION = "history", "impression"  # their names among the workspace's texts


@dataclass(frozen=True, slots=True)
class Review:
    """Every rater's work on one recording. The default is that of a recording nobody has opened."""

    marks: Sequence[Annotation] = ()
    bad: Collection[str] = ()
    seen: Sequence[Span] = ()
    patient: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)

    @property
    def seizure_free(self) -> bool:
        """Whether an imported file has said so."""
        return bool(self.texts.get(SEIZURE_FREE))

    @property
    def labelled(self) -> bool:
        """Whether a person has said anything about seizures."""
        return self.seizure_free or has_verdict(self.marks)

    @classmethod
    def stored(cls, workspace: Workspace, key: str) -> "Review":
        patient = workspace.patients.of(key)
        return cls(
            workspace.annotations(key),
            workspace.bad_channels(key),
            workspace.seen(key),
            patient.name if patient else "",
            workspace.texts(key),
        )


@dataclass(frozen=True, slots=True)
class Findings:
    """A model's scores of the whole recording or, with none, the `refusal` that says why."""

    model: Model
    threshold: float
    scores: Scores | None = None
    lanes: Scores | None = None
    warnings: Sequence[str] = ()
    refusal: str = ""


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
) -> Findings:
    threshold = model.detector.rule.threshold if threshold is None else threshold
    models = [model]
    if model.detector.track_kind != "bands":
        models.append(model.lanes or load_model(LANES_MODEL))
    scored: list[Scores | None] = []
    warnings, refusal = [], ""
    for done, each in enumerate(models):
        try:
            scan = Scan(recording, each, bad=bad, cache=cache)
            scores = scan.run(part_of(progress, done, len(models)))
        except ModelError as error:
            refusal = refusal if done else str(error)
            scored.append(None)
        else:
            warnings += scan.warnings
            scored.append(scores)
    return Findings(model, threshold, scored[0], scored[-1], warnings, refusal)
