"""The montages on offer: the standard ones, and the user's own."""

import secrets
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause
from ictoscope.home import home_folder
from ictoscope.recording.channel import unique
from ictoscope.recording.montages.montage import (
    AS_RECORDED,
    Montage,
    load_montage,
    save_montage,
    standard_montages,
)


class Montages(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._folder = home_folder() / "montages"
        self._own: dict[str, tuple[Montage, Path]] = {}
        self.problems: list[str] = []
        *self._standard, laplacian = standard_montages()
        self.standard_names = [*(each.name for each in self._standard), AS_RECORDED]
        for path in sorted(self._folder.glob("[!.]*.json")):
            try:
                montage = load_montage(path)
                self._check_name(montage.name)
                self._own[montage.name] = montage, path
            except IctoscopeError as error:
                self.problems.append(str(error))
        # Earlier versions had no Laplacian, so a user's montage may have its name, and keeps it.
        self.laplacian = replace(laplacian, name=unique(laplacian.name, {*self._own}))
        self._standard.append(self.laplacian)
        self.standard_names.append(self.laplacian.name)

    @property
    def names(self) -> list[str]:
        return [*self.standard_names, *sorted(self._own)]

    def get(self, name: str) -> Montage | None:
        """None stands for the file's own order."""
        own = (montage for montage, _ in self._own.values())
        return next((each for each in (*self._standard, *own) if each.name == name), None)

    def is_own(self, name: str) -> bool:
        return name in self._own

    def save(self, montage: Montage, replacing: str | None = None) -> None:
        if montage.name != replacing:
            self._check_name(montage.name)
        # The name may hold anything, so it stays out of the file's name.
        path = (
            self._own[replacing][1] if replacing else self._folder / f"{secrets.token_hex(6)}.json"
        )
        save_montage(montage, path)
        self._own.pop(replacing or "", None)
        self._own[montage.name] = montage, path
        self.changed.emit()

    def delete(self, name: str) -> None:
        try:
            self._own[name][1].unlink(missing_ok=True)
        except OSError as error:
            raise IctoscopeError(f"The montage cannot be deleted: {cause(error)}.") from error
        del self._own[name]
        self.changed.emit()

    def _check_name(self, name: str) -> None:
        if name in self.names:
            raise IctoscopeError(f"There is already a montage named “{name}”.")
