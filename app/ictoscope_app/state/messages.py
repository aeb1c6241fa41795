"""What the window has to tell the reader. It never interrupts with a dialog for this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from ictoscope.errors import IctoscopeError


@dataclass(frozen=True, slots=True)
class Message:
    text: str
    is_problem: bool = False
    offer: tuple[str, Callable[[], object]] | None = None  # a button, and what it does


class Messages(QObject):
    """Messages wait in line, so that a later one never hides a problem."""

    changed = Signal()
    hinted = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.waiting: list[Message] = []

    def problem(self, text: str) -> None:
        self._add(Message(text, is_problem=True))

    def tell(self, text: str, offer: tuple[str, Callable[[], object]] | None = None) -> None:
        self._add(Message(text, offer=offer))

    def renew(self, old: Message | None, new: Message) -> None:
        """Put pressing news in place of the last, ahead of all but problems."""
        self.waiting = [message for message in self.waiting if message is not old]
        self.waiting.insert(sum(message.is_problem for message in self.waiting), new)
        self.changed.emit()

    def withdraw(self, message: Message | None) -> None:
        """Take back what no longer holds."""
        if message in self.waiting:
            self.waiting.remove(message)
            self.changed.emit()

    def hint(self, text: str) -> None:
        """A passing word in the status bar."""
        self.hinted.emit(text)

    def dismiss(self) -> None:
        del self.waiting[:1]
        self.changed.emit()

    def clear(self) -> None:
        self.waiting.clear()
        self.changed.emit()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show the error, if the block raises one of ours."""
        try:
            yield
        except IctoscopeError as error:
            self.problem(str(error))

    def _add(self, message: Message) -> None:
        if all(message.text != other.text for other in self.waiting):
            self.waiting.insert(0 if message.is_problem else len(self.waiting), message)
            self.changed.emit()
