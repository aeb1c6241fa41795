"""A mark that a person has made, or a detector has proposed."""

import math
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from ictoscope.analysis.events import Event
from ictoscope.errors import AnnotationError
from ictoscope.span import Span

SEIZURE, SPIKE, ARTEFACT, NOTE = KINDS = ("seizure", "spike", "artefact", "note")


class Status(StrEnum):
    CONFIRMED = "confirmed"  # a person drew it, or agreed with a detector
    REJECTED = "rejected"  # a person turned a candidate down
    CANDIDATE = "candidate"  # imported from a detector; never a label


class OnsetType(StrEnum):
    FOCAL = "focal"
    GENERALIZED = "generalized"
    UNKNOWN = "unknown"


class ClinicalSigns(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


class Side(StrEnum):
    UNSET = ""
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"


@dataclass(frozen=True, slots=True)
class Edit:
    """One line of an annotation's history."""

    time: datetime  # in UTC
    rater: str
    action: str  # such as "added" or "changed kind (was spike)"


def history_rows(history: Iterable[Edit]) -> list[list[str]]:
    return [[edit.time.isoformat(), edit.rater, edit.action] for edit in history]


def history_from(rows: Iterable[Sequence[str]]) -> tuple[Edit, ...]:
    return tuple(Edit(datetime.fromisoformat(t), str(who), str(what)) for t, who, what in rows)


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True, slots=True)
class Annotation:
    """A mark. Change it with `dataclasses.replace`; equality ignores the history.

    Attributes:
        duration_s: None for an instant, or for an event whose end is not known.
        kind: One of `KINDS`, or any word of the user's own.
        rater: Whose mark it is. The history says who else has edited it.
        model: For a candidate or a verdict on one, the model that proposed it.
        confidence: That model's confidence, from 0 to 1.
        consensus: It settles a disagreement, and overrules the seizure marks that it touches.
        id: The same through every edit.
        history: Written by the workspace, oldest first.
        seizure_type: One of the ILAE's, or the reader's own words, if it says more than the onset.
        side: Of a seizure's onset, or of any other finding, as a person has said. So is `region`.
        channels_computed: The channels are a detector's, and so no part of a person's label.
    """

    start_s: float
    duration_s: float | None = None
    kind: str = SEIZURE
    onset_type: OnsetType = OnsetType.UNKNOWN
    clinical_signs: ClinicalSigns = ClinicalSigns.UNKNOWN
    channels: tuple[str, ...] = ()
    note: str = ""
    rater: str = ""
    status: Status = Status.CONFIRMED
    model: str = ""
    confidence: float | None = None
    consensus: bool = False
    id: str = field(default_factory=new_id)
    history: tuple[Edit, ...] = field(default=(), compare=False, repr=False)
    seizure_type: str = ""
    side: Side = Side.UNSET
    region: str = ""
    channels_computed: bool = False

    def __post_init__(self) -> None:
        if not (0 <= self.start_s < math.inf and 0 <= (self.duration_s or 0) < math.inf):
            raise AnnotationError("A mark cannot start before the recording, or end before itself.")
        if not self.kind.strip():
            raise AnnotationError("A mark needs a kind.")
        if not 0 <= (self.confidence or 0) <= 1:
            raise AnnotationError("A confidence lies between 0 and 1.")
        # Whatever a widget or NumPy hands over must equal what is read back from disk.
        kind = self.kind.strip()
        for name, value in (
            ("kind", kind.lower() if kind.lower() in KINDS else kind),
            ("rater", self.rater.strip()),
            ("model", self.model.strip()),
            ("start_s", float(self.start_s)),
            ("duration_s", float(self.duration_s) if self.duration_s else None),
            ("confidence", None if self.confidence is None else float(self.confidence)),
            ("channels", tuple(self.channels)),
            ("onset_type", OnsetType(self.onset_type)),
            ("clinical_signs", ClinicalSigns(self.clinical_signs)),
            ("status", Status(self.status)),
            ("seizure_type", self.seizure_type.strip()),
            ("side", Side(self.side)),
            ("region", self.region.strip()),
        ):
            object.__setattr__(self, name, value)

    @property
    def end_s(self) -> float:
        return self.start_s + (self.duration_s or 0.0)

    @property
    def span(self) -> Span:
        return Span(self.start_s, self.end_s)

    @property
    def is_confirmed_seizure(self) -> bool:
        return self.kind == SEIZURE and self.status is Status.CONFIRMED

    @property
    def own_channels(self) -> tuple[str, ...]:
        """Those that a person has named."""
        return () if self.channels_computed or self.status is Status.CANDIDATE else self.channels

    @property
    def place(self) -> str:
        """As a person has set it, such as "left temporal"; or empty."""
        side = "bilateral" if self.side is Side.BOTH else self.side.value
        return f"{side} {self.region}".strip()

    def touches(self, span: Span) -> bool:
        """Whether the two share any time. Unlike `Span.overlaps`, it holds for instants too."""
        return self.span.overlaps(span) or self.start_s == span.start_s

    def moved_to(self, span: Span) -> "Annotation":
        return replace(self, start_s=span.start_s, duration_s=span.duration_s)


