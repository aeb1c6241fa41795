"""Opening a recording, with all that the workspace knows of it."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

from ictoscope.analysis.cache import SCORES, Cache
from ictoscope.errors import IctoscopeError
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.joined.obstacles import JoinError, Obstacle
from ictoscope.recording.formats.joined.stay import join
from ictoscope.recording.montages.coverage import Copies, find_copies
from ictoscope.recording.page import usual_swings
from ictoscope.review.workspace import News, Workspace
from ictoscope.span import Span
from ictoscope_app.jobs.selection import Selection, open_sources


class LazyWorkspace:
    """Opening the workspace checks and may restore it, so the first worker to need it does that."""

    def __init__(self) -> None:
        self._workspace: Workspace | None = None
        self._lock = threading.Lock()

    def get(self) -> Workspace:
        with self._lock:
            self._workspace = self._workspace or Workspace()
            return self._workspace

    def close(self) -> None:
        with self._lock:
            if self._workspace:
                self._workspace.close()
            self._workspace = None


@dataclass(slots=True)
class Opened:
    recording: Recording
    swings: dict[int, float]
    copies: Copies
    selection: Selection
    sources: Sequence[Recording]  # the files that it is joined from
    key: str | None = None  # None if the workspace cannot be used; the recording can still be read
    cache: Cache | None = None
    analysed: bool = False  # by some model, whose scores are in the cache
    news: News = field(default_factory=lambda: News(0, [], []))
    bad: frozenset[str] = frozenset()
    seen: list[Span] = field(default_factory=list)
    position_s: float = 0.0
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Undecided:
    """Files that are not joined until the reader has chosen how."""

    selection: Selection
    files: Sequence[Recording]
    obstacles: Sequence[Obstacle]


def open_for_review(
    selection: Selection, store: LazyWorkspace, rater: str, progress: Progress
) -> Opened | Undecided:
    files, problems = open_sources(selection, progress)
    try:
        recording = join(files, selection.consent)
        swings, copies = usual_swings(recording), find_copies(recording)
        opened = Opened(recording, swings, copies, selection.of(files), files, problems=problems)
        return _with_its_review(opened, store, rater)
    except JoinError as error:
        return Undecided(selection, [each for each in files if each.channels], error.obstacles)


def _with_its_review(opened: Opened, store: LazyWorkspace, rater: str) -> Opened:
    recording = opened.recording
    if not recording.channels:
        return opened
    try:
        workspace = store.get()
        try:
            key = workspace.register(recording, hurried=True)
        finally:
            opened.problems += workspace.notices
            workspace.notices.clear()
        opened.news, opened.bad = workspace.news(key), workspace.bad_channels(key)
        opened.seen = workspace.seen(key, rater)
        opened.position_s = workspace.position_s(key, rater) or 0.0
        opened.key, opened.cache = key, Cache(recording, key)
        opened.analysed = opened.cache.holds(SCORES)
    except JoinError:
        raise
    except IctoscopeError as error:
        opened.problems.append(f"You can read this recording, but not mark it. {error}")
    return opened
