"""All that the workspace holds about one recording, as a plain value."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span

# Names among the workspace's texts.
HISTORY, IMPRESSION = "history", "impression"
SEIZURE_FREE = "seizure-free"  # it names who has said so


@dataclass(frozen=True, slots=True)
class Review:
    """Every rater's work on one recording. The default is that of a recording nobody has opened."""

    marks: Sequence[Annotation] = ()
    bad: Collection[str] = ()
    seen: Sequence[Span] = ()
    patient: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)
    finished: Mapping[str, datetime] = field(default_factory=dict)  # by rater

    @property
    def seizure_free(self) -> bool:
        """Whether an imported file has said so."""
        return bool(self.texts.get(SEIZURE_FREE))

    @classmethod
    def stored(cls, workspace: Workspace, key: str) -> "Review":
        patient = workspace.patients.of(key)
        return cls(
            workspace.annotations(key),
            workspace.bad_channels(key),
            workspace.seen(key),
            patient.name if patient else "",
            workspace.texts(key),
            workspace.finished(key),
        )
