"""`ictoscope train`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.contract import Detector
from ictoscope.detectors.model import SUFFIX, load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError
from ictoscope.evaluation.generalisation import stored_validation
from ictoscope.exchange.annotations import UnsureLabelsError
from ictoscope.exchange.label_sources import find_labels
from ictoscope.findings.bands.marks import general_discriminants
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import subject_of
from ictoscope.span import intersection, uncovered
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.workspace_access import reading_workspace

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A setting of the detector. Repeatable."),
]
SeizureFree = Annotated[
    list[Path] | None,
    typer.Option(metavar="PATH", help="More recordings, known to hold no seizure. Repeatable."),
]


def train(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Recordings or folders.")],
    detector: Annotated[str, typer.Option(metavar="NAME", help="The detector to train.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The model file to write.")],
    base: Annotated[
        str | None, typer.Option(metavar="FILE", help="The general model to start from.")
    ] = None,
    settings: Settings = None,
    seizure_free: SeizureFree = None,
    credit: Annotated[str, typer.Option(help="Whose data it is; kept in the model.")] = "",
    caution: Annotated[str, typer.Option(help="A warning to show with the model.")] = "",
    validation: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An evaluation.json whose figures the model is to hold."),
    ] = None,
    overlays: Annotated[
        bool, typer.Option("--overlays", help="Also fit what marks the bands on the traces.")
    ] = False,
) -> None:
    """Train a model on recordings whose seizures people have marked.

    Labels come from the workspace, or else from the events file, TUH file, CHB-MIT summary or
    Siena list beside each recording.
    """
    untrained = detector_from(detector, settings)
    if out.exists() and out.suffix.lower() != SUFFIX:
        raise typer.BadParameter(f"{out} exists and is not a model file.", param_hint="--out")
    if base and not untrained.wants_base:
        warn(f"{detector} does not start from a general model, so --base is not used.")
    general = load_model(base) if base and untrained.wants_base else None
    figures = stored_validation(validation, untrained) if validation else {}

    batch = Batch()
    labelled = labelled_recordings(batch, paths, seizure_free or [])
    with progress_bar(f"Training {detector}") as progress:
        model = train_model(
            labelled, untrained, base=general, credit=credit, caution=caution, progress=progress
        )
    if overlays:
        afresh = bool(untrained.default_base) and not untrained.wants_base  # a general model
        start = None if afresh else (general and general.overlays) or general_discriminants()
        with progress_bar("Fitting the overlays") as progress:
            model = replace(model, overlays=fit_discriminants(labelled, start, progress))
    replace(model, validation=figures).save(out)
    facts = model.trained_on
    print(
        printable(f"{out}: {detector}, from {counted(facts.seizures, 'seizure')}"),
        f"({duration(facts.seizure_s)}) and {duration(facts.background_s)} of other EEG",
        f"in {counted(facts.recordings, 'recording')}",
    )
    batch.finish()


def detector_from(name: str, settings: list[str] | None) -> Detector:
    """An untrained detector, from the words of a command line."""
    pairs = [setting.partition("=") for setting in settings or ()]
    if not all(sign for _, sign, _ in pairs):
        raise typer.BadParameter("A setting is written NAME=VALUE.", param_hint="--set")
    try:
        return make_detector(name, {key.replace("-", "_"): value for key, _, value in pairs})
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
