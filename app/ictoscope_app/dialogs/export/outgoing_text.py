"""The text that an anonymised file will hold, under the warning that it must be read."""

from collections.abc import Sequence

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ictoscope.exchange.anonymizing import CAUTION
from ictoscope_app.views.widgets.plain_text import label, text_box

_MOST_TEXTS = 5000  # more would hold up the window, and nobody would read them


class OutgoingText(QWidget):
    def __init__(self, title: str = "This text will go out", lines: int = 6) -> None:
        super().__init__()
        self.box = text_box(title, lines)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (label(title, bold=True), label(CAUTION, wrap=True), self.box):
            column.addWidget(widget)
        self.wait()
        self.hide()

    def wait(self) -> None:
        self.box.clear()
        self.say("Reading…")

    def say(self, words: str) -> None:
        """What the box shows while it is empty."""
        self.box.setPlaceholderText(words)
        self.box.viewport().update()  # Qt would leave the last words standing

    def show_texts(self, texts: Sequence[str]) -> None:
        lines = list(texts[:_MOST_TEXTS])
        if more := len(texts) - len(lines):
            lines.append(f"{more:,} more are not shown here, but go out too.")
        self.say("There is no free text.")
        if (text := "\n".join(lines)) != self.box.toPlainText():  # or it would scroll back
            self.box.setPlainText(text)
