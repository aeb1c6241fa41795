"""Notes that have been typed and are not yet on disk. One that the disk refuses is kept here."""

from collections.abc import Callable
from textwrap import shorten

from PySide6.QtCore import QObject, QTimer

from ictoscope.review.annotation import Annotation
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.session import Session

_PAUSE_MS = 700


class Drafts(QObject):
    """`store` is given a mark's id and its note, and says whether that is dealt with."""

    def __init__(
        self,
        parent: QObject,
        session: Session,
        messages: Messages,
        store: Callable[[str, str], bool],
    ) -> None:
        super().__init__(parent)
        self._session, self._messages, self._store = session, messages, store
        self._notes: dict[tuple[str | None, str], str] = {}  # by recording and mark
        self._warned_of: list[str] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.save)

    @property
    def waiting(self) -> bool:
        return bool(self._notes)

    def note_of(self, mark: Annotation) -> str:
        return self._notes.get((self._session.key, mark.id), mark.note)

    def write(self, mark: Annotation, note: str) -> None:
        self._notes[self._session.key, mark.id] = note
        self._pause.start()

    def save(self) -> None:
        self._pause.stop()
        for place in [place for place in self._notes if place[0] == self._session.key]:
            note = self._notes.pop(place)  # first, so that "saved" is true when it is told
            if not self._store(place[1], note):
                self._notes[place] = note

    def leave(self) -> None:
        """Say what stays behind with the recording that is being closed."""
        here = [note for (key, _), note in self._notes.items() if key == self._session.key]
        if here and (recording := self._session.recording):
            self._messages.problem(
                f"Your note {_quoted(here)} on {recording.name} is not saved. It will be if you"
                " make room on the disk and open that file again in this window."
            )

    def may_close(self) -> bool:
        """Not at the first asking, if a note would be lost."""
        notes, warned_of = list(self._notes.values()), self._warned_of
        self._warned_of = notes
        if notes and notes != warned_of:
            self._messages.problem(
                f"Your note is not saved: {_quoted(notes)}. Copy it, or close again to give it up."
            )
        return not notes or notes == warned_of


def _quoted(notes: list[str]) -> str:
    return ", ".join(f"“{shorten(note, 300, placeholder='…')}”" for note in notes)
