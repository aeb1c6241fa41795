"""The file in which raters' work goes from one machine to another.

It knows a recording only by its fingerprint and its length: it holds no path, file name or header.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ictoscope.errors import AnnotationError, IctoscopeError
from ictoscope.files import cause, write_text
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.stored_review import Review
from ictoscope.review.versions import Version
from ictoscope.review.workspace import Workspace
from ictoscope.review.workspace.edits import decode, encode
from ictoscope.review.workspace.finishes import Finish
from ictoscope.review.workspace.team import Digests, Work
from ictoscope.span import Span
from ictoscope.wording import counted, listed

SUFFIX = ".ictomarks"
FORMAT_VERSION = 1
_FORMAT = "Ictoscope marks"
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


@dataclass(frozen=True, slots=True)
class Sent:
    """The work on one recording."""

    digests: Digests
    duration_s: float
    work: Work


@dataclass(frozen=True, slots=True)
class MarksFile:
    recordings: Sequence[Sent]
    identities: Mapping[str, Sequence[str]]  # by rater; two people may have one name

    @classmethod
    def gathered(
        cls, workspace: Workspace, keys: Iterable[str], rater: str | None = None
    ) -> "MarksFile":
        """Everyone's work on these recordings; or the marks that `rater` has made or edited."""
        team, recordings = workspace.team, []
        for key in dict.fromkeys(keys):
            work = replace(team.work(key), readings=Review.stored(workspace, key).paging)
            work = _of_people(work, rater)
            if work.raters:
                recordings.append(Sent(team.digests(key), workspace.entry(key).duration_s, work))
        if not recordings:
            who = "Nobody has" if rater is None else f"{rater} has not"
            raise IctoscopeError(f"{who} read or marked any of these recordings.")
        return cls(recordings, team.identities({r for s in recordings for r in s.work.raters}))

    @property
    def contents(self) -> str:
        """Such as "3 marks in 10 recordings, by AB"."""
        marks = sum(not each.deleted for sent in self.recordings for each in sent.work.versions)
        raters = listed(list(filter(None, self.identities)))
        return f"{counted(marks, 'mark')} in {counted(len(self.recordings), 'recording')}" + (
            f", by {raters}" if raters else ""
        )

    def save(self, path: Path) -> None:
        if path.suffix.lower() != SUFFIX:  # so that no recording or table is ever replaced
            raise IctoscopeError(f"The name {path.name} must end in {SUFFIX}.")
        content = {
            "format": _FORMAT,
            "format_version": FORMAT_VERSION,
            "raters": self.identities,
            "recordings": list(map(_as_json, self.recordings)),
        }
        write_text(path, json.dumps(content, separators=(",", ":")) + "\n")

    @classmethod
    def load(cls, path: Path) -> "MarksFile":
        try:
            content = json.loads(path.read_bytes())
            _checked(content["format"] == _FORMAT)
            if content["format_version"] > FORMAT_VERSION:
                raise IctoscopeError(f"{path.name} is from a newer version of Ictoscope.")
            recordings = list(map(_from_json, content["recordings"]))
            names = sorted({rater for sent in recordings for rater in sent.work.raters})
            identities = {name: list(map(_text, content["raters"][name])) for name in names}
            _checked(all(identities.values()))
            return cls(recordings, identities)
        except OSError as error:
            raise IctoscopeError(f"{path.name} cannot be read: {cause(error)}.") from error
        except (*_DAMAGE, AnnotationError) as error:
            raise IctoscopeError(
                f"{path.name} is not a file of shared marks, or it is damaged; nothing of it was"
                " merged."
            ) from error


def _of_people(work: Work, rater: str | None) -> Work:
    def wanted(mark: Annotation) -> bool:
        hands = (None, mark.rater, *(edit.rater for edit in mark.history))
        return mark.status is not Status.CANDIDATE and rater in hands

    families = {version.family for version in work.versions if wanted(version.mark)}
    versions = [version for version in work.versions if version.family in families]
    # Without their reading, someone with a mark in it would seem to have read it all.
    readers = {rater, *(version.mark.rater for version in versions)}
    return replace(
        work,
        versions=versions,
        finishes={name: each for name, each in work.finishes.items() if rater in (None, name)},
        readings={name: seen for name, seen in work.readings.items() if readers & {None, name}},
    )


def _as_json(sent: Sent) -> dict[str, Any]:
    work = sent.work
    return {
        "fingerprint": sent.digests._asdict(),
        "duration_s": sent.duration_s,
        "titles": work.titles,
        "finishes": {n: [f.time.isoformat(), f.read_s] for n, f in work.finishes.items()},
        "seen": {n: [(s.start_s, s.end_s) for s in seen] for n, seen in work.readings.items()},
        "marks": [
            {"id": each.mark.id, "deleted": each.deleted, "mark": json.loads(encode(each.mark))}
            for each in work.versions
        ],
    }


def _from_json(sent: dict[str, Any]) -> Sent:
    digests = Digests(**sent["fingerprint"])
    _checked(type(digests.length) is int and 0 < digests.length < 1 << 62)
    work = Work(
        [Version(_mark(each), bool(each["deleted"])) for each in sent["marks"]],
        {
            _text(name): Finish(
                _time(datetime.fromisoformat(time)), None if read_s is None else _seconds(read_s)
            )
            for name, (time, read_s) in sent["finishes"].items()
        },
        {
            _text(name): [Span(*sorted(map(_seconds, pair))) for pair in seen]
            for name, seen in sent["seen"].items()
        },
        {_text(name): _text(title) for name, title in sent["titles"].items()},
    )
    digests = Digests(_text(digests.header), digests.length, _text(digests.content))
    return Sent(digests, _seconds(sent["duration_s"]), work)


def _mark(sent: dict[str, Any]) -> Annotation:
    """What is not sound must not reach the workspace, where it would fail at every opening."""
    mark = decode(_text(sent["id"]), json.dumps(sent["mark"]))
    for text in (mark.rater, *(edit.rater for edit in mark.history)):
        _text(text)
    for edit in mark.history:
        _time(edit.time)
    _checked(all(isinstance(each, str) for each in (mark.note, mark.model, *mark.channels)))
    _checked(type(mark.consensus) is type(mark.channels_computed) is bool)
    return mark


def _text(value: str) -> str:
    value.encode()
    return value


def _seconds(value: float) -> float:
    _checked(0 <= value < math.inf)
    return float(value)


def _time(value: datetime) -> datetime:
    _checked(value.tzinfo is not None and value.year < 9999)
    return value


def _checked(sound: bool) -> None:
    if not sound:
        raise ValueError
