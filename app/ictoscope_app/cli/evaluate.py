"""`ictoscope evaluate`."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ictoscope.analysis.training import Labelled
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.evaluation.cohort import cohort, members_of
from ictoscope.evaluation.generalisation import Generalisation, try_generally
from ictoscope.evaluation.splits import Fold, forward_in_time, leave_one_patient_out
from ictoscope.evaluation.trials import Trial, Way, set_aside, trials
from ictoscope.evaluation.validation import Entrant, Outcome, cross_validate
from ictoscope_app.cli import evaluate_general, evaluate_patients
from ictoscope_app.cli.console import Batch, progress_bar, warn
from ictoscope_app.cli.options.training import (
    SeizureFree,
    detector_from,
    labelled_recordings,
    settings_from,
)
from ictoscope_app.cli.tables import AsJson

# The splits that try a general model, and how many folders lie above each person's.
_PEOPLE_DEPTHS: dict[str | None, int] = {"people": 0, "sources": 1}
_GENERAL = "With --split people or sources: "  # an option whose help begins so is refused without


def _general(text: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=_GENERAL + text, **options)


def evaluate(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(help="Labelled recordings, at any depth.")],
    detector: Annotated[
        list[str],
        typer.Option(metavar="NAME[:SETTING=VALUE,...]", help="Repeat it to compare detectors."),
    ],
    split: Annotated[
        Literal["patient", "time", "people", "sources"] | None,
        typer.Option(
            help="Leave out one patient (the default, given several), or go forward in time; or try"
            " a general model on folds of people, and with sources also without each subfolder."
        ),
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
        Path | None, typer.Option(metavar="DIR", help="For evaluation.json and the plots.")
    ] = None,
    wants_json: AsJson = False,
    folds: Annotated[int, _general("how many folds of people.", min=2, metavar="N")] = 5,
    seeds: Annotated[int, _general("how often each model is trained.", min=1, metavar="N")] = 2,
    false_alarms: Annotated[
        float, _general("how many a day to choose thresholds for.", min=0, max=1e5, metavar="N")
    ] = 4.0,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOURCE",
            help="With --split sources: leave out this one, in place of each in turn. Repeatable.",
        ),
    ] = None,
    with_set_aside: Annotated[
        bool, _general("score the people set aside too, once you have chosen.", "--set-aside")
    ] = False,
    only_train: Annotated[
        list[Path] | None,
        _general("recordings in the folder that are not scored. Repeatable.", metavar="PATH"),
    ] = None,
    only_score: Annotated[
        list[Path] | None,
        _general("recordings in the folder that are not learnt from. Repeatable.", metavar="PATH"),
    ] = None,
    jobs: Annotated[int, _general("how many models are trained at once.", min=1, metavar="N")] = 1,
) -> None:
    """Cross-validate detectors, and give figures for each patient or for each source."""
    _check_options(context, split)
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
    labelled = labelled_recordings(batch, [folder], seizure_free or [])
    everyone = cohort(labelled, folder, warn, pattern, depth=_PEOPLE_DEPTHS.get(split))
    if not any(each.seizures for each in everyone):
        raise IctoscopeError(
            f"No recording in {folder} has a seizure in an events file, a CHB-MIT summary, a Siena"
            " list or the workspace."
        )
    split = split or ("patient" if len({each.patient for each in everyone}) > 1 else "time")
    if split in _PEOPLE_DEPTHS:
        by_source = folder if split == "sources" else None
        members = members_of(everyone, by_source, only_train or [], only_score or [])
        planned = trials(members, folds, leave_out or [], with_set_aside=with_set_aside)
        results = [Generalisation(each.label, each.general(), false_alarms) for each in entrants]
        if results := _tried(batch, results, planned, seeds, jobs):
            aside = set_aside(members)
            evaluate_general.publish(results, planned, aside, split, out, wants_json=wants_json)
    else:
        by_time = split == "time"
        turns = forward_in_time(everyone, warn) if by_time else leave_one_patient_out(everyone)
        if outcomes := _validated(batch, entrants, turns, everyone):
            evaluate_patients.publish(outcomes, turns, folder, split, out, wants_json=wants_json)
    batch.finish()


def _tried(
    batch: Batch, results: list[Generalisation], planned: list[Trial], seeds: int, jobs: int
) -> list[Generalisation]:
    """Those that gave figures."""
    for result in results:
        with batch.attempt(), progress_bar(f"Trying {result.label}") as progress:
            try_generally(result, planned, seeds, jobs, progress)
        for failure in result.failures:
            batch.fail(f"{result.label}: {failure}")
    return [each for each in results if Way.BY_PERSON in each.ways]


def _validated(
    batch: Batch, entrants: list[Entrant], folds: list[Fold], everyone: list[Labelled]
) -> list[Outcome]:
    """The outcomes of those that gave figures."""
    outcomes = []
    for entrant in entrants:
        with batch.attempt():
            outcomes.append(cross_validate(entrant, folds, everyone, progress_bar))
            for failure in outcomes[-1].failures:
                batch.fail(f"{entrant.label}: {failure}")
    return [each for each in outcomes if each.patients]


def _check_options(context: typer.Context, split: str | None) -> None:
    """An option that the split would pass over is refused."""
    general = split in _PEOPLE_DEPTHS
    for option in context.command.params:
        origin = context.get_parameter_source(option.name or "")
        if not origin or origin.name == "DEFAULT":
            continue
        if option.name == "leave_out" and split != "sources":
            raise typer.BadParameter("--leave-out needs --split sources.")
        if str(getattr(option, "help", "")).startswith(_GENERAL) and not general:
            raise typer.BadParameter(f"{option.opts[0]} needs --split people or --split sources.")
        if option.name == "base" and general:
            raise typer.BadParameter(f"--split {split} trains its models, and takes no --base.")


def _entrant(label: str, base: str | None) -> Entrant:
    name, _, rest = label.partition(":")
    words = [word.strip() for word in rest.split(",") if word.strip()]
    of_base = [word.removeprefix("base.") for word in words if word.startswith("base.")]
    own = detector_from(name, [w for w in words if not w.startswith("base.")], "--detector")
    entrant = Entrant(label, name, own.settings, settings_from(of_base, "--detector"), base)
    if entrant.base_settings:
        if base or not own.wants_base:
            raise typer.BadParameter(f"No general model is trained for {name}, so none can be set.")
        try:
            entrant.untrained_base()
        except ModelError as error:
            raise typer.BadParameter(str(error)) from error
    return entrant
