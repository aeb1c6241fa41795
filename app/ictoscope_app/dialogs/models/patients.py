"""The workspace's patients, with their recordings, progress and models."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from ictoscope.review.workspace import Entry, Patient, ReviewProgress, Workspace
from ictoscope.wording import counted, duration, listed
from ictoscope_app.dialogs.base import Dialog, Question
from ictoscope_app.dialogs.name import NameDialog
from ictoscope_app.state import recent
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import set_bold, table
from ictoscope_app.views.widgets.plain_text import tooltip

_COLUMNS = {
    "Patient or recording": 250,
    "Start": 125,
    "Length": 90,
    "Seizures": 65,
    "Looked at": 75,
    "Model": 130,
}


@dataclass(frozen=True, slots=True)
class _Folder:
    patient: Patient | None
    models: str
    recordings: list[tuple[Entry, ReviewProgress]]


class PatientsDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        super().__init__(parent, "Patients", width=820)
        self._bench, self._store, self._worker = bench, bench.session.store, bench.patient.clerk
        self._things: dict[QTreeWidgetItem, Patient | Entry] = {}
        self.tree = table("Patients and their recordings", _COLUMNS)
        self.tree.setRootIsDecorated(True)
        self.tree.setMinimumHeight(380)
        self.open_it = self.button("Open", self._open)
        self.move_it = self.button("Move to patient…", self._move)
        self.rename = self.button("Rename…", self._rename)
        self.delete = self.button("Delete…", self._delete)
        self.column.addWidget(self.tree)
        self.column.addLayout(row_of(self.open_it, self.move_it, self.rename, None, self.delete))
        self.tree.currentItemChanged.connect(self._enable)
        self.tree.itemDoubleClicked.connect(self._open)
        self._worker.failed.connect(self.complain)
        self.finished.connect(self._worker.cancel)
        bench.reading.save()
        self._reload()

    def _chosen(self) -> Patient | Entry | None:
        item = self.tree.currentItem()
        return self._things.get(item) if item else None

    def _enable(self) -> None:
        chosen = self._chosen()
        self.open_it.setEnabled(isinstance(chosen, Entry))
        self.move_it.setEnabled(isinstance(chosen, Entry))
        self.rename.setEnabled(isinstance(chosen, Patient))
        self.delete.setEnabled(chosen is not None)

    def _reload(self, first: Callable[[Workspace], list[Path]] = lambda _: []) -> None:
        """List the workspace, after a deletion perhaps. Both can take seconds."""
        store = self._store
        self.tree.clear()
        self._things = {}
        self._enable()
        self._worker.submit(lambda _: (first(store.get()), _folders(store.get())), self._fill)

    def _fill(self, result: tuple[list[Path], list[_Folder]]) -> None:
        set_aside, folders = result
        for folder in folders:
            seizures = str(sum(done.seizures for _, done in folder.recordings))
            length = duration(sum(entry.recorded_s for entry, _ in folder.recordings))
            name = folder.patient.name if folder.patient else "No patient set"
            top = QTreeWidgetItem(self.tree, [name, "", length, seizures, "", folder.models])
            set_bold(top, folder.patient is not None)
            if folder.patient:
                self._things[top] = folder.patient
            for entry, done in folder.recordings:
                item = QTreeWidgetItem(top, _cells(entry, done))
                item.setToolTip(0, tooltip(str(entry.path or "")))
                self._things[item] = entry
        self.tree.expandAll()
        if set_aside:
            names = listed([str(path) for path in set_aside], 2)
            self.complain(
                f"A damaged workspace that was set aside may still hold this data: {names}."
            )
        self._bench.patient.refresh()

    def _open(self) -> None:
        if isinstance(entry := self._chosen(), Entry) and entry.path:
            self._bench.session.open(entry.path)
            self.reject()

    def _move(self) -> None:
        patients = self._store.get().patients
        if isinstance(entry := self._chosen(), Entry):
            key = entry.key
            dialog = NameDialog(
                self,
                "Move to patient",
                "The recording takes its marks with it. Models trained on it stay where they are.",
                lambda name: patients.assign(key, (patients.named(name) or patients.add(name)).id),
                known=[each.name for each in patients.all()],
            )
            self.ask(dialog, self._reload)

    def _rename(self) -> None:
        if isinstance(patient := self._chosen(), Patient):
            rename = partial(self._store.get().patients.rename, patient.id)
            self.ask(
                NameDialog(
                    self, "Rename", "The patient’s name or code.", rename, name=patient.name
                ),
                self._reload,
            )

    def _delete(self) -> None:
        chosen, workspace = self._chosen(), self._store.get()
        if isinstance(chosen, Patient):
            keys = [entry.key for entry in workspace.patients.recordings(chosen.id)]
            what = f"{chosen.name}: the marks of {counted(len(keys), 'recording')}, the models"
        elif chosen:
            keys, what = [chosen.key], "this recording: its marks"
        else:
            return

        def delete() -> None:
            if {*keys} & {*workspace.file_keys(self._bench.session.key or "")}:
                self._bench.session.close()
            paths = [path for key in keys if (path := workspace.entry(key).path)]
            preferences = self._bench.preferences
            preferences.change(recent=recent.without(preferences.now.recent, paths))
            self._reload(
                lambda w: (
                    w.patients.delete(chosen.id)
                    if isinstance(chosen, Patient)
                    else w.forget(chosen.key)
                )
            )

        words = (
            f"Delete all that is stored about {what}, what was cached, and the earlier backups?"
            " This cannot be undone. The EEG files themselves are not touched."
        )
        self.ask(Question(self, "Delete", words, "Delete for good"), delete)


def _folders(workspace: Workspace) -> list[_Folder]:
    folders = []
    for patient in (*workspace.patients.all(), None):
        entries = workspace.patients.recordings(patient.id if patient else None)
        models = ""
        if patient and (versions := workspace.models.versions(patient.id)):
            adopted = workspace.models.adopted(patient.id)
            models = f"{adopted.number if adopted else 'general'} in use, of {len(versions)}"
        if patient or entries:
            folders.append(
                _Folder(patient, models, [(e, workspace.progress(e.key)) for e in entries])
            )
    return folders


def _cells(entry: Entry, done: ReviewProgress) -> list[str]:
    return [
        entry.path.name if entry.path else "Unnamed",
        f"{entry.start:%Y-%m-%d %H:%M}" if entry.start else "unknown",
        duration(entry.recorded_s),
        str(done.seizures),
        f"{100 * done.seen_share:.0f} %",
    ]
