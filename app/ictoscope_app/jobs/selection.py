"""What the reader has asked to open: a file, several, or a folder."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ictoscope.errors import RecordingError
from ictoscope.progress import Progress
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.arrivals import Arrivals
from ictoscope.recording.formats.folders import list_folder, recordings_directly_in, recordings_in
from ictoscope.recording.formats.joined.neighbours import neighbours
from ictoscope.recording.formats.joined.obstacles import NO_CONSENT, Consent
from ictoscope.recording.formats.opening import SUFFIXES, main_file, open_recording
from ictoscope.recording.formats.unsupported import refusal
from ictoscope.review.patient_hints import by_stay, one_stay
from ictoscope.wording import listed, natural_order

_MOST_NEIGHBOURS = 800  # on either side by name: a month of hourly files


@dataclass(frozen=True, slots=True)
class Selection:
    """With a `folder`, files that arrive in it are taken too, and no `paths` means all of it."""

    paths: tuple[Path, ...] = ()
    folder: Path | None = None
    consent: Consent = NO_CONSENT
    declined: frozenset[Path] = frozenset()  # files of the folder that the reader has left out

    def of(self, files: Iterable[Recording]) -> "Selection":
        return replace(self, paths=tuple(each.path for each in files if each.path))


def selection_of(paths: Sequence[Path]) -> Selection:
    """Of several, a table or a video that is dropped with its recording is passed over."""
    found = [path.absolute() for path in paths]
    if not found[1:]:
        return Selection(folder=found[0]) if os.path.isdir(found[0]) else Selection((found[0],))  # noqa: PTH112
    files = [file for path in found for file in recordings_in(path) or [main_file(path)]]
    files = [file for file in files if file.suffix.lower() in SUFFIXES] or files
    whole = files[1:] and {*files} == {*recordings_directly_in(files[0].parent)}
    return Selection(tuple(dict.fromkeys(files)), files[0].parent if whole else None)


def open_sources(selection: Selection, progress: Progress) -> tuple[list[Recording], list[str]]:
    """Each file by itself, and what to say of those that cannot be read."""
    paths, folder = list(selection.paths), selection.folder
    files, problems = [], []
    if folder and not paths:
        listing = list_folder(folder)
        if not listing.recordings:
            none = " ".join([f"There is no recording in {folder.name}.", *listing.warnings])
            raise RecordingError(refusal(folder) or none)
        paths, others = one_stay(folder, listing.recordings)
        problems = [*listing.warnings, *others]
    errors: list[RecordingError] = []
    for path in paths:
        progress(0)
        try:
            files.append(open_recording(path))
        except RecordingError as error:
            errors.append(error)
    if not files:
        raise errors[0]
    if errors:
        told = listed([str(error).rstrip(".") for error in errors], 3)
        problems.append(f"Left out: {told}.")
    return files, problems


def watch(recording: Recording, files: Sequence[Recording], selection: Selection) -> Arrivals:
    folder, last = selection.folder, recording.parts[-1].recording.folder

    def listing() -> list[Path]:
        if not folder:
            return recordings_directly_in(last) if last else []
        stays = by_stay(folder, list_folder(folder).recordings).values()
        return next((own for own in stays if any(each.path in own for each in files)), [])

    declined = selection.declined if folder else None
    return Arrivals(recording, files, selection.consent, listing, declined)


def with_neighbours(recording: Recording, progress: Progress) -> Selection | None:
    """The stay that one file seems to be part of."""
    if not (recording.path and recording.start):
        return None
    found = {recording.path, *recordings_directly_in(recording.path.parent)}
    paths = sorted(found, key=lambda path: natural_order(path.name))
    place, others = paths.index(recording.path), []
    for path in paths[max(place - _MOST_NEIGHBOURS, 0) : place + _MOST_NEIGHBOURS + 1]:
        progress(0)
        with suppress(RecordingError):
            others += [open_recording(path)] if path != recording.path else []
    if len(own := [each.path for each in neighbours(recording, others) if each.path]) < 2:
        return None
    return Selection(tuple(own), recording.path.parent if len(own) == len(paths) else None)
