"""How far the raters agree, in one recording or a folder, and the queue of what they must settle.

It is not modal, so that the EEG can be read while it is open.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QTreeWidgetItem, QWidget

from ictoscope.exchange.team.folder import (
    FIGURES,
    Comparison,
    across_cuts,
    figures,
    listed_as,
    pooled,
    shown_name,
    without_pieces,
)
from ictoscope.recording.clock import clock_text, moment_text
from ictoscope.recording.formats.joined.stay import Stay
from ictoscope.review.agreement import Disagreement, settling
from ictoscope.review.annotation import Annotation
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import extent, overlapping
from ictoscope.wording import counted, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.jobs.folder import Place, compare_all
from ictoscope_app.jobs.selection import Selection
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label

_PAIRS = dict(zip(("Raters", *FIGURES), (140, 114, 66, 106, 126, 90), strict=True))
_QUEUE = {"Recording": 170, "Time": 130, "Disagreement": 180, "Marked by": 120}
_INSET = QPoint(8, 36)  # for its frame and its title
_IN_THE_STAY = "Part of it is in another file. Settle it after File > Open with its neighbours."
_KEYS = "Return shows it, Left and Right turn the page, and Ctrl+Z undoes an answer."


def show_agreement(window: QWidget, bench: Workbench, place: Place | None = None) -> None:
    """Of the open recording, or of a folder."""
    for earlier in window.findChildren(AgreementDialog):
        earlier.reject()
    dialog = AgreementDialog(window, bench, place)
    # Over the overview and the panel, since it is the traces that settle a disagreement.
    corner = window.geometry().bottomRight() - QPoint(dialog.width(), dialog.height())
    dialog.move(corner - _INSET)
    dialog.show()
    dialog.activateWindow()


class AgreementDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench, place: Place | None = None) -> None:
        where = f"in {place.folder.name}" if place else "between raters"
        super().__init__(parent, f"Agreement {where}", width=690)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._bench, self._place = bench, place
        self._found: dict[Path, Comparison] = {}
        self._open: list[tuple[Path, Disagreement]] = []
        self._looking = False
        self.pairs = table("Agreement", _PAIRS)
        self.pairs.setRootIsDecorated(place is not None)
        self.heading = label(bold=True)
        self.queue = table("Disagreements", _QUEUE)
        self.queue.setColumnHidden(0, place is None)
        for view, height in ((self.pairs, 62), (self.queue, 78)):
            view.setUniformRowHeights(True)
            view.setMinimumHeight(height)
        self.reading = QComboBox()
        self.reading.setAccessibleName("The times to agree on")
        self.reading.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.seizure = self.button(
            "Agree: seizure (Y)", lambda: self._settle(self._readings[self.reading.currentIndex()])
        )
        self.no_seizure = self.button("Agree: no seizure (N)", lambda: self._settle(()))
        for widget in (self.pairs, self.heading, self.queue):
            self.column.addWidget(widget)
        self.column.addLayout(row_of(self.seizure, self.reading, None, self.no_seizure))
        self.column.addLayout(row_of(label(_KEYS, faint=True), None, self.buttons))
        self.column.setSpacing(6)
        self.resize(self.minimumWidth(), self.minimumSizeHint().height())
        self._bind_keys()
        self.queue.currentItemChanged.connect(self._show_current)
        self.queue.itemDoubleClicked.connect(self._go)
        self.leave.setAutoDefault(False)
        self.queue.setFocus()
        bench.annotations.changed.connect(self._compare_open)
        bench.folder.finishes_changed.connect(self._compare_open)
        bench.preferences.changed.connect(self._close_if_blind)
        bench.reading.save()
        if place:
            bench.folder.merged.connect(self._compare_all)
            self.finished.connect(bench.folder.comparer.cancel)
            self._compare_all()
        else:
            bench.session.leaving.connect(self.reject)
            self._compare_open()

    @property
    def _here(self) -> Path:
        recording = self._bench.session.recording
        return listed_as(recording) if recording else Path()

    def _bind_keys(self) -> None:
        bench = self._bench
        keys: dict[str, Callable[[], object]] = {
            "Y": self.seizure.click,
            "N": self.no_seizure.click,
            "Ctrl+Z": bench.annotations.undo,
            "Return": self._go,
            "Enter": self._go,
            "Left": partial(bench.viewport.turn, -1),
            "Right": partial(bench.viewport.turn, 1),
        }
        for key, run in keys.items():
            # In the upper table the arrows fold, and on a button Return presses it.
            everywhere = key in ("Y", "N", "Ctrl+Z")
            for widget in [self] if everywhere else [self.queue, self.reading]:
                shortcut = QShortcut(QKeySequence(key), widget)
                shortcut.setAutoRepeat(key in ("Left", "Right"))
                if not everywhere:
                    shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
                shortcut.activated.connect(run)

    def _close_if_blind(self) -> None:
        if self._bench.preferences.now.blind:
            self.reject()

    def _compare_all(self) -> None:
        store, place = self._bench.session.store, self._place
        assert place
        self._looking = True
        self._fill()
        self._bench.folder.comparer.submit(
            lambda job: compare_all(job, store.get(), place), self._take
        )

    def _take(self, result: tuple[dict[Path, Comparison], list[str]]) -> None:
        (self._found, unreadable), self._looking = result, False
        self._fill_pairs()
        self._compare_open()
        self.complain(f"Could not be opened: {listed(unreadable)}." if unreadable else "")

    def _compare_open(self) -> None:
        session, path, place = self._bench.session, self._here, self._place
        # In a folder, a stay is listed only for what lies across its cuts.
        cuts = bool(place and session.recording and session.recording.parts[1:])
        wanted = path in self._found if cuts else not place or path.is_relative_to(place.folder)
        if session.recording and session.key and wanted:
            with self._bench.messages.reporting():
                before, review = self._found.get(path), Review.stored(*session.filed())
                now = (Comparison.across_cuts if cuts else Comparison.of)(session.recording, review)
                self._found = without_pieces(self._found | {path: now})
                if now.pairs != (before.pairs if before else {}):
                    self._fill_pairs()
        self._fill()

    def _name(self, path: Path) -> str:
        return shown_name(path, self._place.folder if self._place else path.parent)

    def _current(self) -> tuple[Path, Disagreement] | None:
        row = self.queue.currentIndex().row()
        return self._open[row] if 0 <= row < len(self._open) else None

    def _fill(self) -> None:
        waiting = [(path, each) for path, found in self._found.items() for each in found.unsettled]
        if waiting != self._open or not waiting:
            # One that an undo has brought back is the one to look at.
            row = self.queue.currentIndex().row()
            if len(waiting) > len(self._open):
                row = next(n for n, each in enumerate(waiting) if self._open[n : n + 1] != [each])
            self._open = []
            self.queue.clear()
            self._open = waiting
            for path, each in waiting:
                time = moment_text(self._found[path].recording, each.span.start_s)
                cells = [self._name(path), time, each.reason, ", ".join(each.raters)]
                QTreeWidgetItem(self.queue, cells)
            self.queue.setCurrentIndex(self.queue.model().index(min(row, len(waiting) - 1), 0))
            if not waiting:
                self._show_current()
        if self._looking:
            self.heading.setText("Comparing…")
        elif waiting:
            self.heading.setText(f"{counted(len(waiting), 'disagreement')} to settle")
        elif self.pairs.topLevelItemCount():
            self.heading.setText("Nothing is left to settle in what two raters have read.")
        else:
            self.heading.setText("This needs two raters who have finished or marked one recording.")

    def _fill_pairs(self) -> None:
        items = map(self.pairs.topLevelItem, range(self.pairs.topLevelItemCount()))
        unfolded = {item.text(0) for item in items if item and item.isExpanded()}
        self.pairs.clear()
        for pair, whole in pooled(list(self._found.values())).items():
            item = QTreeWidgetItem(self.pairs, [" and ".join(pair), *figures(whole)])
            for path, each in self._found.items() if self._place else ():
                if pair in each.pairs:
                    QTreeWidgetItem(item, [self._name(path), *figures(each.pairs[pair])])
            item.setExpanded(item.text(0) in unfolded)

    def _show_current(self) -> None:
        self.reading.clear()
        self._readings: list[Sequence[Annotation]] = []
        current = self._current()
        for widget in (self.seizure, self.no_seizure, self.reading):
            widget.setEnabled(current is not None)
        if not current:
            return
        path, each = current
        recording = self._found[path].recording
        for rater in each.raters:
            span, number = extent(own := each.of(rater)), len(overlapping(own))
            times = f"{clock_text(recording, span.start_s)} to {clock_text(recording, span.end_s)}"
            split = f", as {number} seizures" if number > 1 else ""
            self.reading.addItem(f"{times}{split}, as {rater} has it")
            self._readings.append(own)
        if each.raters[1:]:
            self.reading.addItem("from the first start to the last end")
            self._readings.append(each.marks)
        if path == self._here and not each.span.overlaps(self._bench.viewport.span):
            self._bench.viewport.show_onset(each.span.start_s)

    def _go(self) -> None:
        if current := self._current():
            path, each = current
            show = partial(self._bench.viewport.show_onset, each.span.start_s)
            if path == self._here:
                show()
            elif isinstance(stay := self._found[path].recording, Stay):
                files = Selection(consent=stay.consent).of(stay.sources)
                self._bench.session.open_selection(files, show)
            else:
                self._bench.folder.open(path, show)

    def _settle(self, seizures: Sequence[Annotation]) -> None:
        """Nothing is settled unseen: in another file, the key only goes there."""
        annotations = self._bench.annotations
        if not (current := self._current()):
            return
        self.queue.setFocus()
        if current[0] != self._here or not self._bench.display.drawn:
            self._go()
        elif any(map(current[1].span.overlaps, across_cuts(*self._bench.session.filed()))):
            self.complain(_IN_THE_STAY)
        else:
            self.complain("")
            annotations.edit("consensus", settling(current[1], seizures, annotations.rater))
