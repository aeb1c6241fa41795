"""`ictoscope evaluate`."""

import json
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ictoscope.analysis.training import Labelled
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.evaluation import tradeoff_plot
from ictoscope.evaluation.cohort import cohort
from ictoscope.evaluation.splits import Fold, forward_in_time, leave_one_patient_out
from ictoscope.evaluation.validation import Entrant, Outcome, cross_validate
from ictoscope.files import write_text
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.score import AsJson, patients_table
from ictoscope_app.cli.train import SeizureFree, detector_from, labelled_recordings

_SPLITS = {"patient": "Leaving out one patient", "time": "Forward in time within each patient"}


def evaluate(
    folder: Annotated[Path, typer.Argument(help="Labelled recordings, at any depth.")],
    detector: Annotated[
        list[str],
        typer.Option(metavar="NAME[:SETTING=VALUE,...]", help="Repeat it to compare detectors."),
    ],
    split: Annotated[
        Literal["patient", "time"] | None,
        typer.Option(help="Leave out one patient (the default, given several), or go forward."),
    ] = None,
    base: Annotated[
        str | None,
        typer.Option(
            metavar="NAME_OR_FILE",
            help="A general model, in place of one trained in each fold. {patient} is filled in.",
        ),
    ] = None,
    patient_pattern: Annotated[
        str | None,
        typer.Option(metavar="REGEX", help="Finds the patient in each path below the folder."),
    ] = None,
    seizure_free: SeizureFree = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For evaluation.json and evaluation.png.")
    ] = None,
    wants_json: AsJson = False,
) -> None:
    """Cross-validate detectors, and give SzCORE's figures for each patient."""
    entrants = [_entrant(label, base) for label in dict.fromkeys(detector)]
    try:
        pattern = re.compile(patient_pattern) if patient_pattern else None
    except re.error as error:
        raise typer.BadParameter(str(error), param_hint="--patient-pattern") from error
    if not folder.is_dir():
        raise IctoscopeError(f"{folder} is not a folder.")
    if out and out.exists() and not out.is_dir():
        raise typer.BadParameter(f"{out} is not a folder.", param_hint="--out")

    batch = Batch()
    everyone = cohort(
        labelled_recordings(batch, [folder], seizure_free or []), folder, warn, pattern
    )
    if not any(each.seizures for each in everyone):
        raise IctoscopeError(
            f"No recording in {folder} has a seizure in an events file, a CHB-MIT summary, a Siena"
            " list or the workspace."
        )
    split = split or ("patient" if len({each.patient for each in everyone}) > 1 else "time")
    folds = (
        leave_one_patient_out(everyone) if split == "patient" else forward_in_time(everyone, warn)
    )
    title = f"{_SPLITS[split]}: {_extent(folds)}"
    outcomes = []
    for entrant in entrants:
        with batch.attempt():
            outcome = cross_validate(entrant, folds, everyone, progress_bar)
            for failure in outcome.failures:
                batch.fail(f"{entrant.label}: {failure}")
            outcomes += [outcome] if outcome.patients else []
    if outcomes:
        report = json.dumps(_report(split, folds, outcomes, folder), indent=2)
        print(report if wants_json else "\n\n".join([title, *map(_table, outcomes)]))
        if out:
            write_text(out / "evaluation.json", report + "\n")
            tradeoff_plot.plot_tradeoff(out / "evaluation.png", outcomes, title)
    batch.finish()


def _entrant(label: str, base: str | None) -> Entrant:
    name, _, rest = label.partition(":")
    words = [word.strip() for word in rest.split(",") if word.strip()]
    own = detector_from(name, [word for word in words if not word.startswith("base.")])
    pairs = (
        word.removeprefix("base.").partition("=") for word in words if word.startswith("base.")
    )
    entrant = Entrant(label, name, own.settings, {key: value for key, _, value in pairs}, base)
    if entrant.base_settings:
        if base or not own.wants_base:
            raise typer.BadParameter(f"No general model is trained for {name}, so none can be set.")
        try:
            entrant.untrained_base()
        except ModelError as error:
            raise typer.BadParameter(str(error)) from error
    return entrant


def _extent(folds: Sequence[Fold]) -> str:
    tested = [each for fold in folds for each in fold.test]
    recorded_s = sum(each.recording.recorded_s for each in tested)
    patients = counted(len({fold.patient for fold in folds}), "patient")
    return f"{patients}, {counted(len(tested), 'recording')}, {duration(recorded_s)} held out"


def _table(outcome: Outcome) -> str:
    lines = [printable(outcome.entrant.label), *outcome.notes]
    if outcome.failures:
        lines.append(f"{counted(len(outcome.failures), 'recording')} could not be scored.")
    return "\n".join([*lines, patients_table(outcome.patients)])


def _report(
    split: str, folds: Sequence[Fold], outcomes: Sequence[Outcome], folder: Path
) -> dict[str, Any]:
    def names(labelled: Sequence[Labelled]) -> list[str]:
        paths = (each.recording.path or Path() for each in labelled)
        root = folder.absolute()
        return [p.relative_to(root).as_posix() if p.is_relative_to(root) else p.name for p in paths]

    return {
        "version": version("ictoscope"),
        "split": split,
        "detectors": [outcome.as_json() for outcome in outcomes],
        "folds": [
            {"patient": f.patient, "train": names(f.train), "test": names(f.test)} for f in folds
        ],
    }
