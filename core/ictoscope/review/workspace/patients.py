"""The workspace's patients, and which recordings are theirs."""

import os
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ictoscope.recording.base import Recording
from ictoscope.review.annotation import new_id
from ictoscope.review.patient_hints import suggested_name
from ictoscope.review.workspace.database import GONE, Database, WorkspaceError
from ictoscope.review.workspace.stays import Stays, is_stay


@dataclass(frozen=True, slots=True)
class Patient:
    id: str  # random, so that it may stand in a path or a log
    name: str


@dataclass(frozen=True, slots=True)
class Suggestion:
    """Whose recording it may be. Only the user can say."""

    name: str
    source: str  # "file name", "header" or "folder"
    patient: Patient | None  # the known patient whom it points to, if there is one


@dataclass(frozen=True, slots=True)
class Entry:
    """A recording, as it was last seen."""

    key: str
    path: Path | None
    patient_id: str | None
    start: datetime | None
    duration_s: float
    recorded_s: float  # without the gaps
    opened: datetime  # in UTC


def entries(database: Database, condition: str = "1", *values: object) -> list[Entry]:
    rows = database.rows(
        "SELECT key, path, patient, start, duration_s, recorded_s, opened FROM recordings"
        f" WHERE {condition} ORDER BY start, path",
        *values,
    )
    return [
        Entry(
            key,
            Path(os.fsdecode(path)) if path else None,
            patient,
            datetime.fromisoformat(start) if start else None,
            duration_s,
            recorded_s,
            datetime.fromisoformat(opened),
        )
        for key, path, patient, start, duration_s, recorded_s, opened in rows
    ]


def entry_of(database: Database, stays: Stays, key: str) -> Entry:
    """A stay's is made from those of its files."""
    members = stays.members(key)
    files = [entry for member in members for entry in entries(database, "key = ?", member.key)]
    if len(files) < len(members):
        raise WorkspaceError(GONE)
    if not is_stay(key):
        return files[0]
    return replace(
        files[0],
        key=key,
        path=None,
        patient_id=stays.patient(stays.keys(key)),
        duration_s=members[-1].offset_s + files[-1].duration_s,
        recorded_s=sum(each.recorded_s for each in files),
    )


class Patients:
    """`Workspace.patients`. No recording is given to a patient but by `assign`."""

    def __init__(self, database: Database, stays: Stays) -> None:
        self._database, self._stays = database, stays

    def all(self) -> list[Patient]:
        return self._where("1 ORDER BY folded")

    def of(self, key: str) -> Patient | None:
        found = self._where("id = ?", self._stays.patient(self._stays.keys(key)))
        return found[0] if found else None

    def named(self, name: str) -> Patient | None:
        found = self._where("folded = ?", _folded(name))
        return found[0] if found else None

    def recordings(self, patient_id: str | None) -> list[Entry]:
        """A patient's recordings in order of time; with None, those that are nobody's yet."""
        return entries(self._database, "patient IS ?", patient_id)

    def suggest(self, recording: Recording) -> Suggestion | None:
        """From the file's name, its header or its folder; never from a header like `X X X X`."""
        if not (suggested := suggested_name(recording)):
            return None
        name, source = suggested
        # Where such recordings went before, which still holds after a renaming.
        earlier = self._where(
            "id IN (SELECT patient FROM recordings WHERE hint = ?) LIMIT 2", ascii(name)
        )
        known = earlier[0] if len(earlier) == 1 else self.named(name)
        return Suggestion(known.name if known else name, source, known)

    def add(self, name: str) -> Patient:
        with self._database.writing() as connection:
            patient = Patient(new_id(), self._free(name))
            connection.execute(
                "INSERT INTO patients (id, name, folded) VALUES (?, ?, ?)",
                (patient.id, patient.name, _folded(name)),
            )
        return patient

    def rename(self, patient_id: str, name: str) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "UPDATE patients SET name = ?, folded = ? WHERE id = ?",
                (self._free(name, patient_id), _folded(name), patient_id),
            )

    def assign(self, key: str, patient_id: str | None) -> None:
        """File a recording, with its annotations, under a patient, or move it to another."""
        with self._database.writing() as connection:
            rows = [(patient_id, each) for each in self._stays.keys(key)]
            connection.executemany("UPDATE recordings SET patient = ? WHERE key = ?", rows)

    def delete(self, patient_id: str) -> list[Path]:
        """Remove all that is stored about a patient, with models, caches and earlier backups.

        Returns the damaged workspaces that were once set aside. They cannot be edited and may
        still hold the patient, so the user should be told. Recordings' own files are not touched.
        """
        with self._database.writing() as connection:
            keys = {entry.key for entry in self.recordings(patient_id)}
            if connection.execute("DELETE FROM patients WHERE id = ?", (patient_id,)).rowcount:
                self._database.purge_later([f"models/{patient_id}", *(f"cache/{k}" for k in keys)])
                self._stays.forget(keys)
        self._database.purge()
        return self._database.backups.set_aside()

    def _where(self, condition: str, *values: object) -> list[Patient]:
        query = f"SELECT id, name FROM patients WHERE {condition}"
        return [Patient(*row) for row in self._database.rows(query, *values)]

    def _free(self, name: str, patient_id: str | None = None) -> str:
        if not name.strip():
            raise WorkspaceError("A patient needs a name or a code.")
        if (other := self.named(name)) and other.id != patient_id:
            raise WorkspaceError("There is already a patient of that name.")
        return " ".join(name.split())


def _folded(name: str) -> str:
    return " ".join(name.casefold().split()).encode(errors="replace").decode()
