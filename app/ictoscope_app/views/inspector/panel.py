"""The side panel's answer to "why this candidate?"."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from ictoscope.findings.inspection import MOST_S
from ictoscope.recording.clock import moment_text
from ictoscope.wording import duration
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.plain_text import label
from ictoscope_app.views.widgets.watched_panel import WatchedPanel

if TYPE_CHECKING:
    from ictoscope_app.views.inspector.figures import Figures


class InspectorPanel(WatchedPanel):
    def __init__(self, bench: Workbench) -> None:
        super().__init__("Inspector", bench.inspector.watch)
        self._bench = bench
        self.heading, self.summary = label(bold=True, wrap=True), label(wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        # So that the plots stay in their places from one candidate to the next.
        self.summary.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.figures: Figures | None = None
        self.column.setSpacing(2)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.summary)
        self.column.addStretch()
        bench.inspector.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        inspector, recording = self._bench.inspector, self._bench.session.recording
        subject, inspection = inspector.subject, inspector.inspection
        self._show_figures(bool(inspection))
        if not (subject and recording):
            wanted = "a mark" if self._bench.preferences.now.blind else "a candidate (J) or a mark"
            self.heading.setText("Nothing is selected")
            self.summary.setText(f"Choose {wanted} (M) to see how it differs from the background.")
            return
        span = subject.span
        length = f" · {duration(span.duration_s)}" if span.duration_s else ""
        self.heading.setText(
            f"{subject.title[:40]} · {moment_text(recording, span.start_s)}{length}"
        )
        words = inspector.refusal
        if inspection:
            words = inspection.summary
            if subject.confidence is not None:
                words += f" Score\u00a0{subject.confidence:.2f}."
            if inspection.span.duration_s < span.duration_s - 1:
                part = "first " if inspection.span.duration_s == MOST_S else ""
                words += f" Only its {part}{duration(inspection.span.duration_s)} were inspected."
        self.summary.setText(words.replace(" Hz", "\u00a0Hz"))

    def _show_figures(self, shown: bool) -> None:
        if shown and not self.figures:
            # The first page must not wait for pyqtgraph.
            from ictoscope_app.views.inspector.figures import Figures

            self.figures = Figures(self._bench)
            self.column.insertWidget(2, self.figures, 1)
        if self.figures:
            self.figures.refresh()
            self.figures.setVisible(shown)
