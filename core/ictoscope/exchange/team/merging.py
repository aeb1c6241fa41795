"""Merging a file of shared marks into the workspace. Doing so again changes nothing."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ictoscope.errors import IctoscopeError, RecordingError
from ictoscope.exchange.team.folder import Finder
from ictoscope.exchange.team.marks_file import MarksFile, Sent
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.stored_review import UNNAMED_RATER
from ictoscope.review.versions import Version
from ictoscope.review.workspace import Workspace
from ictoscope.review.workspace.team import Merged
from ictoscope.wording import counted, duration, elapsed, listed

_NOBODY = ("", UNNAMED_RATER)


class NamesakeError(IctoscopeError):
    """A rater in the file has the name of one here, and only a person knows if they are one."""

    def __init__(self, name: str, used: Collection[str]) -> None:
        super().__init__(
            f"The file holds the work of a rater named {name} on another machine, and that name is"
            " in use here too."
        )
        self.name, self.used = name, used
        self.proposal = next(other for n in count(2) if (other := f"{name} {n}") not in used)


@dataclass(slots=True)
class Outcome:
    merged: list[Merged] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        """Such as "3 marks added and 10 finishes noted, in 10 recordings"."""
        done = [
            f"{counted(number, 'mark')} {what}"
            for what in ("added", "edited", "deleted")
            if (number := sum(getattr(each, what) for each in self.merged))
        ]
        if finishes := sum(each.finishes for each in self.merged):
            done.append(f"{finishes:,} {'finish' if finishes == 1 else 'finishes'} noted")
        return f"{listed(done) or 'nothing new'}, in {counted(len(self.merged), 'recording')}"


def merge_marks(
    workspace: Workspace,
    file: MarksFile,
    paths: Sequence[Path] = (),
    *,
    names: Mapping[str, str] | None = None,
    in_use: Collection[str] = (),
    progress: Progress = ignore_progress,
) -> Outcome:
    """Merge the work on each recording that the workspace knows, or that is among `paths`.

    `names` says what raters of the file are called here, which is then remembered. Where it must
    say so and does not, `NamesakeError` is raised before anything is merged. `in_use` adds to the
    names that the workspace knows.
    """
    called = _names_here(workspace, file, names or {}, in_use)
    keys = _keys(workspace, file.recordings, paths, lambda share: progress(share / 2))
    outcome = Outcome()
    if any(keys):
        # A name that was mine alone may now be shared, and must still be known as mine elsewhere.
        mine = (workspace.team.raters() | {*in_use}) & {*called.values()}
        workspace.team.identities(mine)
        workspace.team.name({i: called[name] for name, ids in file.identities.items() for i in ids})
    for done, (sent, key) in enumerate(zip(file.recordings, keys, strict=True)):
        progress((1 + done / len(keys)) / 2)
        if key:
            merged = workspace.team.merge(key, sent.work.renamed(called.__getitem__))
            outcome.merged.append(merged)
            path = workspace.entry(key).path
            where = path.name if path else "A recording"
            outcome.warnings += [f"{where}: {_conflict(each)}" for each in merged.conflicts]
    if absent := [sent for sent, key in zip(file.recordings, keys, strict=True) if not key]:
        marks = sum(not each.deleted for sent in absent for each in sent.work.versions)
        outcome.warnings.insert(
            0,
            f"Not merged: {counted(marks, 'mark')} of {counted(len(absent), 'recording')} that"
            f" {'are' if absent[1:] else 'is'} not here"
            f" ({listed([duration(sent.duration_s) for sent in absent], 4)} long). Merge the file"
            " again in a folder that holds the very same EEG files.",
        )
    return outcome


def _names_here(
    workspace: Workspace, file: MarksFile, given: Mapping[str, str], in_use: Collection[str]
) -> dict[str, str]:
    known, used = workspace.team.names(), workspace.team.raters() | {*in_use}
    called: dict[str, str] = {}
    for name, identities in file.identities.items():
        if met := [known[each] for each in identities if each in known]:
            called[name] = name if name in met else met[0]
            if given.get(name, called[name]) != called[name]:
                raise IctoscopeError(f"The file's {name} is already known here as {called[name]}.")
        elif name in given or name in _NOBODY or name not in used:
            called[name] = given.get(name, name)
        else:
            raise NamesakeError(name, {*used, *file.identities, *given.values()})
    for name in given.keys() & called.keys():
        if sum(here == called[name] for here in called.values()) > 1:
            raise IctoscopeError(f"{called[name]} is another rater in that file.")
    return called


def _keys(
    workspace: Workspace, recordings: Sequence[Sent], paths: Sequence[Path], progress: Progress
) -> list[str | None]:
    """Each recording's key. One that is among `paths` is entered, if it has never been opened."""
    keys = [workspace.team.key_of(sent.digests) for sent in recordings]
    sought = defaultdict[str, list[int]](list)
    for index, sent in enumerate(recordings):
        if not keys[index]:
            sought[sent.digests.header].append(index)
    finder = Finder(workspace)
    for done, path in enumerate(sorted(paths, key=lambda path: bool(finder.at_once(path)))):
        progress(done / len(paths))
        if all(keys):
            break
        with suppress(RecordingError):  # what it should have been is then reported as not here
            recording = open_recording(path)
            ours = Fingerprint(recording)
            for index in sought[ours.header]:
                _, length, content = recordings[index].digests
                if length == ours.length:
                    same = ours.content == content
                else:  # it may have grown since they read it
                    same = length < ours.length and ours.content_at(length) == content
                    same = same and ours.distinctive_at(length)
                if same:
                    keys[index] = workspace.register(recording)
    return keys


def _conflict(versions: Sequence[Version]) -> str:
    mark, *others = (version.mark for version in versions if not version.deleted)
    what = f"{mark.rater}’s {mark.kind} at {elapsed(mark.start_s)}"
    if others:
        return f"{what} was changed on both machines; both versions are kept, so delete one."
    return f"{what} was deleted on one machine and changed on the other; it is kept."
