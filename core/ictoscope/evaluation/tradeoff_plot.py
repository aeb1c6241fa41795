"""The plot of sensitivity against false alarms."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from ictoscope.evaluation.generalisation import THRESHOLDS, Generalisation
from ictoscope.evaluation.overlap import Overlap
from ictoscope.evaluation.trials import ALL, Way
from ictoscope.evaluation.validation import Outcome
from ictoscope.files import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_SHAPES = "osD^vP"

Point = tuple[float, float]  # false alarms a day, and percent found
Line = tuple[Sequence[Point], Point]  # as the threshold moves, and at the detector's own


def plot_tradeoff(path: Path, outcomes: Sequence[Outcome], title: str) -> None:
    """One line for each detector as its threshold moves, with a large mark at its own."""

    def point(outcome: Outcome, threshold: float) -> Point:
        means = outcome.point(threshold)
        return means["false_alarms_per_24h"] or 0.0, 100 * (means["sensitivity"] or 0.0)

    lines = {
        each.entrant.label + (" (possibly leaky)" if each.possibly_leaky else ""): (
            [point(each, threshold) for threshold in sorted(each.curve)],
            point(each, each.threshold),
        )
        for each in outcomes
    }
    figure = _figure(7.5, 5.5)
    axes = figure.subplots()
    _draw(axes, lines, title)
    axes.set_xlabel("False alarms per 24 h, mean over patients")
    axes.set_ylabel("Seizures found (%), mean over patients")
    figure.legend(
        loc="outside lower center", ncols=min(len(outcomes), 3), frameon=False, title_fontsize=9,
        title="Lines: thresholds from 0.05 to 0.99. Large marks: each detector's own.",
    )  # fmt: skip
    with replacing(path) as draft:
        figure.savefig(draft)


def plot_by_source(
    path: Path, results: Sequence[Generalisation], titles: Mapping[Way, str]
) -> None:
    """For each detector and way, every source's false alarms against all the seizures found."""
    ways = [way for way in Way if any(way in each.ways for each in results)]
    figure = _figure(6 * len(ways), 5.5 * len(results))
    for place, (result, way) in enumerate(product(results, ways), 1):
        if way not in result.ways:
            continue
        # The sources that are left out need hold no seizure.
        ictal = way if result.figures(way)[ALL][0].seizures else Way.BY_PERSON
        thresholds = (None, *THRESHOLDS)
        found = [_percent_found(result.figures(ictal, t)[ALL]) for t in thresholds]
        figures, lines = [result.figures(way, t) for t in thresholds], {}
        for source in figures[0]:
            rates = (fmean(e.false_alarms_a_day or 0 for e in at[source]) for at in figures)
            own, *curve = zip(rates, found, strict=True)
            lines[source] = curve, own
        axes = figure.add_subplot(len(results), len(ways), place)
        _draw(axes, lines, f"{result.label}: {titles[way].lower()}")
        axes.set_xlabel("False alarms a day in each source; large marks at the own threshold")
        axes.set_ylabel(f"All seizures found (%), {titles[ictal].lower()}")
        axes.legend(loc="lower right", frameon=False, fontsize=8, markerscale=0.7)
    with replacing(path) as draft:
        figure.savefig(draft)


def _percent_found(seeds: Sequence[Overlap]) -> float:
    return fmean(100 * each.found / max(each.seizures, 1) for each in seeds)


def _figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=150, layout="constrained")


def _draw(axes: "Axes", lines: Mapping[str, Line], title: str) -> None:
    from matplotlib.ticker import StrMethodFormatter

    most = 10.0
    styles = zip(lines.items(), cycle(_COLOURS), cycle(_SHAPES), strict=False)
    for (label, (curve, own)), colour, shape in styles:
        rates, found = zip(*curve, strict=True)
        most = max(most, *rates)
        axes.plot(rates, found, ".-", color=colour, linewidth=1.2, clip_on=False)
        axes.plot(
            *own, shape, color=colour, markersize=10, markeredgecolor="white",
            label=label.replace("$", r"\$"), clip_on=False, zorder=3,
        )  # fmt: skip
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)  # logarithmic, with a place for none
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set(xlim=(-0.25, 1.5 * most), ylim=(-2, 103))
    axes.set_title(title, loc="left", fontsize=11, parse_math=False)
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
