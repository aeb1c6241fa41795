"""The offer to open a file together with those that come before and after it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from ictoscope.wording import counted
from ictoscope_app.jobs.selection import Selection, with_neighbours
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.session import Session


class Neighbours(QObject):
    """The offer is made once for a folder, since whoever goes on file by file has chosen to."""

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        display: Display,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport, self._messages = session, viewport, messages
        self._worker = Worker(self, "neighbours")
        self._looked_in: set[Path | None] = set()
        session.leaving.connect(self._worker.cancel)
        display.first_page_shown.connect(self._look_around)

    def open(self) -> None:
        self._seek(self._open, "No other file in this folder seems to be of the same stay.")

    def _look_around(self) -> None:
        if (recording := self._session.recording) and recording.folder not in self._looked_in:
            self._looked_in.add(recording.folder)
            self._seek(self._offer)

    def _seek(self, found: Callable[[Selection], object], otherwise: str = "") -> None:
        def take(selection: Selection | None) -> None:
            if selection:
                found(selection)
            elif otherwise:
                self._messages.tell(otherwise)

        if (recording := self._session.recording) and recording.path:
            self._worker.submit(lambda job: with_neighbours(recording, job.check), take)

    def _offer(self, selection: Selection) -> None:
        others = counted(len(selection.paths) - 1, "other file")
        self._messages.tell(
            f"This recording seems to run on through {others} in its folder.",
            offer=("Open them as one", partial(self._open, selection)),
        )

    def _open(self, selection: Selection) -> None:
        self._session.reopen(selection, self._viewport.start_s)
