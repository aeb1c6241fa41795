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
from ictoscope.evaluation.cohort import cohort, source_of
from ictoscope.evaluation.generalisation import ALL, Generalisation, try_generally
from ictoscope.evaluation.splits import Fold, forward_in_time, leave_one_patient_out
from ictoscope.evaluation.trials import Member, Way, set_aside, sources, trials
from ictoscope.evaluation.validation import Entrant, Outcome, cross_validate
from ictoscope.files import write_text
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.evaluate_general import publish
from ictoscope_app.cli.score import AsJson, patients_table
from ictoscope_app.cli.train import SeizureFree, detector_from, labelled_recordings

_SPLITS = {"patient": "Leaving out one patient", "time": "Forward in time within each patient"}
_PEOPLE_DEPTHS: dict[str | None, int] = {"people": 0, "sources": 1}
_GENERAL = "With --split people or --split sources"


def _general(text: str, *names: str, **options: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=_GENERAL, **options)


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
    folds: Annotated[int, _general("Into how many the people are dealt.", min=2)] = 5,
    seeds: Annotated[int, _general("How often each model is trained.", min=1)] = 2,
    false_alarms: Annotated[
        float, _general("How many a day the thresholds are chosen for.", min=0, max=1e5)
    ] = 4.0,
    leave_out: Annotated[
        list[str] | None,
        _general("Leave out this source, in place of each in turn. Repeatable.", metavar="SOURCE"),
    ] = None,
    with_set_aside: Annotated[
        bool, _general("Score the people set aside too, once you have chosen.", "--set-aside")
    ] = False,
    only_train: Annotated[
        list[Path] | None,
        _general("Recordings in the folder that are not scored. Repeatable.", metavar="PATH"),
    ] = None,
    only_score: Annotated[
        list[Path] | None,
        _general("Recordings in the folder that are not learnt from. Repeatable.", metavar="PATH"),
    ] = None,
    jobs: Annotated[int, _general("How many models are trained at once.", min=1)] = 1,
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
    if split in _SPLITS:
        _by_patient(entrants, everyone, split, folder, out, batch, wants_json=wants_json)
        return
    unscored, untaught = (_below(paths or [], everyone) for paths in (only_train, only_score))
    members = [
        Member(
            each,
            source_of(each, folder) if split == "sources" else ALL,
            trains=each.recording.path not in untaught,
            scored=each.recording.path not in unscored,
        )
        for each in everyone
    ]
    every = sources(members)
    left_out = dict.fromkeys(leave_out or (every if len(every) > 1 else ()))
    planned = trials(members, folds, left_out, with_set_aside=with_set_aside)
    results = [Generalisation(each.label, each.general(), false_alarms) for each in entrants]
    for result in results:
        with batch.attempt(), progress_bar(f"Trying {result.label}") as progress:
            try_generally(result, planned, seeds, jobs, progress)
        for failure in result.failures:
            batch.fail(f"{result.label}: {failure}")
    if results := [each for each in results if Way.BY_PERSON in each.ways]:
        publish(results, planned, set_aside(members), split, out, wants_json=wants_json)
    batch.finish()


def _check_options(context: typer.Context, split: str | None) -> None:
    """An option that the split would pass over is refused."""
    general = split in _PEOPLE_DEPTHS
    for option in context.command.params:
        origin = context.get_parameter_source(option.name or "")
        if not origin or origin.name == "DEFAULT":
            continue
        if option.name == "leave_out" and split != "sources":
            raise typer.BadParameter("--leave-out needs --split sources.")
        if getattr(option, "rich_help_panel", None) == _GENERAL and not general:
            raise typer.BadParameter(f"{option.opts[0]} needs --split people or --split sources.")
        if option.name == "base" and general:
            raise typer.BadParameter(f"--split {split} trains its models, and takes no --base.")


def _below(paths: Sequence[Path], everyone: Sequence[Labelled]) -> set[Path]:
    recordings = [each.recording.path for each in everyone if each.recording.path]
    found: set[Path] = set()
    for path in paths:
        if not (some := {each for each in recordings if each.is_relative_to(path.absolute())}):
            raise IctoscopeError(f"None of the folder's labelled recordings is in {path}.")
        found |= some
    return found


def _by_patient(
    entrants: Sequence[Entrant],
    everyone: Sequence[Labelled],
    split: str,
    folder: Path,
    out: Path | None,
    batch: Batch,
    *,
    wants_json: bool,
) -> None:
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
