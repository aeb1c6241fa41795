"""What every reader of annotation files is given, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.joining import Part
from ictoscope.limits import MAX_ANNOTATIONS
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import NOTE, SEIZURE, Annotation, Status
from ictoscope.review.vocabulary.meaning import Meaning, Sense
from ictoscope.span import Span
from ictoscope.wording import elapsed, listed

SLACK_S = 1.0  # people round the last seizure's end up
# What the user may say that a label means, with the words to offer it in.
MEANINGS = {
    "seizure": "Seizure", "focal": "Focal seizure", "generalized": "Generalized seizure",
    "end": "End of a seizure", "candidate": "Candidate, to review", "spike": "Spike",
    "artefact": "Artefact", "note": "Note, not a seizure", "background": "Background",
    "ignore": "Leave out",
}  # fmt: skip
EVERY_OTHER = "*"  # in `Reading.labels`: each label that is neither known nor named there
OF_OTHERS = "Left out, as of other recordings"  # how that warning begins
OWN_KIND, LEFT_OUT = "own kind", "left out"  # outcomes


@dataclass(frozen=True, slots=True)
class Reading:
    """The user's word on how to read a file. What is None must be plain from the file itself.

    Attributes:
        rater: Whose marks they are, where the file does not say.
        times: Whether `01:02:03` is time since the recording began, or the time of day.
        decimal: The decimal mark, which decides what `1,234` is.
        kind: What the rows are, in a table that does not say.
        source: Who made them. A detector's seizures become candidates.
        only_seizures: Pass over every other row, whatever is wrong with it.
        labels: One of `MEANINGS` for a label, by its `label_key`.
        utc_offset: That of the recording's clock, such as "+01:00".
    """

    rater: str = ""
    times: Literal["elapsed", "clock"] | None = None
    decimal: Literal["point", "comma"] | None = None
    kind: str | None = None
    source: Literal["person", "detector"] | None = None
    only_seizures: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    utc_offset: str | None = None


def check_row_count(name: str, count: int) -> None:
    if count > MAX_ANNOTATIONS:
        raise AnnotationError(f"{name} has more rows than the limit of {MAX_ANNOTATIONS:,}.")


def label_key(label: str) -> str:
    return " ".join(label.casefold().split())


class AmbiguityError(AnnotationError):
    """A file can be read in two ways. Ask, and read again with `Reading`'s field `option` set.

    Attributes:
        choices: Each value of that field, with the words to offer it in.
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(question)
        self.question, self.option, self.choices = question, option, choices


class OtherRecordingsError(AnnotationError):
    """A table names each row's recording, and never this one."""


class UnsureLabelsError(AnnotationError):
    """A file names no seizure, and may have one under a label that is not understood."""


@dataclass(frozen=True, slots=True)
class Timeline:
    """What is known of the recording that a file's times belong to."""

    name: str = ""
    start: datetime | None = None
    duration_s: float | None = None
    utc_offset: timedelta | None = None
    gaps: tuple[Span, ...] = ()
    path: Path | None = None

    @classmethod
    def of(cls, recording: Recording) -> "Timeline":
        return cls(
            recording.name, recording.start, recording.duration_s, recording.utc_offset,
            recording.gaps, recording.path,
        )  # fmt: skip

    def part_within(self, span: Span) -> Span | None:
        """What lies in the recording. An instant just outside it moves to its edge."""
        end_s = span.end_s if self.duration_s is None else self.duration_s
        if span.end_s <= -SLACK_S or span.start_s > end_s + SLACK_S or span.end_s < span.start_s:
            return None
        return Span(*(max(min(time_s, end_s), 0.0) for time_s in (span.start_s, span.end_s)))

    def misfit(self, start_s: float, end_s: float) -> str:
        """Why a mark cannot lie here, to follow the name of its row; empty if it can."""
        if start_s < 0:
            return "starts before the recording"
        if end_s < start_s:
            return "ends before it starts"
        if self.duration_s is None or (
            start_s <= self.duration_s and end_s <= self.duration_s + SLACK_S
        ):
            return ""
        verb, at_s = ("starts", start_s) if start_s > self.duration_s else ("ends", end_s)
        return f"{verb} at {elapsed(at_s)}, after the recording's end at {elapsed(self.duration_s)}"


