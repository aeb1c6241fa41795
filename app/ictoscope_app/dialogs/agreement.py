"""How far the raters agree, and the queue of what they must settle.

It is not modal, so that the EEG can be read while it is open.
"""

from itertools import combinations
from statistics import median

from PySide6.QtWidgets import QComboBox, QTreeWidgetItem, QWidget

from ictoscope.recording.clock import clock_text, moment_text
from ictoscope.review.agreement import (
    Agreement,
    Disagreement,
    agreement,
    consensus,
    disagreements,
    raters_of,
)
from ictoscope.review.verdicts import extent
from ictoscope.review.workspace import Change
from ictoscope.span import Span
from ictoscope.wording import counted
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import label, row_of, table

_PAIRS = {
    "Raters": 150,
    "Kappa by second": 110,
    "Event F1": 70,
    "Marked by both": 105,
    "Onsets differ by": 130,
}


class AgreementDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        super().__init__(parent, "Agreement between raters", width=620)
        self._bench = bench
        self.pairs = table("Agreement", _PAIRS)
        self.pairs.setMaximumHeight(92)
        self.heading = label(bold=True)
        self.queue = table("Disagreements", {"Time": 110, "Disagreement": 180, "Marked by": 150})
        self.queue.setMaximumHeight(130)
        self.reading = QComboBox()
        self.reading.setAccessibleName("The times to agree on")
        self.seizure = self.button(
            "Agree: seizure", lambda: self._settle(self.reading.currentData())
        )
        self.no_seizure = self.button("Agree: no seizure", lambda: self._settle(None))
        for widget in (self.pairs, self.heading, self.queue):
            self.column.addWidget(widget)
        self.column.addLayout(row_of(self.seizure, self.reading, None, self.no_seizure))
        self.queue.currentItemChanged.connect(self._show_current)
        bench.annotations.changed.connect(self._fill)
        bench.session.leaving.connect(self.reject)
        self._fill()

    def _current(self) -> Disagreement | None:
        row = self.queue.currentIndex().row()
        return self._open[row] if 0 <= row < len(self._open) else None

    def _fill(self) -> None:
        recording, marks = self._bench.session.recording, self._bench.annotations.shown
        if recording is None:
            return
        raters, row = raters_of(marks), max(self.queue.currentIndex().row(), 0)
        self.pairs.clear()
        for pair in combinations(raters, 2):
            QTreeWidgetItem(
                self.pairs,
                [" and ".join(pair), *_cells(agreement(marks, *pair, recording.segments))],
            )
        self._open: list[Disagreement] = []
        self.queue.clear()
        self._open = disagreements(marks)
        for each in self._open:
            who = ", ".join(sorted({mark.rater for mark in each.marks}))
            QTreeWidgetItem(
                self.queue, [moment_text(recording, each.span.start_s), each.reason, who]
            )
        if len(raters) < 2:
            self.heading.setText(
                "This needs two raters who have marked or answered something here."
            )
        elif self._open:
            self.heading.setText(f"{counted(len(self._open), 'disagreement')} to settle")
        else:
            self.heading.setText("Nothing is left to settle: the consensus is complete.")
        self.queue.setCurrentIndex(self.queue.model().index(min(row, len(self._open) - 1), 0))
        self._show_current()

    def _show_current(self) -> None:
        current, recording = self._current(), self._bench.session.recording
        self.reading.clear()
        for widget in (self.seizure, self.no_seizure, self.reading):
            widget.setEnabled(current is not None)
        if not (current and recording):
            return
        for rater in sorted({mark.rater for mark in current.marks}):
            span = extent(mark for mark in current.marks if mark.rater == rater)
            times = f"{clock_text(recording, span.start_s)} to {clock_text(recording, span.end_s)}"
            self.reading.addItem(f"{times}, as {rater} has it", span)
        if self.reading.count() > 1:
            self.reading.addItem("from the first start to the last end", current.span)
        if not current.span.overlaps(self._bench.viewport.span):
            self._bench.viewport.show_onset(current.span.start_s)

    def _settle(self, seizure: Span | None) -> None:
        if current := self._current():
            agreed = consensus(current, seizure, self._bench.annotations.rater)
            self._bench.annotations.edit("consensus", [Change(None, mark) for mark in agreed])


def _cells(found: Agreement) -> list[str]:
    apart_s = [abs(each) for each in found.onset_differences_s]
    return [
        *("–" if value is None else f"{value:.2f}" for value in (found.kappa, found.f1)),
        f"{found.matched} of {found.matched + found.only_first + found.only_second}",
        f"{median(apart_s):.1f} s (most {max(apart_s):.1f})" if apart_s else "–",
    ]
