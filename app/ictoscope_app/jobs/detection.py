"""Detection in the worker."""

from collections.abc import Callable, Collection, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import Event, find_events
from ictoscope.analysis.scores import Scores
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import Model
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope.review.workspace import ModelVersion
from ictoscope_app.jobs.helper_process import in_helper
from ictoscope_app.jobs.worker import Job

ModelSource = Callable[[], Model]


@dataclass(frozen=True, slots=True)
class Begun:
    """The receiver owns `scores` from here on, and appends each `ScoreBlock` to it."""

    model: Model
    scores: Scores
    events: Sequence[Event] = ()  # at the model's threshold, in the scores from the cache


@dataclass(frozen=True, slots=True)
class Recalled:
    """All that the cache holds has been sent."""


@dataclass(frozen=True, slots=True)
class Refused:
    reason: str


Update = Begun | Recalled | ScoreBlock | Refused


def title_of(version: ModelVersion) -> str:
    return f"patient model {version.number}"


def detect(
    job: Job,
    recording: Recording,
    bad: Collection[str],
    cache: Cache | None,
    source: ModelSource,
    receive: Callable[[Update], None],
) -> list[str]:
    """Send `receive` the scores as they come, and return what the reader should be told."""
    model = source()
    try:
        scan = Scan(recording, model, bad=bad, cache=cache)
    except ModelError as error:
        job.send(receive, Refused(str(error)))
        job.send(receive, Recalled())
        return [str(error)]
    scores, warnings = scan.recalled(), []
    done, complete = scores.done, scores.complete
    job.send(receive, Begun(model, scores, find_events(scores)))
    job.send(receive, Recalled())
    if complete:
        return scan.warnings
    job.progress(done / scan.extraction.all_steps)
    rest = partial(scan.blocks_then_warnings, after=done)
    with closing(in_helper(rest, job.check, recording)) as results:
        for result in results:
            if not isinstance(result, ScoreBlock):
                warnings = result
            elif len(result.overall):
                done += len(result.overall)
                job.send(receive, result)
                job.progress(done / scan.extraction.all_steps)
    return warnings
