"""A patient's models: use one, roll back, export and import."""

from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from ictoscope.detectors.model import SUFFIX
from ictoscope.review.workspace import ModelVersion, Patient
from ictoscope.wording import counted
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label

MODEL_FILES = [("Ictoscope models", [SUFFIX])]


class VersionsDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench, patient: Patient) -> None:
        super().__init__(parent, "Patient’s models", width=640)
        self._bench, self._patient = bench, patient
        self._models = bench.session.filed()[0].models
        self.list = table("Models", {"Model": 170, "Kind": 120, "Made": 120, "By": 80, "From": 90})
        self.use = self.button("Use", self._use)
        self.roll_back = self.button("Roll back", self._roll_back)
        self.roll_back.setToolTip("Go back to the model that was in use before this one")
        self.export = self.button("Export…", self._export)
        self.import_ = self.button("Import…", self._import)
        self.column.addWidget(
            label(f"The model in use detects in every recording of {patient.name}.", wrap=True)
        )
        self.column.addWidget(self.list)
        self.column.addLayout(row_of(self.use, self.roll_back, None, self.export, self.import_))
        self.list.currentItemChanged.connect(
            lambda: self.export.setEnabled(self._chosen() is not None)
        )
        self._fill()

    def _chosen(self) -> ModelVersion | None:
        row = self.list.currentIndex().row()
        return self._versions[row] if 0 <= row < len(self._versions) else None

    def _fill(self) -> None:
        adopted = self._models.adopted(self._patient.id)
        self._versions: list[ModelVersion] = self._models.versions(self._patient.id)[::-1]
        self.list.clear()
        for version in (*self._versions, None):
            cells = ["general model"]
            if version:
                made = f"{version.created.astimezone():%Y-%m-%d %H:%M}"
                learnt = counted(len(version.recordings), "recording") if version.recordings else ""
                cells = [
                    f"patient model {version.number}",
                    version.note,
                    made,
                    version.rater,
                    learnt,
                ]
            item = QTreeWidgetItem(self.list, cells)
            if version == adopted:
                item.setText(0, f"{cells[0]} (in use)")
                self.list.setCurrentItem(item)
        self.roll_back.setEnabled(adopted is not None)

    def _use(self) -> None:
        chosen = self._chosen()
        self._bench.patient.adopt(chosen.number if chosen else None)
        self._fill()

    def _roll_back(self) -> None:
        self._models.roll_back(self._patient.id)
        self._bench.patient.refresh()
        self._fill()

    def _export(self) -> None:
        if version := self._chosen():
            chooser = FileChooser(
                self,
                "Export the model",
                MODEL_FILES,
                None,
                f"patient-model-{version.number}{SUFFIX}",
            )
            self.ask(chooser, lambda: version.export(chooser.path))

    def _import(self) -> None:
        chooser = FileChooser(self, "Import a model", MODEL_FILES, None)

        def add() -> None:
            self._models.import_file(
                self._patient.id, chooser.path, rater=self._bench.annotations.rater
            )
            self._bench.patient.refresh()
            self._fill()

        self.ask(chooser, add)
