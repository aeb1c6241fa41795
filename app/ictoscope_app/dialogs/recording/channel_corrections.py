"""Correcting what a channel is, and which electrode it records."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QLineEdit,
    QTreeWidgetItem,
    QWidget,
)

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.electrodes import Kind, is_scalp, pair_name
from ictoscope.recording.identification.bids import says_intracranial
from ictoscope.recording.identification.corrections import Correction, Corrections
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.sides import doubt_about_sides
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import set_bold, table
from ictoscope_app.views.widgets.plain_text import label

_KINDS = {
    "Scalp EEG": Correction(Kind.EEG),
    "Depth or subdural": Correction(Kind.EEG, contact=True),
    "ECG": Correction(Kind.ECG),
    "EOG": Correction(Kind.EOG),
    "EMG": Correction(Kind.EMG),
    "Other": Correction(Kind.OTHER),
}
_TITLES = {correction: title for title, correction in _KINDS.items()}
_BASES = {
    Basis.LABEL: "its label",
    Basis.FILE: "the file",
    Basis.READER: "your correction",
    Basis.GUESS: "a guess",
}


class CorrectionsDialog(Dialog):
    """The list shows what the channels will be. Nothing is stored before Apply."""

    def __init__(
        self, parent: QWidget, bench: Workbench, recording: Recording, first: int | None = None
    ) -> None:
        super().__init__(parent, "Kinds and electrodes", "Apply", width=620)
        self._bench, self._recording = bench, recording
        self._corrections = dict(recording.corrections.channels)
        self._channels: Sequence[Channel] = recording.channels
        self._places = [i for i, c in enumerate(self._channels) if c.kind is not Kind.SPACER]

        columns = {"Label in the file": 170, "Kind": 150, "Electrode": 110, "Known from": 120}
        self.list = table("Channels", columns)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setMinimumHeight(340)
        self._items = [QTreeWidgetItem(self.list) for _ in self._places]
        self.kind = QComboBox()
        self.kind.addItems(list(_KINDS))
        self.electrode = QLineEdit(placeholderText="T1, or F7-T7")
        self.undo = self.button("Take back", self._take_back)
        self.scope = QComboBox()
        self.scope.addItems(["every file with exactly these labels", "this recording only"])
        # Files that do name their electrodes have the same labels as one whose names are guessed.
        doubt = doubt_about_sides(recording)
        self._uncorrected = recording.corrections == Corrections()
        self.scope.setCurrentIndex(
            bool(doubt) if self._uncorrected else recording.corrections.only_here
        )
        self.kind.setAccessibleName("Kind")
        self.electrode.setAccessibleName("Electrode")
        self.scope.setAccessibleName("Apply to")

        if doubt:
            self.column.addWidget(label(f"⚠ {doubt}", wrap=True, bold=True))
        self.column.addWidget(self.list, 1)
        editors = label("Kind"), self.kind, label("Electrode"), self.electrode, self.undo
        self.column.addLayout(row_of(*editors))
        self.column.addLayout(row_of(label("Apply to"), self.scope, None))
        hint = (
            "Other patients’ files may have the same labels, so correct a misplaced electrode in"
            " this recording only. The file itself is never changed. Retrain a patient’s model"
            " that learnt from swapped electrodes."
        )
        self.column.addWidget(label(hint, wrap=True, faint=True))

        self.list.itemSelectionChanged.connect(self._show_selected)
        self.kind.activated.connect(lambda _: self.attempt(self._take_edit))
        self.electrode.textEdited.connect(lambda _: self._typed())
        self._show_list()
        if self._items:
            row = self._places.index(first) if first in self._places else 0
            self.list.setCurrentItem(self._items[row])

    def check(self) -> None:
        if self.electrode.isModified():
            self._take_edit()
        for index, correction in self._corrections.items():
            own = self._channels[index]
            twins = (c for c in self._channels if c is not own and c.electrodes == own.electrodes)
            if correction.electrode and (twin := next(twins, None)) and twin.contact == own.contact:
                raise IctoscopeError(
                    f"{own.label} and {twin.label} would both be {correction.electrode}. Correct"
                    " the other one too."
                )
        if self._uncorrected and not self._corrections:
            return
        corrections = Corrections(self._corrections, only_here=bool(self.scope.currentIndex()))
        if corrections != self._recording.corrections:
            self._bench.session.correct(self._recording, corrections, self._bench.viewport.start_s)

    @property
    def _selected(self) -> list[int]:
        rows = zip(self._places, self._items, strict=True)
        return [index for index, item in rows if item.isSelected()]

    def _typed(self) -> None:
        """Half of a name is no error yet; Apply says so if it stays."""
        with suppress(IctoscopeError):
            self._take_edit()

    def _take_edit(self) -> None:
        chosen, selected = _KINDS[self.kind.currentText()], self._selected
        typed = self.electrode.text().strip().replace("–", "-")
        if chosen.kind is Kind.EEG and self.electrode.isModified():
            self._corrections[selected[0]] = replace(chosen, electrode=typed)
        else:
            for index in selected:
                earlier = self._corrections.get(index, chosen)
                kept = earlier.electrode if chosen.kind is Kind.EEG else ""
                self._corrections[index] = replace(chosen, electrode=kept)
        self._show_list()
        if not self.electrode.hasFocus():
            self._show_selected()
        self.undo.setEnabled(bool(selected))

    def _take_back(self) -> None:
        for index in self._selected:
            self._corrections.pop(index, None)
        self._show_list()
        self._show_selected()

    def _show_list(self) -> None:
        stored, deep = self._recording.channels, says_intracranial(self._recording.path)
        self._channels = identify(stored, self._corrections, intracranial=deep)
        for index, item in zip(self._places, self._items, strict=True):
            channel = self._channels[index]
            kind = _kind_of(channel)
            if channel.electrodes and not (channel.contact or is_scalp(channel.electrodes[0])):
                kind = "EEG"
            cells = channel.label, kind, self._electrode_of(index), _BASES[channel.basis]
            for column, cell in enumerate(cells):
                item.setText(column, cell)
                set_bold(item, channel.basis is Basis.READER, column)

    def _show_selected(self) -> None:
        selected = self._selected
        kinds = {_kind_of(self._channels[index]) for index in selected}
        self.kind.setEnabled(bool(selected))
        self.kind.setCurrentIndex(self.kind.findText(kinds.pop()) if len(kinds) == 1 else -1)
        one = len(selected) == 1 and self._channels[selected[0]].kind is Kind.EEG
        self.electrode.setEnabled(one)
        self.electrode.setText(self._electrode_of(selected[0]) if one else "")
        self.undo.setEnabled(any(index in self._corrections for index in selected))

    def _electrode_of(self, index: int) -> str:
        channel = self._channels[index]
        name = pair_name(channel.electrodes) if channel.electrodes else ""
        return name if channel.contact else as_the_file_spells(name, self._channels)


def _kind_of(channel: Channel) -> str:
    return _TITLES[Correction(channel.kind, contact=channel.contact)]
