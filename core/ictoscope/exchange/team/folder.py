"""A folder's recordings in the workspace: how far each rater is, and how far they agree."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median

from ictoscope.errors import RecordingError
from ictoscope.files.sharing import changed_at
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.agreement import Agreement, Disagreement, agreements, disagreements, read_by
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span
from ictoscope.wording import counted, duration, natural_order

Pair = tuple[str, str]
FIGURES = ("Kappa by second", "Event F1", "Marked by both", "Onsets differ by", "Read by both")


def in_reading_order(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: [natural_order(part) for part in path.parts])


def shown_name(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name


class Finder:
    """Files' keys in the workspace, without reading those that it has met and that are unchanged.

    Attributes:
        read: What reading a file has shown, by its path and the time of its last change. It can be
            handed to the next finder.
    """

    def __init__(
        self, workspace: Workspace, read: dict[tuple[Path, float], str | None] | None = None
    ) -> None:
        self.workspace, self.read = workspace, {} if read is None else read
        entries = sorted(workspace.team.recordings(), key=lambda entry: entry.opened)
        self._entries = {entry.path: entry for entry in entries}
        self._keys = {entry.key for entry in entries}
        self._originals: dict[str, Path] = {}

    def at_once(self, path: Path) -> str | None:
        """The key of the recording that was last opened there, if the file is as it was."""
        entry = self._entries.get(path.absolute())
        return entry.key if entry and _changed(path) < entry.opened.timestamp() else None

    def key(self, path: Path) -> str | None:
        """None if the workspace does not know it. Raises `RecordingError`."""
        if (key := self.at_once(path)) or not self._keys:
            return key
        if (stamp := (path, _changed(path))) not in self.read:
            self.read[stamp] = self.workspace.find(open_recording(path))
        return key if (key := self.read[stamp]) in self._keys else None

    def is_copy(self, path: Path) -> bool:
        """Whether it holds the same recording as a file that was asked about before."""
        key = self.key(path)
        return key is not None and self._originals.setdefault(key, path) != path


def _changed(path: Path) -> float:
    with suppress(OSError):
        return changed_at(path)
    return float("inf")


@dataclass(frozen=True, slots=True)
class Stage:
    """How far one rater is with one recording."""

    finished: bool = False
    seen_share: float | None = None  # None if their marks came from a file
    seizures: int = 0

    def words(self, *, findings: bool = True) -> str:
        """Without `findings`, nothing in them depends on what the rater has marked."""
        stage = "Finished" if self.finished else "Imported"
        if not self.finished and self.seen_share is not None:
            stage = f"{self.seen_share * 100:.0f} % seen"
        if not findings or not (self.seizures or self.finished):
            return stage
        return f"{stage}, {counted(self.seizures, 'seizure') if self.seizures else 'no seizure'}"


@dataclass(frozen=True, slots=True)
class Standing:
    """How far everyone is with one recording."""

    stages: dict[str, Stage] = field(default_factory=dict)
    unsettled: int = 0

    @classmethod
    def of(cls, workspace: Workspace, key: str | None) -> "Standing":
        if key is None:
            return cls()
        review, recorded_s = Review.stored(workspace, key), workspace.entry(key).recorded_s
        stages = {}
        for rater in sorted({*read_by(review), *review.readings}):
            seen = review.paging.get(rater)
            share = seen and min(sum(span.duration_s for span in seen) / (recorded_s or 1), 1.0)
            own = (mark for mark in review.marks if mark.rater == rater and not mark.consensus)
            stages[rater] = Stage(
                rater in review.finished,
                None if seen is None else share or 0.0,
                len(confirmed_seizures(own)),
            )
        unsettled = [each.span for each in disagreements(review)]
        if unsettled or (len(stages) > 1 and confirmed_seizures(review.marks)):
            # One across a cut counts once, in the file in which it begins.
            crossing = across_cuts(workspace, key)
            unsettled = [span for span in unsettled if not any(map(span.overlaps, crossing))]
            unsettled += [span for span in crossing if span.start_s >= 0]
        return cls(stages, len(unsettled))

    def is_finished(self, rater: str) -> bool:
        return self.stages.get(rater, Stage()).finished


@dataclass(frozen=True, slots=True)
class Comparison:
    """The raters of one recording, compared."""

    recording: Recording
    pairs: dict[Pair, Agreement]
    unsettled: list[Disagreement]

    @classmethod
    def of(cls, recording: Recording, review: Review) -> "Comparison":
        return cls(recording, agreements(review, recording.segments), disagreements(review))

    @classmethod
    def across_cuts(cls, stay: Recording, review: Review) -> "Comparison":
        """Only what its files cannot settle by themselves."""
        return cls(stay, {}, _crossing(review, [part.offset_s for part in stay.parts]))


def across_cuts(workspace: Workspace, key: str) -> list[Span]:
    """The disagreements that a file shares with others of its stay, by the file's own time.

    There are none if one of those files has gone, since they could then be settled nowhere.
    """
    if not (stay := workspace.team.stay_of(key)):
        return []
    stay_key, members = stay
    own = next(member for member in members if member.key == key)
    found = []
    for each in _crossing(Review.stored(workspace, stay_key), [m.offset_s for m in members]):
        files = [member for member in members if member.span.overlaps(each.span)]
        paths = (workspace.entry(member.key).path for member in files)
        if own in files and all(path and os.path.lexists(path) for path in paths):
            start_s = max(each.span.start_s, files[0].offset_s)  # it may begin in a gap
            found.append(Span(start_s - own.offset_s, each.span.end_s - own.offset_s))
    return found


def _crossing(review: Review, cuts_s: Sequence[float]) -> list[Disagreement]:
    return [
        each
        for each in disagreements(review)
        if any(each.span.start_s < cut_s <= each.span.end_s - 1e-6 for cut_s in cuts_s)
    ]


def compared(finder: Finder, path: Path) -> Comparison | None:
    """None if there is nothing to compare or to settle."""
    if not (key := finder.key(path)) or finder.is_copy(path):
        return None
    review = Review.stored(finder.workspace, key)
    worth = len(read_by(review)) > 1 or disagreements(review)
    return Comparison.of(open_recording(path), review) if worth else None


def listed_as(recording: Recording) -> Path:
    """A file's path. For a stay, its name beside its first file."""
    first = recording.parts[0].recording.path or Path("unnamed")
    return first.with_name(recording.name) if recording.parts[1:] else first


