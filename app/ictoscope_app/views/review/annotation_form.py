"""The details of the selected annotations. Each change is saved as it is made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QButtonGroup, QFormLayout, QPlainTextEdit, QRadioButton, QWidget

from ictoscope.recording.clock import clock_text
from ictoscope.review.annotation import (
    KINDS,
    SEIZURE,
    Annotation,
    ClinicalSigns,
    Side,
    Status,
)
from ictoscope.review.seizure_types import ILAE, type_of
from ictoscope.wording import counted
from ictoscope_app.state.review import classifying
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.review.channel_button import ChannelButton
from ictoscope_app.views.widgets.choices import Choices, OpenChoices
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label, tooltip

_SIDES = {"side?": Side.UNSET, "left": Side.LEFT, "right": Side.RIGHT, "both": Side.BOTH}
_REGIONS = ("frontal", "frontotemporal", "temporal", "central", "parietal", "occipital",
            "hemispheric")  # fmt: skip


class AnnotationForm(QWidget):
    chosen = Signal()  # the next key is meant for the traces, and is no part of a name

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.times = label(wrap=True, faint=True)
        self.seizure, self.no_seizure = QRadioButton("Seizure"), QRadioButton("No seizure")
        self._answer = QButtonGroup(self)
        for button, changed in (
            (self.seizure, classifying.as_seizure),
            (self.no_seizure, classifying.as_no_seizure),
        ):
            self._answer.addButton(button)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(partial(self._change, "kind", changed))
        self.type = OpenChoices("Type of seizure", ILAE, "not stated")
        self.type.entered.connect(lambda t: self._change("type", classifying.of_type(t)))
        self.kind = OpenChoices("Kind", (k for k in KINDS if k != SEIZURE), "what was it?")
        self.kind.entered.connect(self._set_kind)
        self.signs = Choices("Clinical signs", ClinicalSigns)
        self.signs.textActivated.connect(lambda t: self._set("clinical signs", clinical_signs=t))
        self.side = Choices("Side", _SIDES)
        self.side.textActivated.connect(lambda text: self._set("side", side=_SIDES[text]))
        self.region = OpenChoices("Region", _REGIONS, "region?")
        self.region.entered.connect(lambda text: self._set("region", region=text))
        self.computed = label(faint=True)
        self.channels = ChannelButton(bench)
        self.channels.chosen.connect(
            lambda names: self._set("channels", channels=names, channels_computed=False)
        )
        self.note = QPlainTextEdit(tabChangesFocus=True)
        self.note.setAccessibleName("Note")
        self.note.setMaximumHeight(52)
        self.note.textChanged.connect(self._typed)
        for part in (self.note, self.note.viewport()):
            part.installEventFilter(self)
        for box in (self.type, self.kind, self.region):
            box.installEventFilter(self)
            box.textActivated.connect(self.chosen)
            bench.annotations.finishing.connect(box.hand_over)

        self._choice, self._place = row_of(self.seizure, self.no_seizure, None), row_of()
        self._place.addWidget(self.side, 2)
        self._place.addWidget(self.region, 3)
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        form.addRow(self.times)
        form.addRow(self._choice)
        form.addRow("Type", self.type)
        form.addRow("Kind", self.kind)
        form.addRow("Clinical\nsigns", self.signs)
        form.addRow("Place", self._place)
        form.addRow("", self.computed)
        form.addRow("Channels", self.channels)
        form.addRow("Note", self.note)
        bench.annotations.selection_changed.connect(self._show)
        bench.annotations.changed.connect(self._show)
        bench.descriptions.changed.connect(self._show_computed)
        self._show()

    def open_note(self, then: Callable[[], object]) -> None:
        """Another rater's note can be read, and is written in only after a question."""

        def opened() -> bool:
            self._show()
            then()
            return True

        self._bench.marking.consent.ask(self._bench.annotations.selected, opened)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = (
            event if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else None
        )
        if isinstance(watched, OpenChoices):
            if pressed and pressed.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                watched.hand_over()
                self.chosen.emit()
                return True
        elif self.note.isReadOnly() and event.type() == QEvent.Type.MouseButtonRelease:
            self.open_note(self.note.setFocus)
        return False

    def showEvent(self, event: QEvent) -> None:
        self._show_computed()

    def _change(self, what: str, changed: Callable[[Annotation], Annotation]) -> None:
        self._bench.marking.change(f"change {what}", changed)
        self._show()

    def _set(self, what: str, **values: Any) -> None:
        self._change(what, lambda mark: replace(mark, **values))

    def _set_kind(self, kind: str) -> None:
        self._change("kind", classifying.of_kind(kind))
        marks = self._bench.annotations.selected
        if kind and marks and all(mark.is_confirmed_seizure for mark in marks):
            self._bench.messages.hint(f"“{kind}” is a seizure, so it counts as one.")

    def _typed(self) -> None:
        annotations = self._bench.annotations
        if selected := annotations.selected:
            annotations.drafts.write(selected[0], self.note.toPlainText())
            annotations.saving.emit()

    def _show(self) -> None:
        marks = self._bench.annotations.selected
        people = bool(marks) and all(mark.status is not Status.CANDIDATE for mark in marks)
        seizures = people and all(mark.is_confirmed_seizure for mark in marks)
        others = people and not any(mark.is_confirmed_seizure for mark in marks)
        found = people and all(mark.status is Status.CONFIRMED for mark in marks)
        self._form.setRowVisible(self._choice, people)
        self._form.setRowVisible(self._place, found)
        for widget, wanted in (
            (self.type, seizures),
            (self.kind, others),
            (self.signs, seizures),
            (self.channels, found),
            (self.note, len(marks) == 1),
        ):
            self._form.setRowVisible(widget, wanted)
        self.times.setText(self._heading(marks))
        self.times.setToolTip(tooltip(_history(marks[0])) if len(marks) == 1 else "")
        self._show_computed()
        if not marks:
            return
        self._answer.setExclusive(False)
        self.seizure.setChecked(seizures)
        self.no_seizure.setChecked(others)
        self._answer.setExclusive(True)
        self.type.show_words(_shared(marks, type_of) or "")
        self.kind.show_words(_shared(marks, lambda m: "" if m.kind == SEIZURE else m.kind) or "")
        self.region.show_words(_shared(marks, lambda mark: mark.region) or "")
        self.signs.setCurrentIndex(
            self.signs.findText(_shared(marks, lambda m: m.clinical_signs) or "")
        )
        side = _shared(marks, lambda mark: mark.side)
        self.side.setCurrentIndex(-1 if side is None else list(_SIDES.values()).index(side))
        self.channels.show_names(_shared(marks, lambda mark: mark.own_channels) or ())
        self.note.setReadOnly(self._bench.marking.consent.is_needed(marks[0]))
        if self.note.toPlainText() != (note := self._bench.annotations.drafts.note_of(marks[0])):
            with QSignalBlocker(self.note):
                self.note.setPlainText(note)

    def _show_computed(self) -> None:
        """Beside what the reader sets, and never in its place."""
        marks, blind = self._bench.annotations.selected, self._bench.preferences.now.blind
        wanted = len(marks) == 1 and marks[0].is_confirmed_seizure and bool(marks[0].duration_s)
        self._form.setRowVisible(self.computed, wanted and not blind)
        if self.computed.isVisible():
            description = self._bench.descriptions.of(marks[0].span)
            self.computed.setText(f"Computed: {description.place if description else '…'}")

    def _heading(self, marks: list[Annotation]) -> str:
        recording = self._bench.session.recording
        if not (marks and recording):
            return "To mark a seizure, Shift+drag on the traces, or press S and E at its two ends."
        if marks[1:]:
            return f"{counted(len(marks), 'mark')} selected"
        times = dict.fromkeys(
            clock_text(recording, t, 2) for t in (marks[0].start_s, marks[0].end_s)
        )
        return " to ".join(times) + (f", by {marks[0].rater}" if marks[0].rater else "")


def _shared(marks: list[Annotation], value_of: Callable[[Annotation], Any]) -> Any:
    values = set(map(value_of, marks))
    return values.pop() if len(values) == 1 else None


def _history(mark: Annotation) -> str:
    lines = (
        f"{e.time.astimezone():%Y-%m-%d %H:%M}  {e.rater}: {e.action}" for e in mark.history[-12:]
    )
    return "\n".join(lines)
