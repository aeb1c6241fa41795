"""What an import will do, and a place to say what the file's labels mean."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ictoscope.exchange.annotations import MEANINGS, Imported, Label, Plan, label_key, tally
from ictoscope.exchange.annotations.contract import EVERY_OTHER
from ictoscope.exchange.annotations.descriptions import in_words
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import moment_text
from ictoscope.review.annotation import SEIZURE
from ictoscope.wording import counted, duration, listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.choices import Choices
from ictoscope_app.views.widgets.lists import set_bold, table
from ictoscope_app.views.widgets.plain_text import label, text_box, tooltip

_MOST_LABELS, _MOST_SEIZURES = 100, 500  # rows; a day's free text may have thousands of labels
_ROW_PX = 28


class ImportDialog(Dialog):
    """Each answer has the file read again, so that what is shown is what will be imported."""

    answered = Signal()

    def __init__(
        self, parent: QWidget, name: str, recording: Recording, imported: Imported, plan: Plan
    ) -> None:
        super().__init__(parent, f"Import {name}", "Import", width=700)
        self._recording = recording
        self.summary = label(wrap=True, bold=True)
        self.advice = label(wrap=True)
        self.choices: dict[str, Choices] = {}
        self.labels = _list("Labels", {"Label in the file": 0, "Rows": 60, "Import as": 270}, 0)
        self.seizures = _list(
            "Seizures to add", {"Start": 120, "Length": 100, "Type": 230, "Channels": 0}, 3
        )
        self.notes = text_box("Notes about the file", lines=4)
        self._seizures_title = label("Seizures to add", bold=True)
        self._notes_title = label("Notes about the file", bold=True)
        for widget in (
            self.summary, self.advice, self.labels, self._seizures_title, self.seizures,
            self._notes_title, self.notes,
        ):  # fmt: skip
            self.column.addWidget(widget)
        self._list_labels(imported.labels)
        self.present(imported, plan)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        unclear = self.imported.unsure_labels
        (next(iter(self.choices.values())) if unclear else self.go).setFocus()

    @property
    def meanings(self) -> dict[str, str]:
        return {key: box.currentData() for key, box in self.choices.items() if box.currentData()}

    def present(self, imported: Imported, plan: Plan) -> None:
        self.imported, self.plan = imported, plan
        self.complain("")
        self.go.setEnabled(True)
        self.summary.setText(_summary(imported, plan))
        self.advice.setText(_advice(imported))
        self.advice.setVisible(bool(imported.labels))
        self.notes.setPlainText("\n".join(imported.warnings))
        for widget in (self._notes_title, self.notes):
            widget.setVisible(bool(imported.warnings))
        self._list_seizures(plan)

    def _list_labels(self, labels: Sequence[Label]) -> None:
        alike: dict[str, list[Label]] = defaultdict(list)
        for each in labels:
            alike[label_key(each.text)].append(each)
        for key, (first, *rest) in list(alike.items())[:_MOST_LABELS]:
            self._add_label(key, first.text, sum(each.count for each in (first, *rest)), first)
        hidden = [each for same in list(alike.values())[_MOST_LABELS:] for each in same]
        if unknown := [each for each in hidden if each.is_unknown]:
            rows = sum(each.count for each in unknown)
            self._add_label(EVERY_OTHER, "Every other label that is not known", rows, unknown[0])
        self.labels.setVisible(bool(labels))
        self.labels.setMinimumHeight(_ROW_PX * (min(len(self.choices), 6) + 1) + 4)

    def _add_label(self, key: str, text: str, rows: int, found: Label) -> None:
        item = QTreeWidgetItem(self.labels, [text[:200], f"{rows:,}", ""])
        item.setToolTip(0, tooltip(text[:1000]))
        box = self.choices[key] = Choices(f"Import {text[:60]} as", ())
        box.setFixedHeight(_ROW_PX - 2)
        box.addItem(as_read := found.fate[:1].upper() + found.fate[1:], "")
        box.insertSeparator(1)
        for meaning, words in MEANINGS.items():
            if words != as_read:
                box.addItem(words, meaning)
        box.setMaxVisibleItems(box.count())
        box.currentIndexChanged.connect(self._answer)
        self.labels.setItemWidget(item, 2, box)
        set_bold(item, found.is_unsure)

    def _answer(self) -> None:
        self.go.setEnabled(False)
        self.answered.emit()

    def _list_seizures(self, plan: Plan) -> None:
        seizures = [mark for mark in plan.added if mark.kind == SEIZURE]
        self.seizures.clear()
        for mark in seizures[:_MOST_SEIZURES]:
            length = duration(mark.duration_s) if mark.duration_s else "no end"
            what = in_words(mark)
            cells = [moment_text(self._recording, mark.start_s), length, what[0].upper() + what[1:]]
            item = QTreeWidgetItem(self.seizures, [*cells, listed(mark.channels)])
            item.setToolTip(2, tooltip(mark.note[:1000]))
        some = f" (the first {_MOST_SEIZURES})" if len(seizures) > _MOST_SEIZURES else ""
        self._seizures_title.setText(f"Seizures to add{some}" if seizures else "No seizure to add")
        self.seizures.setVisible(bool(seizures))


def _list(name: str, columns: Mapping[str, int], widest: int) -> QTreeWidget:
    widget = table(name, columns)
    widget.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
    widget.setTextElideMode(Qt.TextElideMode.ElideRight)
    widget.setSizeAdjustPolicy(QTreeWidget.SizeAdjustPolicy.AdjustToContentsOnFirstShow)
    widget.setMaximumHeight(230)
    widget.header().setStretchLastSection(False)
    widget.header().setSectionResizeMode(widest, QHeaderView.ResizeMode.Stretch)
    return widget


def _summary(imported: Imported, plan: Plan) -> str:
    added = tally(plan.added)
    if plan.added and all(mark.kind != SEIZURE for mark in plan.added):
        added = f"{counted(len(plan.added), 'mark')}, and no seizure"
    sentences = [f"This adds {added}."]
    if plan.replaced:
        sentences.append(f"It replaces {tally(plan.replaced)} from an earlier import of this file.")
    if plan.known:
        verb = "is" if plan.known == 1 else "are"
        sentences.append(f"{counted(plan.known, 'mark')} {verb} there already.")
    if imported.seizure_free:
        sentences.append("The recording will count as seizure-free.")
    return " ".join(sentences)


def _advice(imported: Imported) -> str:
    if not (unsure := {label_key(each.text) for each in imported.unsure_labels}):
        return "Check how each label is read, and change any that is wrong."
    one = len(unsure) == 1
    advice = (
        f"{counted(len(unsure), 'label')} in bold {'is' if one else 'are'} unclear, and will not"
        f" count as {'a seizure' if one else 'seizures'} unless you say so under Import as."
    )
    if imported.has_background and not imported.seizures_named:
        advice += " Until each has a meaning, the recording does not count as seizure-free."
    return advice
