"""Detection in the worker: the candidates' model and the lanes' model, side by side."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Literal

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import Event, find_events
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import LANES_MODEL, Model, load_model
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope_app.jobs.helper_process import in_helper
from ictoscope_app.jobs.worker import Job

Role = Literal["candidates", "lanes"]
ModelSource = Callable[[], Model]


@dataclass(frozen=True, slots=True)
class Begun:
    """The receiver owns `scores` from here on, and appends each `Scored` block to it."""

    roles: tuple[Role, ...]
    model: Model
    scores: Scores
    events: Sequence[Event] = ()  # at the model's threshold, if the scores are from the cache


@dataclass(frozen=True, slots=True)
class Recalled:
    """All that the cache holds has been sent."""


@dataclass(frozen=True, slots=True)
class Scored:
    role: Role
    block: ScoreBlock


@dataclass(frozen=True, slots=True)
class Refused:
    roles: tuple[Role, ...]
    reason: str


Update = Begun | Recalled | Scored | Refused


@dataclass(slots=True)
class _Pass:
    role: Role
    results: Iterator[ScoreBlock | list[str]]
    steps: int
    steps_done: int = 0

    @property
    def share(self) -> float:
        return self.steps_done / max(self.steps, 1)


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
    passes, warnings = [], {}
    with ExitStack() as helpers:
        for roles, own in plan_for(source()):
            try:
                scan = Scan(recording, own, bad=bad, cache=cache, lanes="candidates" not in roles)
            except ModelError as error:
                job.send(receive, Refused(roles, str(error)))
                continue
            scores = scan.empty_scores()
            if kept := scan.kept():
                scores.append(kept)
                warnings[roles[0]] = scan.warnings
            else:
                results = in_helper(scan.blocks_then_warnings, job.check, recording)
                helpers.callback(results.close)
                passes.append(_Pass(roles[0], results, len(scores.overall)))
            events = find_events(scores) if "candidates" in roles else []
            job.send(receive, Begun(roles, own, scores, events))
        job.send(receive, Recalled())
        warnings |= _side_by_side(job, passes, receive)
    return [warning for role in sorted(warnings) for warning in warnings[role]]


def _side_by_side(
    job: Job, passes: list[_Pass], receive: Callable[[Update], None]
) -> dict[Role, list[str]]:
    """Send the scores of whichever pass is behind, and return the warnings of each."""
    warnings: dict[Role, list[str]] = {}
    while going := [each for each in passes if each.role not in warnings]:
        behind = min(going, key=lambda each: each.share)
        job.progress(behind.share)
        if isinstance(result := next(behind.results), ScoreBlock):
            behind.steps_done += len(result.overall)
            job.send(receive, Scored(behind.role, result))
        else:
            warnings[behind.role] = result
    return warnings
