"""What `train` and `evaluate` share: the detector that is named, and the labelled recordings."""

from pathlib import Path
from typing import Annotated

import typer

from ictoscope.analysis.training import Labelled
from ictoscope.detectors.contract import Detector
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError
from ictoscope.exchange.annotations import UnsureLabelsError
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import subject_of
from ictoscope.span import intersection, uncovered
from ictoscope_app.cli.console import Batch, warn
from ictoscope_app.cli.workspace_access import reading_workspace

SeizureFree = Annotated[
    list[Path] | None,
    typer.Option(metavar="PATH", help="More recordings, known to hold no seizure. Repeatable."),
]


def settings_from(words: list[str] | None, option: str) -> dict[str, str]:
    """From those that were given to `option`."""
    pairs = [word.partition("=") for word in words or ()]
    if not all(sign for _, sign, _ in pairs):
        raise typer.BadParameter("A setting is written NAME=VALUE.", param_hint=option)
    return {key.replace("-", "_"): value for key, _, value in pairs}


def detector_from(name: str, words: list[str] | None, option: str) -> Detector:
    """An untrained detector with these settings."""
    try:
        return make_detector(name, settings_from(words, option))
    except ModelError as error:
        raise typer.BadParameter(str(error)) from error


def labelled_recordings(
    batch: Batch, paths: list[Path], seizure_free: list[Path]
) -> list[Labelled]:
    """Those of the recordings that people have labelled. The others are named and left out."""
    free = {each.path.absolute() for each in batch.inputs(seizure_free)}
    labelled = []
    with reading_workspace() as workspace:
        named = (each.path.absolute() for each in batch.inputs(paths))
        for path in dict.fromkeys([*named, *sorted(free)]):
            with batch.attempt():
                recording = open_recording(path)
                why = "no person's labels were found for it."
                try:
                    found = find_labels(recording, workspace, warn)
                except UnsureLabelsError as error:
                    found, why = None, str(error)
                if found and not _says_nothing(found):
                    labelled.append(found)
                elif path in free:
                    labelled.append(Labelled(recording, [], subject_of(path) or str(path)))
                else:
                    warn(f"{path.name} is left out: {why}")
    return labelled


def _says_nothing(found: Labelled) -> bool:
    """As the export of a recording that nobody has read. It must not be scored as seizure-free."""
    recording = found.recording
    known = intersection(uncovered(found.unknown, recording.duration_s), recording.segments)
    return not (found.seizures or found.rejected or known)
