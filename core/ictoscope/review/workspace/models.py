"""Each patient's models: numbered versions, of which one may be in use."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from ictoscope.detectors.model import SUFFIX, Model, load_model
from ictoscope.review.annotation import new_id
from ictoscope.review.workspace.database import Database, WorkspaceError


@dataclass(frozen=True, slots=True)
class ModelVersion:
    patient_id: str
    number: int  # from 1
    path: Path
    created: datetime  # in UTC
    rater: str
    detector: str
    note: str
    recordings: tuple[str, ...]  # the keys of those that it was trained on

    def load(self) -> Model:
        """The model, named by its version and never by its patient."""
        return replace(load_model(self.path), name=f"patient model {self.number}")

    def export(self, path: Path) -> None:
        self.load().save(path)


class PatientModels:
    """`Workspace.models`. A version is never changed, and goes only with its patient."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def versions(self, patient_id: str) -> list[ModelVersion]:
        rows = self._database.rows(
            "SELECT version, file, created, rater, detector, note, recordings FROM models"
            " WHERE patient = ? ORDER BY version",
            patient_id,
        )
        return [
            ModelVersion(
                patient_id,
                number,
                self._folder(patient_id) / file,
                datetime.fromisoformat(created),
                rater,
                detector,
                note,
                tuple(json.loads(keys)),
            )
            for number, file, created, rater, detector, note, keys in rows
        ]

    def adopted(self, patient_id: str) -> ModelVersion | None:
        """The version to offer for this patient's recordings; None means the general model."""
        number = self._database.value(
            "SELECT version FROM adoptions WHERE patient = ? ORDER BY turn DESC", patient_id
        )
        return next((each for each in self.versions(patient_id) if each.number == number), None)

    def add(
        self,
        patient_id: str,
        model: Model,
        *,
        rater: str = "",
        note: str = "",
        recordings: Sequence[str] = (),
    ) -> ModelVersion:
        """Keep a model as the patient's next version, without adopting it."""
        last = "SELECT last_version FROM patients WHERE id = ?"
        if self._database.value(last, patient_id) is None:
            raise WorkspaceError("That patient is no longer in the workspace.")
        path = self._folder(patient_id) / f"{new_id()}{SUFFIX}"
        model.save(path)
        try:
            with self._database.writing() as connection:
                number = (self._database.value(last, patient_id) or 0) + 1
                facts = (datetime.now(UTC).isoformat(), rater, model.detector.name, note)
                connection.execute(
                    "INSERT INTO models VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    (patient_id, number, path.name, *facts, json.dumps(list(recordings))),
                )
                connection.execute(
                    "UPDATE patients SET last_version = ? WHERE id = ?", (number, patient_id)
                )
                return self.versions(patient_id)[-1]
        except WorkspaceError:
            path.unlink(missing_ok=True)
            raise

    def import_file(self, patient_id: str, path: Path, *, rater: str = "") -> ModelVersion:
        """Add a model file as the next version. Raises `ModelError` if it is not sound."""
        return self.add(patient_id, load_model(path), rater=rater, note="Imported")

    def adopt(self, patient_id: str, number: int | None) -> None:
        """Put a version in use or, with None, the general model."""
        with self._database.writing() as connection:
            if number not in (None, *(each.number for each in self.versions(patient_id))):
                raise WorkspaceError(f"This patient has no model version {number}.")
            current = self.adopted(patient_id)
            if number != (current and current.number):
                connection.execute(
                    "INSERT INTO adoptions (patient, version) VALUES (?, ?)", (patient_id, number)
                )

    def roll_back(self, patient_id: str) -> ModelVersion | None:
        """Go back to what was in use before the last adoption, and return that."""
        self._database.write(
            "DELETE FROM adoptions"
            " WHERE turn = (SELECT max(turn) FROM adoptions WHERE patient = ?)",
            patient_id,
        )
        return self.adopted(patient_id)

    def _folder(self, patient_id: str) -> Path:
        return self._database.folder / "models" / patient_id
