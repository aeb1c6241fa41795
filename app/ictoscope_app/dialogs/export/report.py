"""The report of the open recording: its texts, its pages of EEG, and a preview."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import (
    QCheckBox,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Described
from ictoscope.reporting.texts import TITLES
from ictoscope.review.stored_review import IMPRESSION, Review
from ictoscope.span import union
from ictoscope_app.dialogs.export.document import DocumentDialog
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.report.contents import report
from ictoscope_app.report.event_pages import title
from ictoscope_app.report.gathering import Gathered, gather
from ictoscope_app.report.options import Options
from ictoscope_app.report.phrases import Phrases
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import TICKS
from ictoscope_app.views.widgets.plain_text import label

_UNFINISHED = (
    "Nobody has finished this recording. Once you have read all of it, close this window and say so"
    " in the Annotate menu."
)


class ReportDialog(DocumentDialog):
    form = "report"

    def __init__(
        self,
        parent: QWidget,
        bench: Workbench,
        recording: Recording,
        workers: tuple[Worker, Worker],
    ) -> None:
        session = bench.session
        self._filed = session.filed() if session.key else None
        self._saved = self._filed[0].texts(self._filed[1]) if self._filed else {}
        super().__init__(parent, bench, "Report", workers)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Parts of the report")
        self.side.addWidget(self.tabs)
        texts, pages = self._tab("&Text"), self._tab("Pages of &EEG")
        self.editors = {name: self._editor(name, texts) for name in TITLES}
        self._events: list[Described] = []
        self.events = QListWidget()
        self.events.setAccessibleName("Events that get a page of EEG")
        self.events.itemChanged.connect(self.changed)
        every = self.button("All", partial(self._tick, True))
        self.no_pages = self.button("None", partial(self._tick, False))
        self.evolution = QCheckBox("Show each seizure’s ev&olution and end too")
        self.evolution.toggled.connect(self.refresh)
        pages.addWidget(self.evolution)
        pages.addWidget(self.events)
        pages.addLayout(row_of(every, self.no_pages, None))
        self.unfinished = label(_UNFINISHED, wrap=True, faint=True)
        self.unfinished.hide()
        self.column.addWidget(self.unfinished)
        self.editors[IMPRESSION].setFocus()
        self.finished.connect(self._keep_or_tell)
        self._gather(recording)

    def options(self) -> Options:
        now, items = self.bench.preferences.now, map(self.events.item, range(self.events.count()))
        ticked = (item.checkState() == TICKS[True] for item in items)
        return replace(
            super().options(),
            texts={name: editor.toPlainText() for name, editor in self.editors.items()},
            pages=[event for event, on in zip(self._events, ticked, strict=True) if on],
            montage=self.bench.montages.get(self.bench.display.montage_name),
            filters=now.filters,
            uv_per_mm=now.uv_per_mm,
            mm_per_s=now.mm_per_s,
            bands=self.bench.display.bands,
            overlaid=now.overlays,
            evolution=self.evolution.isChecked(),
        )

    def refresh(self) -> None:
        try:
            self._keep_texts()
        except IctoscopeError as error:
            self.complain(f"Your text was not saved. {error}")
        super().refresh()

    def _tab(self, name: str) -> QVBoxLayout:
        column = QVBoxLayout(page := QWidget())
        column.setSpacing(3)
        self.tabs.addTab(page, name)
        return column

    def _editor(self, name: str, column: QVBoxLayout) -> QPlainTextEdit:
        editor = QPlainTextEdit(tabChangesFocus=True)
        editor.setPlainText(self._saved.get(name, ""))
        editor.setAccessibleName(TITLES[name])
        editor.setMinimumHeight(self.fontMetrics().lineSpacing() + 12)  # six must fit a laptop
        editor.textChanged.connect(self.changed)
        column.addWidget(label(TITLES[name]))
        column.addWidget(editor, 3 if name == IMPRESSION else 2)
        return editor

    def _gather(self, recording: Recording) -> None:
        """The model and the threshold are those of the review queue."""
        bench, filed = self.bench, self._filed
        load, cache, bad = bench.detections.choice.load, bench.session.cache, bench.session.bad
        threshold = bench.detections.threshold if bench.detections.model else None
        seen = list(bench.reading.seen.items)  # the last few pages are not yet on disk

        def task(job: Job) -> Gathered:
            review = Review.stored(*filed) if filed else Review()
            review = replace(review, bad=bad, seen=union([*review.seen, *seen]))
            return gather(
                recording, review, load(), threshold=threshold, cache=cache, progress=job.progress
            )

        self.previewer.submit(task, self._take)

    def _take(self, found: Gathered) -> None:
        facts, words = found.facts, Phrases(found.facts, anonymous=False)
        self.unfinished.setVisible(not facts.review.read_whole)
        usual = {event.mark.id for event in Options().paged(facts)}
        self._events = facts.seizures + facts.unreviewed
        for event in self._events:
            item = QListWidgetItem(title(words, event))
            item.setCheckState(TICKS[event.mark.id in usual])
            self.events.addItem(item)
        summary = Summary(facts.review.patient or facts.identity.name, [facts])
        self.ready(partial(report, facts, found.trends), summary, facts.recording.stem)

    def _tick(self, on: bool) -> None:
        for row in range(self.events.count()):
            self.events.item(row).setCheckState(TICKS[on])

    def _keep_texts(self) -> None:
        for name, editor in self.editors.items():
            if (text := editor.toPlainText()) != self._saved.get(name, ""):
                workspace, key = self._filed or self.bench.session.filed()
                workspace.set_text(key, name, text)
                self._saved[name] = text

    def _keep_or_tell(self) -> None:
        with self.bench.messages.reporting():
            self._keep_texts()
