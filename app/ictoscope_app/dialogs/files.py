"""Choosing a file to open or to write, or a folder."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from ictoscope.files.names import safe_name
from ictoscope.files.sharing import is_folder_at_hand

Kinds = Sequence[tuple[str, Sequence[str]]]  # each a title, and its suffixes


class FileChooser(QFileDialog):
    """With `save_as`, it proposes that name, adds a missing suffix, and asks before replacing."""

    def __init__(
        self, parent: QWidget, title: str, kinds: Kinds, folder: Path | None, save_as: str = ""
    ) -> None:
        start = folder if folder and is_folder_at_hand(folder) else Path.home()
        super().__init__(parent, title, str(start))
        self._suffixes = {
            f"{name} ({' '.join(_patterns(suffixes, any_case=not save_as))})": suffixes[0]
            for name, suffixes in kinds
        }
        self.setNameFilters([*self._suffixes, *([] if save_as else ["All files (*)"])])
        if save_as:
            self.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            name, (kind, suffix) = safe_name(save_as), next(iter(self._suffixes.items()))
            if "." in name and not name.endswith(suffix):
                name += suffix  # Qt adds none to a name with a dot, such as "Lee 17.03_report"
            self.selectFile(name)
            self._use_suffix(kind)
            self.filterSelected.connect(self._use_suffix)
        else:
            self.setFileMode(QFileDialog.FileMode.ExistingFile)

    @property
    def path(self) -> Path:
        return Path(self.selectedFiles()[0])

    def _use_suffix(self, kind: str) -> None:
        self.setDefaultSuffix(self._suffixes[kind].lstrip("."))


class FolderChooser(FileChooser):
    def __init__(self, parent: QWidget, title: str, folder: Path | None) -> None:
        super().__init__(parent, title, [], folder)
        self.setFileMode(QFileDialog.FileMode.Directory)


def _patterns(suffixes: Sequence[str], *, any_case: bool) -> list[str]:
    return [
        f"*{s}"
        for suffix in suffixes
        for s in ((suffix, suffix.upper()) if any_case else (suffix,))
    ]
