"""Importing annotations: the questions, the preview and the edit. A worker reads the file."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from ictoscope.exchange.annotations import AmbiguityError, Imported, Plan, Reading
from ictoscope.exchange.label_sources import note_seizure_free
from ictoscope.wording import listed
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.ambiguous_file import EitherDialog
from ictoscope_app.dialogs.import_preview import ImportDialog
from ictoscope_app.jobs.importing import Planned, described, read_and_plan
from ictoscope_app.jobs.worker import Worker


class Importer(QObject):
    def __init__(self, menus: Menus) -> None:
        super().__init__(menus)
        self._menus, self._bench = menus, menus.bench
        bench = menus.bench
        self._reader = Worker(bench, "import")
        self._preview: ImportDialog | None = None
        self._reading = Reading()  # with the answers that the preview shows
        self._reader.failed.connect(self._failed)
        bench.session.leaving.connect(self._abandon)

    def begin(self, path: Path) -> None:
        self._read(path, Reading())

    def _read(self, path: Path, reading: Reading) -> None:
        if recording := self._bench.session.recording:
            known = self._bench.annotations.everyones
            task = partial(read_and_plan, path, recording, reading, known)
            self._reader.submit(lambda _: task(), partial(self._take, path, reading))

    def _take(self, path: Path, reading: Reading, result: Planned | AmbiguityError) -> None:
        if isinstance(result, AmbiguityError):
            self._ask(path, reading, result)
            return
        self._reading = reading
        if self._preview:
            self._preview.present(*result)
        elif recording := self._bench.session.recording:
            dialog = self._preview = ImportDialog(self._menus.window, path.name, recording, *result)
            dialog.answered.connect(
                lambda: self._read(path, replace(self._reading, labels=dialog.meanings))
            )
            dialog.finished.connect(self._closed)
            self._menus.show(dialog, lambda: self._import(path, dialog.imported, dialog.plan))

    def _ask(self, path: Path, reading: Reading, question: AmbiguityError) -> None:
        parent = self._preview or self._menus.window
        dialog = EitherDialog(parent, question.question, question.choices)

        def again() -> None:
            answer: dict[str, Any] = {question.option: dialog.value}
            self._read(path, replace(reading, **answer))

        if self._preview:
            dialog.rejected.connect(partial(self._failed, question.question))
        self._menus.show(dialog, again)

    def _failed(self, fault: str) -> None:
        (self._preview.complain if self._preview else self._bench.messages.problem)(fault)

    def _closed(self) -> None:
        self._preview = None
        self._reader.cancel()

    def _abandon(self) -> None:
        self._reader.cancel()
        if self._preview:
            self._preview.reject()

    def _import(self, path: Path, imported: Imported, plan: Plan) -> None:
        messages = self._bench.messages

        def announce() -> None:
            with messages.reporting():
                note_seizure_free(*self._bench.session.filed(), imported, self._reading.rater)
            done = f"Imported {described(plan.added)} from {path.name}."
            if not plan.added:
                free = "says that there is no seizure" if imported.seizure_free else ""
                done = f"{path.name} {free or 'adds nothing new'}."
            messages.tell(" ".join([done, *_unexplained(imported)]))

        self._bench.annotations.edit("import", plan.changes, announce)


def _unexplained(imported: Imported) -> list[str]:
    names = list(dict.fromkeys(label.quoted for label in imported.unsure_labels))
    return [f"Not understood, and not counted as seizures: {listed(names, 4)}."] if names else []
