"""The File menu's annotation files. What reads and writes them loads after the first page."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import SUFFIXES
from ictoscope.review.annotation import Annotation
from ictoscope.review.stored_review import Review
from ictoscope_app.commands.menus import Menus
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.session import TABLE_SUFFIXES

if TYPE_CHECKING:
    from ictoscope_app.commands.importing import Importer

_IMPORTS = [("Annotations", [*TABLE_SUFFIXES, ".edf", ".bdf", ".fif"]), ("Recordings", SUFFIXES)]
_EXPORTS = [
    ("CSV, which keeps everything", [".csv"]),
    ("SzCORE events", [".tsv"]),
    ("EDF+ annotations", [".edf"]),
    ("MNE text", [".txt"]),
    ("MNE FIF", [".fif"]),
]


def add_to(menu: QMenu, menus: Menus) -> None:
    exchange = Exchange(menus)
    menus.add(menu, "import", "&Import annotations…", exchange.choose_import)
    menus.add(menu, "export_annotations", "&Export annotations…", exchange.choose_export)


class Exchange(QObject):
    def __init__(self, menus: Menus) -> None:
        super().__init__(menus)
        self._menus, self._bench = menus, menus.bench
        bench = menus.bench
        self._looker, self._writer = Worker(bench, "look beside"), Worker(bench, "export")
        for worker in (self._looker, self._writer):
            worker.failed.connect(bench.messages.problem)
        bench.session.leaving.connect(self._looker.cancel)
        bench.display.first_page_shown.connect(self._look_beside)
        bench.session.annotations_offered.connect(self._offered)

    def choose_import(self) -> None:
        menus = self._menus
        chooser = FileChooser(menus.window, "Import annotations", _IMPORTS, menus.folder)
        menus.show(chooser, lambda: self._read(chooser.path))

    def choose_export(self) -> None:
        from ictoscope.exchange.annotations import export_annotations

        bench, recording = self._bench, self._bench.session.recording
        if not recording:
            return
        name = f"{recording.stem}_annotations"
        chooser = FileChooser(
            self._menus.window, "Export annotations", _EXPORTS, self._menus.folder, name
        )

        def write() -> None:
            bench.annotations.finishing.emit()
            path, marks = chooser.path, bench.annotations.shown
            review = Review.stored(*bench.session.filed()) if bench.session.key else Review()
            blind, rater = bench.preferences.now.blind, bench.annotations.rater
            read_whole = review.read_whole_by(rater if blind else None)
            self._writer.submit(
                lambda _: export_annotations(path, marks, recording, read_whole=read_whole),
                lambda dropped: bench.messages.tell(
                    " ".join([f"Exported to {path.name}.", *dropped])
                ),
                interrupt=False,
            )

        self._menus.show(chooser, write)

    @cached_property
    def _importer(self) -> "Importer":
        from ictoscope_app.commands.importing import Importer

        return Importer(self._menus)

    def _read(self, path: Path) -> None:
        self._looker.cancel()
        self._importer.begin(path)

    def _offered(self, path: Path) -> None:
        messages = self._bench.messages
        if recording := self._bench.session.recording:
            offer = ("Import", lambda: self._read(path))
            messages.tell(
                f"{path.name} is not a recording. Import it as annotations of {recording.name}?",
                offer,
            )
        else:
            messages.problem(
                f"{path.name} is not a recording. To import it, first open its recording."
            )

    def _look_beside(self) -> None:
        bench, recording = self._bench, self._bench.session.recording
        if recording and bench.session.key and not bench.preferences.now.blind:
            known = bench.annotations.everyones
            self._looker.submit(lambda _: _news_beside(recording, known), self._offer_news)

    def _offer_news(self, news: tuple[Path, str] | None) -> None:
        if news:
            path, what = news
            offer = ("Import", lambda: self._read(path))
            self._bench.messages.tell(f"{path.name}, beside this recording, has {what}.", offer)


def _news_beside(recording: Recording, known: list[Annotation]) -> tuple[Path, str] | None:
    from ictoscope_app.jobs.importing import news_beside

    return news_beside(recording, known)
