"""Working through a folder, so that each recording later opens with its candidates at once."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import find_events
from ictoscope.detectors.model import Model
from ictoscope.findings.trends import compute_trends
from ictoscope.progress import Progress, part_of
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace
from ictoscope_app.jobs.detection import ModelSource, title_of
from ictoscope_app.jobs.opening import LazyWorkspace
from ictoscope_app.jobs.worker import Job, explain


@dataclass(frozen=True, slots=True)
class Row:
    """One recording of the queue. It waits while it has neither `candidates` nor an `error`."""

    path: Path
    candidates: int | None = None
    top_score: float | None = None
    duration_s: float = 0.0
    model: str = ""
    notes: tuple[str, ...] = ()
    error: str = ""

    @property
    def waiting(self) -> bool:
        return self.candidates is None and not self.error


def work_through(
    job: Job,
    paths: Sequence[Path],
    store: LazyWorkspace,
    general: ModelSource,
    way_is_clear: threading.Event,
    receive: Callable[[Row], None],
) -> None:
    workspace, model = store.get(), general()
    for number, path in enumerate(paths):

        def progress(share: float, number: int = number) -> None:
            job.wait_for(way_is_clear)
            job.progress((number + share) / len(paths))

        try:
            row = _analysed(path, workspace, model, progress)
        except Exception as error:
            row = Row(path, error=explain(error))
        job.send(receive, row)


def _analysed(path: Path, workspace: Workspace, model: Model, progress: Progress) -> Row:
    """With the model and the bad channels that the window will use, or the cache would not hit."""
    recording = open_recording(path)
    key = workspace.register(recording)
    bad, cache = workspace.bad_channels(key), Cache(recording, key)
    title = model.name
    if (patient := workspace.patients.of(key)) and (own := workspace.models.adopted(patient.id)):
        model, title = own.load(), title_of(own)

    # A few days' features would only push each other out of the cache.
    scan = Scan(recording, model, bad=bad, cache=cache, keep_features=False)
    scores = scan.run(part_of(progress, 0, 2))
    compute_trends(recording, bad=bad, cache=cache, progress=part_of(progress, 1, 2))
    events = find_events(scores)
    top_score = max((event.confidence for event in events), default=None)
    notes = (*recording.warnings, *scan.warnings)
    return Row(path, len(events), top_score, recording.duration_s, title, notes)
