"""Why files may not be one stay. They are joined in spite of it only if the user says so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ictoscope.errors import RecordingError
from ictoscope.limits import MAX_DAYS, MAX_DURATION_S
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.joined.timeline import Overlaps, in_order, lay_out
from ictoscope.recording.identity import subject_of, telling_words
from ictoscope.wording import duration, listed

_MOST_NAMED = 3


class Trouble(Enum):
    PATIENTS = auto()
    NO_START = auto()
    OVERLAP = auto()
    TOO_LONG = auto()


@dataclass(frozen=True, slots=True)
class Obstacle:
    trouble: Trouble
    text: str  # a clause that names the files, and no patient
    odd: tuple[Recording, ...]  # without these, it is gone


@dataclass(frozen=True, slots=True)
class Consent:
    """What the user has agreed to."""

    overlaps: Overlaps | None = None
    by_name: bool = False  # files with no start are put in the order of their names
    one_patient: bool = False  # whatever the files say

    def with_(self, more: "Consent") -> "Consent":
        return Consent(
            more.overlaps or self.overlaps,
            more.by_name or self.by_name,
            more.one_patient or self.one_patient,
        )

    def covers(self, trouble: Trouble) -> bool:
        return {
            Trouble.PATIENTS: self.one_patient,
            Trouble.NO_START: self.by_name,
            Trouble.OVERLAP: self.overlaps is not None,
        }.get(trouble, False)


NO_CONSENT = Consent()


class JoinError(RecordingError):
    """Files cannot be joined as they are."""

    def __init__(self, found: Sequence[Obstacle]) -> None:
        super().__init__(f"The files were not joined: {'; '.join(each.text for each in found)}.")
        self.obstacles = tuple(found)


def obstacles(recordings: Sequence[Recording]) -> list[Obstacle]:
    ordered = in_order(recordings)
    files, found = [each for _, each in ordered], []
    for said in (*_IDENTIFYING, _birth, _sex):
        if clash := disagreement(files, said, "name different patients"):
            found.append(clash)
            break
    if undated := [each for each in files if not each.start]:
        verb = "give" if undated[1:] else "gives"
        text = f"{names_of(undated)} {verb} no start time"
        found.append(Obstacle(Trouble.NO_START, text, tuple(undated)))
        files = [each for each in files if each.start]
    if files and (pairs := lay_out(files).overlaps):
        clauses = [f"{b.name} overlaps {a.name} by {duration(by_s)}" for a, b, by_s in pairs]
        later = tuple(each for _, each, _ in pairs)
        found.append(Obstacle(Trouble.OVERLAP, listed(clauses, _MOST_NAMED), later))
    if late := [each for at_s, each in ordered if at_s + each.duration_s > MAX_DURATION_S]:
        text = (
            f"{names_of(late)} would end more than {MAX_DAYS} days after the start of"
            f" {ordered[0][1].name}, which is the limit"
        )
        found.append(Obstacle(Trouble.TOO_LONG, text, tuple(late)))
    return found


def disagreement(
    recordings: Sequence[Recording], said: Callable[[Recording], str | None], words: str
) -> Obstacle | None:
    """Over whose they are. A file that says nothing agrees with all."""
    groups: dict[str, list[Recording]] = {}
    for each in recordings:
        if patient := said(each):
            groups.setdefault(patient, []).append(each)
    if len(groups) < 2:
        return None
    most, *others = sorted(groups.values(), key=len, reverse=True)
    odd = tuple(each for group in others for each in group)
    text = f"{names_of(most)} on the one hand, and {names_of(odd)} on the other, {words}"
    if len(most) == len(odd) == 1:
        text = f"{names_of([*most, *odd])} {words}"
    return Obstacle(Trouble.PATIENTS, text, odd)


def same_patient(one: Recording, other: Recording) -> bool | None:
    """None where the files do not say."""
    pairs = [(said(one), said(other)) for said in (*_IDENTIFYING, _birth, _sex)]
    if any(a and b and a != b for a, b in pairs):
        return False
    return any(a and b for a, b in pairs[: len(_IDENTIFYING)]) or None


def names_of(recordings: Sequence[Recording]) -> str:
    return listed([each.name for each in recordings], _MOST_NAMED)


def _subject(recording: Recording) -> str | None:
    return subject_of(recording.path) if recording.path else None


def _name(recording: Recording) -> str:
    return " ".join(sorted(telling_words(recording.identity.name.casefold())))


def _code(recording: Recording) -> str:
    return " ".join(telling_words(recording.identity.code.casefold()))


def _birth(recording: Recording) -> str:
    return recording.identity.birth


def _sex(recording: Recording) -> str:
    return recording.identity.sex


_IDENTIFYING = (_subject, _name, _code)
