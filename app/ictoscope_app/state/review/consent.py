"""Asking before a reader changes a mark that is somebody else's."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.stored_review import UNNAMED_RATER
from ictoscope.wording import counted, listed
from ictoscope_app.state.review.annotations import Annotations


class Consent(QObject):
    """A yes to changing a mark holds while it is on show. Deleting and merging always ask."""

    wanted = Signal(str, str, object)  # the question, its button, and what to call on a yes

    def __init__(self, parent: QObject, annotations: Annotations) -> None:
        super().__init__(parent)
        self._annotations = annotations
        self._given: set[str] = set()
        annotations.reset.connect(self._given.clear)

    def is_needed(self, mark: Annotation) -> bool:
        return self._is_anothers(mark) and mark.id not in self._given

    def ask(
        self, marks: Sequence[Annotation], proceed: Callable[[], bool], verb: str = "Change"
    ) -> bool:
        """What `proceed` gives, if nobody need be asked. Otherwise False, and it may run later."""
        theirs = list(filter(self.is_needed if verb == "Change" else self._is_anothers, marks))
        if not theirs:
            return proceed()

        def agreed() -> None:
            self._given.update(mark.id for mark in theirs)
            proceed()

        whose = listed(sorted({mark.rater for mark in theirs}))
        what = "consensus" if theirs[0].consensus else theirs[0].kind
        these = f"{counted(len(theirs), 'mark')} here are" if theirs[1:] else f"This {what} is"
        question = (
            f"{these} by {whose}, and you are {self._annotations.rater}."
            f" {verb} {'them' if theirs[1:] else 'it'} all the same? The history will name you."
        )
        self.wanted.emit(question, verb, agreed)
        return False

    def _is_anothers(self, mark: Annotation) -> bool:
        owners = ("", UNNAMED_RATER, self._annotations.rater)
        return mark.status is not Status.CANDIDATE and mark.rater not in owners
