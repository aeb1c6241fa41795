"""Following a recording that is being made: one worker watches it, and another scores it."""

import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.live import LiveScan
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.arrivals import Change, extends
from ictoscope_app.jobs.detection import Begun, ModelSource, Refused
from ictoscope_app.jobs.opening import LazyWorkspace, Opened
from ictoscope_app.jobs.selection import watch
from ictoscope_app.jobs.worker import CHECK_EVERY_S, Job

_REGISTER_EVERY_S = 300


@dataclass(frozen=True, slots=True)
class Grown:
    starts_s: list[float]
    steps: list[int]


@dataclass(frozen=True, slots=True)
class CaughtUp:
    """All that can be scored so far has been sent."""

    notes: list[str]


@dataclass(frozen=True, slots=True)
class Sighting:
    change: Change
    longer: bool  # it is the recording on show, with more at its end
    key: str | None  # of that longer one
    stalled: bool


LiveUpdate = Begun | Refused | ScoreBlock | Grown | CaughtUp


class Feed:
    """Hands the recording that the window shows to the worker that scores it."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self._closed = recording, False
        self._news = threading.Condition()

    def put(self, recording: Recording) -> None:
        with self._news:
            self.recording = recording
            self._news.notify_all()

    def close(self) -> None:
        self._closed = True

    def after(self, known: Recording, job: Job) -> Recording | None:
        with self._news:
            while self.recording is known and not self._closed:
                job.check()
                self._news.wait(CHECK_EVERY_S)
            return None if self.recording is known else self.recording


class Watcher:
    """Looks at an open recording's files and folder, in a worker."""

    def __init__(self, opened: Opened, store: LazyWorkspace) -> None:
        self._arrivals = watch(opened.recording, opened.sources, opened.selection)
        self._store, self._key = store, opened.key
        self._registered, self._registered_at = opened.recording, time.monotonic()

    def look(self, job: Job, shown: Recording, *, live: bool) -> Sighting:
        """Raises `RecordingError` if a file is no longer the same."""
        change = self._arrivals.look(at_once=live)
        recording, key = change.recording, None
        if longer := recording is not shown and extends(recording, shown):
            recording.load_annotations(job.check)
            due = time.monotonic() - self._registered_at >= _REGISTER_EVERY_S or not live
            try:
                if self._key and (due or len(recording.parts) != len(self._registered.parts)):
                    self._key = self._store.get().register(recording)
                    self._registered, self._registered_at = recording, time.monotonic()
            except IctoscopeError:  # opening it anew will say why, if it matters
                longer = len(recording.parts) == len(shown.parts)
            key = self._key
        return Sighting(change, longer, key, self._arrivals.stalled)


def score_feed(
    job: Job,
    feed: Feed,
    bad: Collection[str],
    key: str | None,
    source: ModelSource,
    receive: Callable[[LiveUpdate], None],
) -> CaughtUp:
    """Score until the feed closes."""
    model, recording = source(), feed.recording
    try:
        cache = Cache(recording, key) if key else None
        scan = LiveScan(recording, model, bad=bad, cache=cache)
    except ModelError as error:
        job.send(receive, Refused(str(error)))
        return CaughtUp([str(error)])
    job.send(receive, Begun(model, scan.empty_scores()))
    layout = scan.layout

    def wait() -> Recording | None:
        job.send(receive, CaughtUp(scan.omission_warnings + scan.extraction.warnings))
        return feed.after(scan.extraction.recording, job)

    for block in scan.follow(wait, job.check):
        if scan.layout != layout:
            job.send(receive, Grown(*(layout := scan.layout)))
        job.send(receive, block)
    return CaughtUp(scan.warnings)
