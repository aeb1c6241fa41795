"""Opening a recording, with all that the workspace knows of it."""

import threading
from dataclasses import dataclass, field
from pathlib import Path

from ictoscope.analysis.cache import SCORES, Cache
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.coverage import Copies, find_copies
from ictoscope.recording.page import usual_swings
from ictoscope.review.workspace import News, Workspace
from ictoscope.span import Span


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
    key: str | None = None  # None if the workspace cannot be used; the recording can still be read
    cache: Cache | None = None
    analysed: bool = False  # by some model, whose scores are in the cache
    news: News = field(default_factory=lambda: News(0, [], []))
    bad: frozenset[str] = frozenset()
    seen: list[Span] = field(default_factory=list)
    position_s: float = 0.0
    problems: list[str] = field(default_factory=list)


def open_for_review(path: Path, store: LazyWorkspace, rater: str) -> Opened:
    recording = open_recording(path)
    opened = Opened(recording, usual_swings(recording), find_copies(recording))
    if not recording.channels:
        return opened
    try:
        workspace = store.get()
        try:
            key = workspace.register(recording)
        finally:
            opened.problems += workspace.notices
            workspace.notices.clear()
        opened.news, opened.bad = workspace.news(key), workspace.bad_channels(key)
        opened.seen = workspace.seen(key, rater)
        opened.position_s = workspace.position_s(key, rater) or 0.0
        opened.key, opened.cache = key, Cache(recording, key)
        opened.analysed = opened.cache.holds(SCORES)
    except IctoscopeError as error:
        opened.problems.append(f"You can read this recording, but not mark it. {error}")
    return opened
