"""All that the workspace holds about one recording, as a plain value."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from ictoscope.review.annotation import KINDS, NOTE, Annotation
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import SEIZURE_FREE, UNDERSTOOD, Workspace
from ictoscope.span import Span

# Names among the workspace's texts.
HISTORY, IMPRESSION = "history", "impression"
LISTED_BY = "seizures listed by "  # and a rater's name

UNNAMED_RATER = "Imported"  # of a file that does not say whose it is


@dataclass(frozen=True, slots=True)
class Review:
    """Every rater's work on one recording. The default is that of a recording nobody has opened."""

    marks: Sequence[Annotation] = ()
    bad: Collection[str] = ()
    seen: Sequence[Span] = ()
    patient: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)
    finished: Mapping[str, datetime] = field(default_factory=dict)  # by rater
    readings: Mapping[str, Sequence[Span]] = field(default_factory=dict)  # `seen`, by rater

    @property
    def imported_free(self) -> bool:
        """Whether a person's file has said that there is no seizure, whatever was marked since."""
        return bool(self.texts.get(SEIZURE_FREE))

    @property
    def paging(self) -> dict[str, Sequence[Span]]:
        """`readings`, but not of those whose list was imported: that speaks for all of it."""
        listed = {name.removeprefix(LISTED_BY) for name in self.texts if name.startswith(LISTED_BY)}
        return {rater: seen for rater, seen in self.readings.items() if rater not in listed}

    @property
    def vouching(self) -> list[str]:
        """Who has finished it, or has said in an imported file that it holds no seizure."""
        # The first release took a file's word even where it did not know some of its labels.
        doubtful = not self.texts.get(UNDERSTOOD) and any(
            mark.kind == NOTE or mark.kind not in KINDS for mark in self.marks
        )
        word = "" if doubtful else self.texts.get(SEIZURE_FREE, "")
        imported = [UNNAMED_RATER if word == "yes" else word] if word else []
        return sorted({*self.finished, *imported})

    @property
    def read_whole(self) -> bool:
        """Whether a person vouches for all of it, so that no mark means no seizure."""
        return bool(self.vouching)

    def read_whole_by(self, rater: str | None) -> bool:
        """Where only one rater's marks go out, only their word counts. None is anybody."""
        return self.read_whole if rater is None else rater in self.vouching

    @property
    def seizure_free(self) -> bool:
        """Read whole, with no mark that is a seizure or is named like one."""
        from ictoscope.review.vocabulary.misfiled import misfiled_seizures  # slow to import

        marks = self.marks
        return self.read_whole and not (confirmed_seizures(marks) or misfiled_seizures(marks))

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
            workspace.team.readings(key),
        )
