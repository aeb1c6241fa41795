"""The open recording's videos, and whether they are on show."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.recording.clock import DAY_S
from ictoscope.review.workspace.videos import Placed
from ictoscope.video.finding import Found, find_videos
from ictoscope.video.timeline import Timeline, Video, VideoFile
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.following import Following
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_AGAIN_MS = 5000


class Videos(QObject):
    """They are looked for after the first page, and again while the recording grows."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        display: Display,
        following: Following,
        preferences: Preferences,
    ) -> None:
        super().__init__(parent)
        self._session, self._following, self._preferences = session, following, preferences
        self.finder = Worker(self, "videos")
        self.watch = QTimer(self, singleShot=True, interval=_AGAIN_MS)
        self._tried: Sequence[Video] = ()
        self._forget()
        self.watch.timeout.connect(self._search_again)
        session.leaving.connect(self._forget)
        display.first_page_shown.connect(self._search)
        following.changed.connect(self._follow)
        session.grown.connect(self._search_soon)
        preferences.on_change({"video_panel"}, self.changed.emit)

    @property
    def wanted(self) -> bool:
        return self._preferences.now.video_panel and bool(self._session.recording)

    @property
    def shown(self) -> bool:
        """A video that began before the recording counts once it is known to reach into it."""
        return self.wanted and (self._asked or any(map(self._counts, self.timeline.videos)))

    def show(self, shown: bool) -> None:
        """Showing them looks again, and gives those that have failed another try."""
        self._asked = shown
        if shown:
            for file in self.problems:
                self.timeline.lengths_s.pop(file, None)
            self.problems.clear()
            self._search()
        self._preferences.change(video_panel=shown)
        self.changed.emit()

    def measured(self, file: VideoFile, length_s: float, problem: str = "") -> None:
        self.timeline.lengths_s[file] = length_s
        if problem:
            self.problems[file] = problem
        self.changed.emit()

    def try_out(self, videos: Sequence[Video]) -> None:
        """Show these in place of what is stored for their files, until it is called with none."""
        self._tried = videos
        self._arrange()

    def place(self, videos: Sequence[Video]) -> None:
        workspace, key = self._session.filed()
        lengths_s = {
            Placed(v.file.path, v.file.size, v.start_s, (v.placed_as,) if v.placed_as else ()): (
                self.timeline.lengths_s.get(v.file) or DAY_S
            )
            for v in videos
        }
        if recording := self._session.recording:
            workspace.videos.place(key, recording, lengths_s)
        placed = [replace(video, placed_as=video.file.path) for video in videos]
        self._take(replace(self.found, videos=tuple(self._with(placed))))
        self._search()

    def remove(self, video: Video) -> None:
        """One that is named by the convention goes back to the time in its name."""
        if video.placed_as:
            workspace, key = self._session.filed()
            workspace.videos.remove(key, video.placed_as)
            self._search()

    def _counts(self, video: Video) -> bool:
        reaches = (self.timeline.end_s(video) or 0) > 0
        return video.start_s >= 0 or reaches or video.file in self.problems

    def _forget(self) -> None:
        self.finder.cancel()
        self.found, self.timeline = Found(), Timeline()
        self.problems: dict[VideoFile, str] = {}
        self._tried = ()
        self._asked = False
        self.changed.emit()

    def _follow(self) -> None:
        if self._following.on:
            self._search_soon()

    def _search_soon(self) -> None:
        if not self.watch.isActive():
            self.watch.start()

    def _search_again(self) -> None:
        if not self.finder.busy:
            self._search()
        self._follow()

    def _search(self) -> None:
        recording, key, store = self._session.recording, self._session.key, self._session.store
        if not recording:
            return

        def task(_: Job) -> Found:
            return find_videos(recording, store.get().videos.of(key, recording) if key else ())

        self.finder.submit(task, self._take)

    def _take(self, found: Found) -> None:
        if found != self.found:
            self.found = found
            self._arrange()

    def _with(self, others: Sequence[Video]) -> list[Video]:
        return list({video.file.path: video for video in (*self.found.videos, *others)}.values())

    def _arrange(self) -> None:
        self.timeline.replace(self._with(self._tried))
        self.changed.emit()