@dataclass(frozen=True, slots=True)
class Entry:
    """One row or marker of a file, and what it stands for.

    Attributes:
        shown: The label as the user sees it: with the remark, if that changes its meaning.
        remark: What the row says besides its label.
        presumed: It is a seizure only because the table's headings say so.
        formerly: Where other readings of its times put it.
        type_cell: Its type, if that was too vague to be its label.
        channels_cell: Its channels as they stand, if they were read as something else.
    """

    shown: str
    label: str
    meaning: Meaning
    mark: Annotation
    remark: str = ""
    presumed: bool = False
    ignored: bool = False
    formerly: tuple[Span, ...] = ()
    type_cell: str = ""
    channels_cell: tuple[str, ...] = ()

    @property
    def gives_mark(self) -> bool:
        return not self.ignored and self.meaning.sense is not Sense.BACKGROUND

    @property
    def is_of_seizure(self) -> bool:
        return self.meaning.sense in (Sense.SEIZURE, Sense.END)

    @property
    def is_unsure(self) -> bool:
        return self.meaning.sense in (Sense.DOUBT, Sense.UNKNOWN)


@dataclass(frozen=True, slots=True)
class Label:
    """What became of the rows with one label.

    Attributes:
        outcome: Such as "focal seizure", "note", `OWN_KIND` or `LEFT_OUT`.
        presumed: It is not known, and the table's headings made it a seizure.
    """

    text: str
    sense: Sense
    outcome: str
    presumed: bool = False
    count: int = 0

    @property
    def is_unsure(self) -> bool:
        return self.sense in (Sense.DOUBT, Sense.UNKNOWN)

    @property
    def is_unknown(self) -> bool:
        return self.sense is Sense.UNKNOWN

    @property
    def fate(self) -> str:
        """The outcome with its reason, such as "not known: kept as a note"."""
        kept = {NOTE: "kept as a note", OWN_KIND: "kept as a mark"}
        why = {Sense.UNKNOWN: "not known", Sense.DOUBT: "in doubt", Sense.DENIAL: "no seizure"}
        reason = "by the headings" if self.presumed else why.get(self.sense)
        return (f"{reason}: " if reason else "") + kept.get(self.outcome, self.outcome)

    @property
    def quoted(self) -> str:
        return f"'{self.text[:60]}'"


@dataclass(slots=True)
class Imported:
    """A file's annotations, not yet in the workspace.

    Attributes:
        warnings: What was assumed or left out, for the user to see.
        label_warnings: What became of the labels that were not plain seizures or known marks.
        seizure_free: The file says outright that there is no seizure, and all of it is understood.
        duration_s: The recording's length, if the file states it.
        labels: Every label in the file, those that need attention first.
        unsure: The rows that may be seizures, for all that their labels tell.
        origins: The rows that each mark was made of, by its id.
        has_background: Some rows call their time background.
        unlabelled: In a file of background alone, or of no rows, the time that no row speaks of.
        by_clock: Its times were times of day, which no pause of the recording can shift.
        is_recording: The file is a recording, and these are the notes that were made in it.
    """

    annotations: list[Annotation]
    warnings: list[str] = field(default_factory=list)
    label_warnings: list[str] = field(default_factory=list)
    seizure_free: bool = False
    duration_s: float | None = None
    labels: list[Label] = field(default_factory=list)
    unsure: list[Part] = field(default_factory=list)
    origins: dict[str, Sequence[Entry]] = field(default_factory=dict)
    has_background: bool = False
    unlabelled: list[Span] = field(default_factory=list)
    by_clock: bool = False
    is_recording: bool = False

    @property
    def unsure_labels(self) -> list[Label]:
        return [label for label in self.labels if label.is_unsure]

    @property
    def all_warnings(self) -> list[str]:
        return [*self.label_warnings, *self.warnings]

    @property
    def seizures_named(self) -> bool:
        return bool(self.seizures(Status.CONFIRMED))

    def check_not_falsely_free(self, name: str, remedy: str) -> None:
        """For a caller that takes a file without seizures to mean that there are none."""
        if (labels := self.unsure_labels) and not self.seizures_named:
            raise UnsureLabelsError(
                f"{name} names no seizure, but it is not known whether"
                f" {listed([label.quoted for label in labels])} may be one; {remedy}."
            )

    def seizures(self, *statuses: Status) -> list[Annotation]:
        return [m for m in self.annotations if m.kind == SEIZURE and m.status in statuses]
