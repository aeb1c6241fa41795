"""`ictoscope train`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.analysis.training import train_model
from ictoscope.detectors.model import SUFFIX, load_model
from ictoscope.evaluation.generalisation import stored_validation
from ictoscope.findings.bands.marks import general_discriminants
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.options.training import SeizureFree, detector_from, labelled_recordings

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A setting of the detector. Repeatable."),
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
    untrained = detector_from(detector, settings, "--set")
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
