"""`ictoscope evaluate --split people` and `--split sources`: the tables, plots and JSON."""

import json
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import fmean
from typing import Any

from ictoscope.detectors.model import SUFFIX
from ictoscope.evaluation.error_sheets import mistakes, plot_mistakes
from ictoscope.evaluation.generalisation import Figures, Generalisation
from ictoscope.evaluation.overlap import Overlap
from ictoscope.evaluation.tradeoff_plot import plot_by_source
from ictoscope.evaluation.trials import Trial, Way
from ictoscope.files import write_text
from ictoscope_app.cli.console import printable
from ictoscope_app.cli.tables import aligned

_TITLES = {
    Way.BY_PERSON: "Cross-validated by person",
    Way.BY_SOURCE: "With the whole source left out",
    Way.SET_ASIDE: "The people set aside",
}


def _percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


_COLUMNS: dict[str, tuple[Callable[[Overlap], float | None], int]] = {  # and their decimals
    "hours": (lambda each: each.background_s / 3600, 2),
    "seizures": (lambda each: each.seizures, 0),
    "found": (lambda each: each.found, 0),
    "split": (lambda each: each.split, 0),
    "seizure time %": (lambda each: _percent(each.seizure_flagged_s, each.seizure_s), 0),
    "background %": (lambda each: _percent(each.background_flagged_s, each.background_s), 2),
    "false": (lambda each: each.false_alarms, 0),
    "false a day": (lambda each: each.false_alarms_a_day, 1),
}


def publish(
    results: Sequence[Generalisation],
    trials: Sequence[Trial],
    aside: set[str],
    split: str,
    out: Path | None,
    *,
    wants_json: bool,
) -> None:
    errors = [mistakes(each.of(Way.BY_PERSON, Way.SET_ASIDE)) for each in results]
    report = {
        "version": version("ictoscope"),
        "split": split,
        "set_aside": sorted(aside),
        "trials": list(map(_people, trials)),
        "detectors": [
            result.as_json() | {kind: [m.as_json() for m in some] for kind, some in own.items()}
            for result, own in zip(results, errors, strict=True)
        ],
    }
    text = json.dumps(report, indent=2)
    print(text if wants_json else "\n\n".join(map(_tables, results)))
    if not out:
        return
    write_text(out / "evaluation.json", text + "\n")
    plot_by_source(out / "evaluation.png", results, _TITLES)
    for number, (result, own) in enumerate(zip(results, errors, strict=True), 1):
        which = f"-{number}" if len(results) > 1 else ""
        for name, model in result.models.items():
            model.save(out / f"models{which}" / f"{name}{SUFFIX}")
        for kind, some in own.items():
            name = kind.replace("_", "-") + which
            plot_mistakes(out / f"{name}.png", some, f"{result.label}, {kind.replace('_', ' ')}")


def _people(trial: Trial) -> dict[str, Any]:
    return {
        "way": trial.way.value,
        "name": trial.name,
        "train": sorted({each.patient for each in trial.train}),
        "test": sorted({each.person for each in trial.test}),
    }


def _tables(result: Generalisation) -> str:
    parts = [printable(result.label)]
    for way in result.ways:
        thresholds, figures = result.chosen(way)
        parts += [
            f"{_TITLES[way]}, at the model's own threshold\n{_table(result.figures(way))}",
            f"{_TITLES[way]}, at the thresholds that give the other people {result.allowed:g}"
            f" false alarms a day: {_spread([*thresholds.values()], 2)}\n{_table(figures)}",
        ]
    if Way.SET_ASIDE not in result.ways:
        parts.append("A third of the people are set aside. Once you have chosen, add --set-aside.")
    return "\n\n".join(parts)


def _table(figures: Figures) -> str:
    rows = [
        [source, *(_spread([*map(of, seeds)], n) for of, n in _COLUMNS.values())]
        for source, seeds in figures.items()
    ]
    return aligned([["source", *_COLUMNS], *rows])


def _spread(values: Sequence[float | None], decimals: int) -> str:
    """The mean, and the range where there is one."""
    if not (known := [value for value in values if value is not None]):
        return "-"
    low, high = (f"{value:.{decimals}f}" for value in (min(known), max(known)))
    return low if low == high else f"{fmean(known):.{max(decimals, 1)}f} ({low}-{high})"