def verdict(
    candidate: Event | Annotation, status: Status, rater: str, model: str = ""
) -> Annotation:
    """A rater's answer to a candidate, as a new mark. The candidate stays, for other raters.

    The answer is to whether it is a seizure, so it does not take over the detector's channels.
    """
    channels = candidate.channels if status is Status.CANDIDATE else ()
    if isinstance(candidate, Annotation):
        return replace(
            candidate, status=status, rater=rater, channels=channels, id=new_id(), history=()
        )
    return Annotation(
        candidate.onset_s,
        candidate.duration_s,
        channels=channels,
        rater=rater,
        status=status,
        model=model,
        confidence=candidate.confidence,
    )


def split(mark: Annotation, at_s: float) -> tuple[Annotation, Annotation]:
    """The two halves of a mark. The first keeps its id."""
    if not mark.start_s < at_s < mark.end_s:
        raise AnnotationError("A mark can be split only between its start and its end.")
    second = replace(mark.moved_to(Span(at_s, mark.end_s)), id=new_id())
    return mark.moved_to(Span(mark.start_s, at_s)), second


def merged(marks: Sequence[Annotation]) -> Annotation:
    """One mark over all of these, with every channel and note. It keeps the earliest one's id."""
    first, *_ = marks = sorted(marks, key=lambda mark: mark.span)
    if len({(mark.kind, mark.status) for mark in marks}) > 1:
        raise AnnotationError("Only marks of the same kind and status can be merged.")
    onsets = {mark.onset_type for mark in marks} - {OnsetType.UNKNOWN}
    signs = {mark.clinical_signs for mark in marks}
    named = [mark for mark in marks if mark.own_channels] or marks
    placed = next((mark for mark in marks if mark.place), first)  # it is the onset's place
    return replace(
        first.moved_to(Span(first.start_s, max(mark.end_s for mark in marks))),
        onset_type=onsets.pop() if len(onsets) == 1 else OnsetType.UNKNOWN,
        clinical_signs=next(
            each
            for each in (ClinicalSigns.YES, ClinicalSigns.UNKNOWN, ClinicalSigns.NO)
            if each in signs
        ),
        channels=tuple(dict.fromkeys(name for mark in named for name in mark.channels)),
        channels_computed=any(mark.channels_computed for mark in named),
        seizure_type="; ".join(dict.fromkeys(m.seizure_type for m in marks if m.seizure_type)),
        confidence=max((m.confidence for m in marks if m.confidence is not None), default=None),
        side=placed.side,
        region=placed.region,
        note="\n".join(dict.fromkeys(mark.note for mark in marks if mark.note)),
    )