def with_stays(
    finder: Finder, paths: Iterable[Path], found: dict[Path, Comparison]
) -> dict[Path, Comparison]:
    """Where files have been read as one stay, what lies across a cut is settled there."""
    workspace, found = finder.workspace, dict(found)
    places: dict[str, Path] = {}
    for path in paths:
        with suppress(RecordingError):
            places.setdefault(finder.key(path) or "", path)
    for group in workspace.team.stays_among(places):
        files = [places[key] for key in sorted(group)]
        if any(path in found and found[path].unsettled for path in files):
            for each in workspace.as_stays([open_recording(path) for path in files]):
                if each.parts[1:]:
                    review = Review.stored(workspace, workspace.register(each))
                    found[listed_as(each)] = Comparison.across_cuts(each, review)
    return without_pieces(found)


def without_pieces(found: dict[Path, Comparison]) -> dict[Path, Comparison]:
    """Without the files' own shares of the disagreements that a stay lists."""
    found = dict(found)
    for stay in [each for each in found.values() if each.recording.parts[1:]]:
        for part in stay.recording.parts:
            if (path := part.recording.path) and (own := found.get(path)):
                spans = [each.span for each in stay.unsettled]
                spans = [Span(s.start_s - part.offset_s, s.end_s - part.offset_s) for s in spans]
                left = [each for each in own.unsettled if not any(map(each.span.overlaps, spans))]
                found[path] = replace(own, unsettled=left)
    return found


def pooled(comparisons: Sequence[Comparison]) -> dict[Pair, Agreement]:
    """Each pair's agreement, as if all that both have read were one recording."""
    pairs = sorted({pair for each in comparisons for pair in each.pairs})
    return {
        pair: sum((each.pairs[pair] for each in comparisons if pair in each.pairs), Agreement())
        for pair in pairs
    }


def figures(found: Agreement) -> list[str]:
    """Those that `FIGURES` names, in words."""
    apart_s = [abs(each) for each in found.onset_differences_s]
    return [
        *("–" if value is None else f"{value:.2f}" for value in (found.kappa, found.f1)),
        f"{found.matched} of {found.matched + found.only_first + found.only_second}",
        f"{median(apart_s):.1f} s (most {max(apart_s):.1f})" if apart_s else "–",
        duration(found.seconds),
    ]
