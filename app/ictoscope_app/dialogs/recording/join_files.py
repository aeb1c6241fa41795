"""Choosing what to do with files that overlap, have no start, or name different patients."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QTreeWidgetItem, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import clock_text, date_text
from ictoscope.recording.formats.joined.obstacles import Consent, Obstacle, Trouble
from ictoscope.recording.formats.joined.stay import join
from ictoscope.recording.formats.joined.timeline import Overlaps, in_order
from ictoscope.review.patient_hints import header_patient
from ictoscope.wording import counted, duration, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.jobs.opening import Undecided
from ictoscope_app.jobs.selection import Selection
from ictoscope_app.views.widgets.lists import TICKS, table
from ictoscope_app.views.widgets.plain_text import label, menu_text, tooltip

_REMEDIES = {
    Trouble.PATIENTS: {"They are one patient’s: join them all": Consent(one_patient=True)},
    Trouble.NO_START: {
        "Put all files end to end by name, with no clock times": Consent(by_name=True)
    },
    Trouble.OVERLAP: {
        "The same EEG is in both: show it once": Consent(Overlaps.TRIM),
        "A clock is wrong: put each file after the one before": Consent(Overlaps.SHIFT),
    },
}


class JoinFilesDialog(Dialog):
    """At first, the files that are in doubt are left out."""

    def __init__(self, parent: QWidget, question: Undecided) -> None:
        super().__init__(parent, "Open files as one recording", "Open", width=720)
        self._asked = question.selection
        self._files = [each for _, each in in_order(question.files)]
        self._answers: dict[Obstacle, Consent | None] = dict.fromkeys(question.obstacles)
        for obstacle in question.obstacles:
            self._ask(obstacle)
        columns = {"File": 230, "Start": 170, "Length": 100, "Patient in the header": 150}
        self.list = table("Files to join", columns)
        for file in self._files:
            start = f"{date_text(file, 0)}, {clock_text(file, 0)}" if file.start else "unknown"
            cells = [file.name, start, duration(file.duration_s), header_patient(file) or ""]
            QTreeWidgetItem(self.list, cells).setToolTip(0, tooltip(str(file.path)))
        self.list.setMinimumHeight(150)
        self.column.addWidget(self.list, 1)
        self.list.itemChanged.connect(self._count)
        self._tick(self._files)

    @property
    def selection(self) -> Selection:
        ticked = self._ticked()
        left_out = {each.path for each in self._files if each.path and each not in ticked}
        consent = self._asked.consent
        for answer in filter(None, self._answers.values()):
            consent = consent.with_(answer)
        return replace(
            self._asked,
            paths=tuple(each.path for each in ticked if each.path),
            consent=consent,
            declined=self._asked.declined | left_out,
        )

    def check(self) -> None:
        if not (ticked := self._ticked()):
            raise IctoscopeError("Tick the files to open.")
        join(ticked, self.selection.consent)

    def _ask(self, obstacle: Obstacle) -> None:
        self.column.addWidget(label(f"{obstacle.text}.", wrap=True, bold=True))
        leave_out = menu_text(f"Leave out {listed([each.name for each in obstacle.odd], 2)}")
        group = QButtonGroup(self)
        for title, answer in {leave_out: None, **_REMEDIES.get(obstacle.trouble, {})}.items():
            button = QRadioButton(title)
            button.setChecked(answer is None)
            button.clicked.connect(partial(self._answer, obstacle, answer))
            group.addButton(button)
            self.column.addWidget(button)
        self.column.addSpacing(6)

    def _answer(self, obstacle: Obstacle, answer: Consent | None, *_: object) -> None:
        self._answers[obstacle] = answer
        self._tick(obstacle.odd)

    def _tick(self, files: Sequence[Recording]) -> None:
        out = {file for each, answer in self._answers.items() if not answer for file in each.odd}
        for file, item in zip(self._files, self._items(), strict=True):
            if file in files:
                item.setCheckState(0, TICKS[file not in out])

    def _items(self) -> list[QTreeWidgetItem]:
        return list(filter(None, map(self.list.topLevelItem, range(len(self._files)))))

    def _ticked(self) -> list[Recording]:
        pairs = zip(self._files, self._items(), strict=True)
        return [file for file, item in pairs if item.checkState(0) == TICKS[True]]

    def _count(self) -> None:
        self.complain("")
        self.go.setText(f"Open {counted(len(self._ticked()), 'file')}")
