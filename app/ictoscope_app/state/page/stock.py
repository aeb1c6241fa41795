"""The pages around the one on show, made before they are asked for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle

from PySide6.QtCore import QObject, QTimer

from ictoscope.errors import IctoscopeError
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Mark
from ictoscope_app.jobs.pages import PageOrder, PageRequest
from ictoscope_app.jobs.priority import wake_politely
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.page.viewport import Viewport

_AHEAD = 2  # pages
_LONGEST_PAGE_S = 61  # longer ones take too much memory to make on a guess


class PageStock(QObject):
    def __init__(self, parent: QObject, viewport: Viewport) -> None:
        super().__init__(parent)
        self._viewport = viewport
        self.marks_on: Callable[[Span], list[Mark]] = lambda _: []
        self._workers = [Worker(self, "next page") for _ in range(_AHEAD)]
        self._in_turn = cycle(self._workers)
        self._asked: list[PageOrder] = []  # the last two
        self._ahead: list[PageOrder] = []
        # The window paints first, with the interpreter to itself.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._look_ahead)

    def ask(self, request: PageRequest) -> PageOrder:
        order = self._known(request) or PageOrder(request, self.marks_on(request.span))
        self._asked = [*self._asked[-1:], order]
        self._soon.start()
        return order

    def has_made(self, request: PageRequest) -> bool:
        return bool((order := self._known(request)) and order.made)

    def clear(self) -> None:
        self._asked, self._ahead = [], []
        self._soon.stop()
        for worker in self._workers:
            worker.cancel()

    def _known(self, request: PageRequest) -> PageOrder | None:
        return next((each for each in self._ahead + self._asked if each.request == request), None)

    def _look_ahead(self) -> None:
        ahead = []
        for span in self._likely_spans():
            request = replace(self._asked[-1].request, span=span)
            if not (order := self._known(request)):
                order = PageOrder(request, self.marks_on(span))
                next(self._in_turn).submit(partial(_make, order))
            ahead.append(order)
        self._ahead = ahead

    def _likely_spans(self) -> list[Span]:
        """After a turn, more the same way; after any other move, one forwards."""
        viewport, before, last = self._viewport, self._asked[0].request, self._asked[-1].request
        if viewport.playing or viewport.page_s > _LONGEST_PAGE_S:
            return []
        moved_s = last.span.start_s - before.span.start_s
        turned = abs(abs(moved_s) - viewport.turn_s) < 1e-6
        spans, start_s = [], last.span.start_s
        for _ in range(_AHEAD if turned else 1):
            start_s += -viewport.turn_s if turned and moved_s < 0 else viewport.turn_s
            if 0 <= start_s < last.duration_s:
                spans.append(Span(start_s, start_s + viewport.page_s))
        return spans


def _make(order: PageOrder, _: Job) -> None:
    wake_politely()
    with suppress(IctoscopeError):  # the reader is told if this page is ever asked for
        order.make()
