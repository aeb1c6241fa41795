"""Detection in the worker: the candidates' model and the lanes' model, side by side."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import LANES_MODEL, Model, load_model
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope_app.jobs.worker import Job

Role = Literal["candidates", "lanes"]
ModelSource = Callable[[], Model]


@dataclass(frozen=True, slots=True)
class Begun:
    """The receiver owns `scores` from here on, and appends each `Scored` block to it."""

    roles: tuple[Role, ...]
    model: Model
    scores: Scores


@dataclass(frozen=True, slots=True)
class Scored:
    role: Role
    block: ScoreBlock


@dataclass(frozen=True, slots=True)
class Refused:
    roles: tuple[Role, ...]
    reason: str


Update = Begun | Scored | Refused


@dataclass(slots=True)
class _Pass:
    role: Role
    scan: Scan
    blocks: Iterator[ScoreBlock]
    steps_done: int = 0
    finished: bool = False

    @property
    def share(self) -> float:
        return self.steps_done / max(sum(self.scan.extraction.steps), 1)


def plan_for(model: Model) -> list[tuple[tuple[Role, ...], Model]]:
    """The models to run, each with the roles that it fills."""
    if model.detector.track_kind == "bands":
        return [(("candidates", "lanes"), model)]
    return [(("candidates",), model), (("lanes",), model.lanes or load_model(LANES_MODEL))]


def detect(
    job: Job,
    recording: Recording,
    bad: Collection[str],
    cache: Cache | None,
    source: ModelSource,
    receive: Callable[[Update], None],
) -> list[str]:
    """Send `receive` the scores as they come, and return what the reader should be told."""
    passes = []
    for roles, own in plan_for(source()):
        try:
            scan = Scan(recording, own, bad=bad, cache=cache)
        except ModelError as error:
            job.send(receive, Refused(roles, str(error)))
        else:
            job.send(receive, Begun(roles, own, scan.empty_scores()))
            passes.append(_Pass(roles[0], scan, scan.blocks(job.check)))

    while going := [each for each in passes if not each.finished]:
        behind = min(going, key=lambda each: each.share)
        job.progress(behind.share)
        if block := next(behind.blocks, None):
            behind.steps_done += len(block.overall)
            job.send(receive, Scored(behind.role, block))
        else:
            behind.finished = True
    return [warning for each in passes for warning in each.scan.warnings]
