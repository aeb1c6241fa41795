"""Which file of a stay the page is in."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from ictoscope.recording.clock import clock_text
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import tooltip

_NAME_PX = 130


class FileLabel(QLabel):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._bench = bench
        self.setAccessibleName("The file that the page is in")
        self.hide()
        for signal in (bench.display.page_changed, bench.session.replaced, bench.session.refiled):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        recording, page = self._bench.session.recording, self._bench.display.page
        if not (recording and page and recording.parts[1:]):
            self.hide()
            return
        first, last = (recording.part_at(t) for t in (page.span.start_s, page.span.end_s - 1e-6))
        shown = [first] if first is last else [first, last]
        elided = self.fontMetrics().elidedText
        names = [elided(p.recording.name, Qt.TextElideMode.ElideLeft, _NAME_PX) for p in shown]
        words = ", then ".join(names)
        words += f" at {clock_text(recording, last.offset_s)}" if names[1:] else ""
        if words != self.text() or self.isHidden():
            self.setText(words)
            self.setToolTip(tooltip("\n".join(str(part.recording.path) for part in shown)))
            self.show()
