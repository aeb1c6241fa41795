"""`ictoscope evaluate --split patient` and `--split time`: the tables, the plot and the JSON."""

import json
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from ictoscope.evaluation.splits import Fold
from ictoscope.evaluation.tradeoff_plot import plot_tradeoff
from ictoscope.evaluation.validation import Outcome
from ictoscope.exchange.team.folder import shown_name
from ictoscope.files import write_text
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import printable
from ictoscope_app.cli.score import patients_table

_TITLES = {"patient": "Leaving out one patient", "time": "Forward in time within each patient"}


def publish(
    outcomes: Sequence[Outcome],
    folds: Sequence[Fold],
    folder: Path,
    split: str,
    out: Path | None,
    *,
    wants_json: bool,
) -> None:
    title = f"{_TITLES[split]}: {_extent(folds)}"
    report = {
        "version": version("ictoscope"),
        "split": split,
        "detectors": [outcome.as_json() for outcome in outcomes],
        "folds": [_files(fold, folder) for fold in folds],
    }
    text = json.dumps(report, indent=2)
    print(text if wants_json else "\n\n".join([title, *map(_table, outcomes)]))
    if out:
        write_text(out / "evaluation.json", text + "\n")
        plot_tradeoff(out / "evaluation.png", outcomes, title)


def _files(fold: Fold, folder: Path) -> dict[str, object]:
    train, test = (
        [shown_name(each.recording.path or Path(), folder.absolute()) for each in side]
        for side in (fold.train, fold.test)
    )
    return {"patient": fold.patient, "train": train, "test": test}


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
