"""Sorting labelled recordings into patients, so that nobody can stand on both sides of a split."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.duplicate_recordings import without_copies
from ictoscope.evaluation.trials import ALL, Member
from ictoscope.recording.identity import subject_of
from ictoscope.review.patient_hints import header_patient, may_name_a_patient, patient_of


def cohort(
    labelled: Sequence[Labelled],
    folder: Path,
    warn: Callable[[str], None],
    pattern: re.Pattern[str] | None = None,
    *,
    depth: int | None = None,
) -> list[Labelled]:
    """The recordings below `folder`, each once, with `patient` set to a name for the tables.

    Two recordings are one patient's if anything says so: their names or subfolder (or, in their
    place, what `pattern` finds in the path), their headers, or the workspace. With `depth`,
    people's subfolders lie below that many others, and a file in none is a person by itself.
    """
    usable = without_copies(labelled, warn)
    names = [_name(each, folder, pattern, depth) for each in usable]
    parent = list(range(len(usable)))

    def root(index: int) -> int:
        while parent[index] != index:
            index = parent[index]
        return index

    sharing: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for index, (each, name) in enumerate(zip(usable, names, strict=True)):
        path, header = _path(each), None if pattern else header_patient(each.recording)
        filed = each.patient if each.patient != patient_of(path) else None
        for clue in (("name", name), ("header", header), ("workspace", filed)):
            if clue[1]:
                sharing[clue].append(index)
    for (source, _), indices in sharing.items():
        roots = sorted(set(map(root, indices)))
        for other in roots[1:]:
            parent[other] = roots[0]
            if names[other] != names[roots[0]] and names[other] and names[roots[0]]:
                warn(f"{names[other]} counts as {names[roots[0]]}, since the {source} says so.")
    # A patient known only by a header is named after a file, so that no name reaches a table.
    return [
        replace(each, patient=names[root(i)] or _path(usable[root(i)]).name)
        for i, each in enumerate(usable)
    ]


def members_of(
    everyone: Sequence[Labelled],
    sources_in: Path | None,
    only_train: Sequence[Path],
    only_score: Sequence[Path],
) -> list[Member]:
    """Each recording's part in the trials. Without a folder of sources, all are of one."""
    unscored, untaught = _below(only_train, everyone), _below(only_score, everyone)
    return [
        Member(
            each,
            source_of(each, sources_in) if sources_in else ALL,
            trains=_path(each) not in untaught,
            scored=_path(each) not in unscored,
        )
        for each in everyone
    ]


def _below(places: Sequence[Path], everyone: Sequence[Labelled]) -> set[Path]:
    found: set[Path] = set()
    for place in places:
        some = {path for path in map(_path, everyone) if path.is_relative_to(place.absolute())}
        if not some:
            raise IctoscopeError(f"None of the folder's labelled recordings is in {place}.")
        found |= some
    return found


def _path(labelled: Labelled) -> Path:
    assert labelled.recording.path
    return labelled.recording.path


def source_of(labelled: Labelled, folder: Path) -> str:
    """The first subfolder that it is in; for a recording that is in none, its own folder."""
    path, folder = _path(labelled), folder.absolute()
    below = path.relative_to(folder).parts[:-1] if path.is_relative_to(folder) else ()
    return below[0] if below else path.resolve().parent.name


def _name(
    labelled: Labelled, folder: Path, pattern: re.Pattern[str] | None, depth: int | None
) -> str:
    path, folder = _path(labelled), folder.absolute()
    inside = path.is_relative_to(folder)
    below = path.relative_to(folder) if inside else Path(path.name)
    if pattern and inside:
        found = pattern.search(below.as_posix())
        # An empty name would make each file a patient, and put one person on both sides.
        if not (name := found and found[1 if pattern.groups else 0]):
            raise IctoscopeError(f"The pattern for patients matches nothing in {below}.")
        return name
    if subject := subject_of(path):
        return subject
    if depth is not None:
        own = next(filter(may_name_a_patient, below.parts[depth:-1]), path.stem)
        return f"{source_of(labelled, folder)}/{own}" if depth else own
    if labelled.patient == str(path):  # given as seizure-free, and as a person by itself
        return below.with_suffix("").as_posix()
    if subfolder := next(filter(may_name_a_patient, below.parts[:-1]), None):
        return subfolder
    filed = labelled.patient != patient_of(path)
    return "" if filed or header_patient(labelled.recording) else folder.resolve().name
