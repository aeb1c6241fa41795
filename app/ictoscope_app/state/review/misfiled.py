"""Pointing out marks that are named as seizures and not counted as such. They are never changed."""

from PySide6.QtCore import QObject, Signal

from ictoscope.review.annotation import KINDS, Annotation
from ictoscope.wording import counted, listed
from ictoscope_app.drawing.marks import Look
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Message, Messages
from ictoscope_app.state.review.annotations import Annotations


class Misfiled(QObject):
    wanted = Signal(list)  # the reader has asked to see these marks

    def __init__(self, parent: QObject, annotations: Annotations, messages: Messages) -> None:
        super().__init__(parent)
        self._annotations, self._messages = annotations, messages
        self.worker = Worker(self, "misfiled")
        self._told: Message | None = None
        self._marks: list[Annotation] = []
        annotations.reset.connect(self._look)
        annotations.replaced.connect(self._mark_replaced)

    def _mark_replaced(self, before: Annotation | None, after: Annotation | None) -> None:
        kinds = [mark.kind if mark else KINDS[0] for mark in (before, after)]
        if kinds[0] != kinds[1] and set(kinds) - set(KINDS):
            self._look()

    def _look(self) -> None:
        groups = self._annotations.groups
        marks = [m for own in (True, False) for m in groups[Look.NOTE, own].items]
        if named := [mark for mark in marks if mark.kind not in KINDS]:
            self.worker.submit(lambda _: _found(named), self._take)
        else:
            self.worker.cancel()
            self._take([])

    def _take(self, marks: list[Annotation]) -> None:
        known, self._marks = {mark.id for mark in self._marks}, marks
        still_shown = self._told in self._messages.waiting
        self._messages.withdraw(self._told)
        if marks and (still_shown or not {mark.id for mark in marks} <= known):
            kinds = listed([f"“{kind}”" for kind in dict.fromkeys(m.kind for m in marks)], 3)
            self._told = Message(
                f"{counted(len(marks), 'mark')} of the kind {kinds}"
                f" {'do' if marks[1:] else 'does'} not count as a seizure in reports, exports or"
                " training. To change that, choose Seizure in the mark’s form.",
                offer=("Show", lambda: self.wanted.emit(marks)),
            )
            self._messages.renew(None, self._told)


def _found(marks: list[Annotation]) -> list[Annotation]:
    from ictoscope.review.vocabulary.misfiled import misfiled_seizures

    return sorted(misfiled_seizures(marks), key=lambda mark: mark.span)
