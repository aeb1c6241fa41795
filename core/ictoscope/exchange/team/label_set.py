"""A folder's finished recordings with their agreed seizures, as a set to train and evaluate on."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ictoscope.errors import IctoscopeError, RecordingError
from ictoscope.exchange.annotations import export_annotations
from ictoscope.exchange.clips import Sharing
from ictoscope.exchange.szcore import events_path
from ictoscope.exchange.team.folder import Finder, shown_name
from ictoscope.files import cause
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.recording.formats.edf.writer import native_suffix
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.agreement import disagreements, read_by
from ictoscope.review.stored_review import Review
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.vocabulary.misfiled import misfiled_seizures
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span
from ictoscope.wording import counted, listed


@dataclass(slots=True)
class LabelSet:
    """What was written.

    Attributes:
        left_out: The names of recordings, by the reason.
        failures: A sentence for each file that could not be read.
    """

    seizures: list[int] = field(default_factory=list)  # of each recording
    left_out: dict[str, list[str]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return (
            f"{counted(len(self.seizures), 'recording')} with"
            f" {counted(sum(self.seizures), 'seizure')}; {self.seizures.count(0):,} seizure-free"
        )

    @property
    def warnings(self) -> list[str]:
        left_out = (
            f"Left out, since {why}: {listed(each)}." for why, each in self.left_out.items()
        )
        return [*left_out, *dict.fromkeys(self.notices)]


def write_label_set(
    workspace: Workspace,
    folder: Path,
    paths: Sequence[Path],
    out: Path,
    *,
    with_eeg: bool = True,
    progress: Progress = ignore_progress,
) -> LabelSet:
    """Write each recording as EDF+ or BDF+, its seizures as SzCORE events, and all marks as CSV."""
    _check_place(out, folder)
    try:
        return _write(workspace, folder, paths, out, with_eeg, progress)
    except BaseException:  # half a set would pass for a whole one; the folder was empty
        shutil.rmtree(out, ignore_errors=True)
        raise


def _write(
    workspace: Workspace,
    folder: Path,
    paths: Sequence[Path],
    out: Path,
    with_eeg: bool,
    progress: Progress,
) -> LabelSet:
    finder, done, readers = Finder(workspace), LabelSet(), {}
    for number, path in enumerate(paths):
        name, step = shown_name(path, folder), part_of(progress, number, len(paths))
        step(0)
        try:
            recording = open_recording(path)
            key = finder.key(path) and workspace.find(recording)  # it follows corrected channels
            review = Review.stored(workspace, key) if key else Review()
            if why := "it is a copy of another" if finder.is_copy(path) else _obstacle(review):
                done.left_out.setdefault(why, []).append(name)
                continue
            # Nothing else would keep one patient off both sides of a split.
            patient = workspace.patients.of(key or "")
            place = out / (f"patient-{patient.id[:8]}" if patient else "") / name
            target = _unused(place.with_suffix(native_suffix(recording)))
            if with_eeg:
                clip = (target, Span(0, recording.duration_s))
                done.notices += Sharing(recording).write([clip], step)[0].notices
                recording = open_recording(target)
        except RecordingError as error:
            done.failures.append(str(error))
            continue
        export_annotations(events_path(target), review.marks, recording, read_whole=True)
        if review.marks:
            export_annotations(
                target.with_name(f"{target.stem}_marks.csv"), review.marks, recording
            )
        if review.bad:
            done.notices.append("The set does not say which channels were marked as bad.")
        readers[name] = _whole_readers(review)
        done.seizures.append(len(confirmed_seizures(review.marks)))
    most = max(readers.values(), default=0)
    if fewer := [name for name, number in readers.items() if number < most]:
        done.notices.append(f"Finished by fewer than {most} raters: {listed(fewer)}.")
    return done


def _check_place(out: Path, folder: Path) -> None:
    if out.resolve().is_relative_to(folder.resolve()):
        raise IctoscopeError(
            f"Choose a place outside {folder.name}, or the copies would count as its recordings."
        )
    try:
        if out.exists() and any(out.iterdir()):  # earlier labels would pass for today's
            raise IctoscopeError(f"{out} is not empty; choose a new folder.")
    except OSError as error:
        raise IctoscopeError(f"{out} cannot be written: {cause(error)}.") from error


def _whole_readers(review: Review) -> int:
    return sum(seen is None for seen in read_by(review).values())


def _obstacle(review: Review) -> str:
    if not (review.read_whole or (confirmed_seizures(review.marks) and _whole_readers(review))):
        return "nobody has finished it"
    if disagreements(review):
        return "a disagreement is not settled"
    if misfiled_seizures(review.marks):
        return "a mark is named like a seizure and is not counted as one"
    return ""


def _unused(path: Path) -> Path:
    """Two formats of one name would share an events file."""
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in names if not events_path(each).exists())
