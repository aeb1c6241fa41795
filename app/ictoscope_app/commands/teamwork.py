"""The Annotate menu's commands for several raters. What reads and writes files loads when used."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from ictoscope.errors import IctoscopeError
from ictoscope.wording import counted
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.dialogs.team.agreement import show_agreement
from ictoscope_app.dialogs.team.folder import with_folder
from ictoscope_app.dialogs.team.label_set import LabelSetDialog
from ictoscope_app.dialogs.team.namesake import NamesakeDialog
from ictoscope_app.jobs.folder import Place, merge_file, share_marks
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Message

if TYPE_CHECKING:
    from ictoscope.exchange.team.merging import NamesakeError, Outcome

_FILES = [("Shared marks", [".ictomarks"])]
_BLIND = Message("That would show you other raters’ findings. First turn off Review > Blind mode.")
_MOST_WARNINGS = 6


class Teamwork(QObject):
    def __init__(self, menu: QMenu, menus: Menus) -> None:
        super().__init__(menus)
        self._menus, self._bench = menus, menus.bench
        self._carrier, self._exporter = Worker(self._bench, "share"), Worker(self._bench, "set")
        self._carrier.failed.connect(self._bench.messages.problem)
        self._carrier.progressed.connect(self._progressed)
        for name, text, run, key in (
            ("share", "&Share marks as a file…", self._share, ()),
            ("merge_marks", "&Merge shared marks…", self._merge, ()),
            ("folder_agreement", "&Agreement in the folder…", self._compare, "Ctrl+Shift+A"),
            ("label_set", "&Export a labelled set…", self._export, ()),
        ):
            begin = partial(self._begin, run, shows_others=name != "share")
            menus.add(menu, name, text, begin, key, always=True)

    def _begin(self, run: Callable[[Place], object], *, shows_others: bool) -> None:
        messages = self._bench.messages
        messages.withdraw(_BLIND)
        if shows_others and self._bench.preferences.now.blind:
            messages.renew(None, _BLIND)
        elif self._carrier.busy:
            messages.hint("Marks are still being shared or merged; try again in a moment.")
        else:
            with_folder(self._menus.window, self._bench, run)

    def _progressed(self, percent: int) -> None:
        self._bench.messages.hint(f"Going through the folder: {percent} %")

    def _compare(self, place: Place) -> None:
        show_agreement(self._menus.window, self._bench, place)

    def _export(self, place: Place) -> None:
        self._menus.show(LabelSetDialog(self._menus.window, self._bench, place, self._exporter))

    def _share(self, place: Place) -> None:
        bench, rater = self._bench, self._bench.annotations.rater
        name = re.sub(r"\W+", "-", f"marks {rater}")
        chooser = FileChooser(self._menus.window, "Share marks", _FILES, place.folder, name)

        def tell(words: str) -> None:
            bench.messages.hint("")
            bench.messages.renew(None, Message(words))

        def write() -> None:
            store, path = bench.session.store, chooser.path
            only = rater if bench.preferences.now.blind else None
            self._carrier.submit(lambda job: share_marks(job, store.get(), place, path, only), tell)

        self._menus.show(chooser, write)

    def _merge(self, place: Place) -> None:
        chooser = FileChooser(self._menus.window, "Merge shared marks", _FILES, place.folder)
        self._menus.show(chooser, lambda: self._merge_file(place, chooser.path, {}))

    def _merge_file(self, place: Place, path: Path, names: dict[str, str]) -> None:
        bench, rater = self._bench, self._bench.annotations.rater

        def take(result: "Outcome | NamesakeError") -> None:
            bench.messages.hint("")
            if isinstance(result, IctoscopeError):
                dialog = NamesakeDialog(self._menus.window, result)
                self._menus.show(
                    dialog,
                    lambda: self._merge_file(place, path, names | {result.name: dialog.name}),
                )
                return
            bench.folder.merged.emit()
            lines = [f"Merged {path.name}: {result.summary}.", *result.warnings[:_MOST_WARNINGS]]
            if more := len(result.warnings[_MOST_WARNINGS:]):
                lines.append(f"And {counted(more, 'more conflict')}.")
            bench.messages.renew(None, Message("\n".join(lines), bool(result.warnings)))

        self._carrier.submit(lambda job: merge_file(job, place, path, names, rater), take)
