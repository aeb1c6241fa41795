"""Following a file that is being written: one worker watches it, and another scores it."""

import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.live import LiveScan
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.growing import POLL_S, Watch
from ictoscope_app.jobs.detection import Begun, ModelSource, Refused
from ictoscope_app.jobs.opening import LazyWorkspace
from ictoscope_app.jobs.worker import Job

_CHECK_EVERY_S = 0.05
_REGISTER_EVERY_S = 300


@dataclass(frozen=True, slots=True)
class Grown:
    starts_s: list[float]
    steps: list[int]


@dataclass(frozen=True, slots=True)
class CaughtUp:
    """All that can be scored so far has been sent."""

    notes: list[str]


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
                self._news.wait(_CHECK_EVERY_S)
            return None if self.recording is known else self.recording


def watch_file(
    job: Job,
    watch: Callable[[], Watch],
    store: LazyWorkspace | None,
    grown: Callable[[Recording], None],
    stalled: Callable[[bool], None],
) -> None:
    """Runs until it is cancelled, or the file is no longer the same."""
    watched, late, registered_at = watch(), False, time.monotonic()
    while True:
        job.check()
        if recording := watched.look():
            recording.load_annotations(job.check)
            job.send(grown, recording)
            if time.monotonic() - registered_at >= _REGISTER_EVERY_S:
                register(store, recording)
                registered_at = time.monotonic()
        if watched.stalled != late:
            job.send(stalled, late := not late)
        time.sleep(POLL_S)


def register(store: LazyWorkspace | None, recording: Recording) -> None:
    """Tell the workspace the new length. Its key stays, and the next opening would do this too."""
    with suppress(IctoscopeError):
        if store:
            store.get().register(recording)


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
