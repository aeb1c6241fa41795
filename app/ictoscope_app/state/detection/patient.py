"""Whose recording is open, and the models on offer for it."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ictoscope.detectors.model import load_model, shipped_models
from ictoscope.review.workspace import ModelVersion, Patient
from ictoscope_app.jobs.detection import title_of
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.detection.detections import Choice, Detections
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.session import Session


class PatientState(QObject):
    changed = Signal()

    def __init__(
        self, parent: QObject, session: Session, detections: Detections, messages: Messages
    ) -> None:
        super().__init__(parent)
        self._session, self._detections, self._messages = session, detections, messages
        # The dialogs that use these show their failures.
        self.trainer, self.clerk = Worker(self, "training"), Worker(self, "patients")
        self.patient: Patient | None = None
        self.versions: list[ModelVersion] = []
        self._adopted: ModelVersion | None = None
        self.general = Choice.shipped()  # for a recording whose patient has no model
        self._files: list[Choice] = []
        session.replaced.connect(self._recording_replaced)

    @property
    def choices(self) -> list[Choice]:
        own = [_choice(version) for version in reversed(self.versions)]
        return [*own, *map(Choice.shipped, shipped_models()), *self._files]

    def use(self, choice: Choice) -> None:
        """Detect with this model for now. Only `adopt` makes it the patient's."""
        if choice.version is None:
            self.general = choice
        self._detections.choose(choice)

    def use_file(self, path: Path) -> None:
        choice = Choice(path.name, partial(load_model, path), owner=str(path))
        self._files = [*(each for each in self._files if each != choice), choice]
        self.changed.emit()
        self._detections.choose(choice)

    def file_under(self, name: str) -> None:
        """Give the open recording to the patient of this name, who is added if need be."""
        workspace, key = self._session.filed()
        patient = workspace.patients.named(name) or workspace.patients.add(name)
        workspace.patients.assign(key, patient.id)
        self.refresh()

    def adopt(self, number: int | None) -> None:
        if self.patient:
            self._session.filed()[0].models.adopt(self.patient.id, number)
            self.refresh()

    def refresh(self, *, restart: bool = False) -> None:
        """Read the workspace again, and change model if the patient's adopted one has changed."""
        before, self.patient, self.versions = self._adopted, None, []
        self._adopted = None
        with self._messages.reporting():
            if self._session.key:
                workspace, key = self._session.filed()
                self.patient = workspace.patients.of(key)
                if self.patient:
                    self.versions = workspace.models.versions(self.patient.id)
                    self._adopted = workspace.models.adopted(self.patient.id)
        self.changed.emit()
        moved = self._detections.choice not in self.choices
        if restart or moved or self._adopted != before:
            self._detections.choose(_choice(self._adopted) if self._adopted else self.general)

    def _recording_replaced(self) -> None:
        self.refresh(restart=True)
        recording = self._session.recording
        if recording and self._session.key and not self.patient:
            suggestion = self._session.filed()[0].patients.suggest(recording)
            if suggestion and suggestion.patient:
                self._messages.tell(
                    f"Going by its {suggestion.source}, this may be a recording of"
                    f" {suggestion.name}. If so, that patient’s own model can be used.",
                    offer=("Yes, it is", partial(self.file_under, suggestion.name)),
                )


def _choice(version: ModelVersion) -> Choice:
    return Choice(title_of(version), version.load, version.number, version.patient_id)
