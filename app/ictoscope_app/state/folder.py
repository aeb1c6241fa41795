"""The folder that is being annotated, and whether this rater has finished the open recording."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ictoscope.files.sharing import is_folder_at_hand
from ictoscope.wording import listed
from ictoscope_app.jobs.folder import Next, Place, next_unfinished
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session


class FolderState(QObject):
    finishes_changed = Signal()  # of the open recording
    merged = Signal()  # any recording may have changed

    def __init__(
        self, parent: QObject, session: Session, preferences: Preferences, messages: Messages
    ) -> None:
        super().__init__(parent)
        self._session, self._preferences, self._messages = session, preferences, messages
        self.lister, self.comparer = Worker(self, "folder"), Worker(self, "agreement")
        self._seeker = Worker(self, "next file")
        self._read: dict[tuple[Path, float], str | None] = {}
        self._finished: frozenset[str] = frozenset()
        session.leaving.connect(self._seeker.cancel)
        session.replaced.connect(self._load)
        session.grown.connect(self._load)
        preferences.on_change({"rater"}, self.finishes_changed.emit)
        self.merged.connect(self._read.clear)
        self.merged.connect(self._load)

    @property
    def path(self) -> Path | None:
        """The open recording's, if it is one file."""
        return self._session.recording.path if self._session.recording else None

    @property
    def last_path(self) -> Path | None:
        """That of its last file."""
        recording = self._session.recording
        return recording.parts[-1].recording.path if recording else None

    @property
    def place(self) -> Place | None:
        """The folder that was chosen, unless the open recording is elsewhere."""
        name, path = self._preferences.now.folder, self.last_path
        if name and (path.is_relative_to(name) if path else is_folder_at_hand(Path(name))):
            return Place(Path(name), True, self._read)
        return Place(path.parent, False, self._read) if path else None

    @property
    def is_finished(self) -> bool:
        return self._preferences.now.rater_name in self._finished

    def choose(self, folder: Path) -> Place:
        self._preferences.change(folder=str(folder))
        return Place(folder, True, self._read)

    def finish(self, *, finished: bool = True) -> None:
        workspace, key = self._session.filed()
        workspace.finish(key, self._preferences.now.rater_name, finished=finished)
        self._load()

    def open(self, path: Path, then: Callable[[], object]) -> None:
        """Call `then` once that recording is the open one."""
        if path == self.path:
            then()
        else:
            self._session.open(path, then)

    def open_next(self) -> None:
        """The next recording that this rater has not finished."""
        if not ((place := self.place) and (left := self.last_path)):
            return
        store, rater = self._session.store, self._preferences.now.rater_name
        name = self._session.recording.name if self._session.recording else ""

        def take(found: Next) -> None:
            skipped = found.unreadable and [f"Could not be opened: {listed(found.unreadable)}."]

            def tell() -> None:
                self._messages.hint(f"You have finished {name}.")
                for words in skipped:
                    self._messages.tell(words)

            if found.path:
                self.open(found.path, tell)
            else:
                which = "every other" if skipped else "every"
                done = f"You have finished {which} recording in {place.folder.name}."
                self._messages.tell(" ".join([*skipped, done]))

        self._seeker.submit(lambda job: next_unfinished(job, store.get(), place, left, rater), take)

    def _load(self) -> None:
        self._finished = frozenset()
        with self._messages.reporting():
            if self._session.key:
                workspace, key = self._session.filed()
                self._finished = frozenset(workspace.finished(key))
        self.finishes_changed.emit()
