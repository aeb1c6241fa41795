"""The plot of sensitivity against false alarms."""

from collections.abc import Mapping, Sequence
from itertools import cycle, product
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING

from ictoscope.evaluation.figure_files import COLOURS, figure_in
from ictoscope.evaluation.generalisation import THRESHOLDS, Generalisation
from ictoscope.evaluation.overlap import Overlap
from ictoscope.evaluation.trials import ALL, Way
from ictoscope.evaluation.validation import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHAPES = "osD^vP"
_DPI = 150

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
    with figure_in(path, (7.5, 5.5), _DPI) as figure:
        axes = figure.subplots()
        _draw(axes, lines, title)
        axes.set_xlabel("False alarms per 24 h, mean over patients")
        axes.set_ylabel("Seizures found (%), mean over patients")
        figure.legend(
            loc="outside lower center", ncols=min(len(lines), 3), frameon=False, title_fontsize=9,
            title="Lines: thresholds from 0.05 to 0.99. Large marks: each detector's own.",
        )  # fmt: skip


def plot_by_source(
    path: Path, results: Sequence[Generalisation], titles: Mapping[Way, str]
) -> None:
    """For each detector and way, every source's false alarms against all the seizures found."""
    ways = [way for way in Way if any(way in each.ways for each in results)]
    with figure_in(path, (6 * len(ways), 5.5 * len(results)), _DPI) as figure:
        for place, (result, way) in enumerate(product(results, ways), 1):
            if way in result.ways:
                _draw_way(figure.add_subplot(len(results), len(ways), place), result, way, titles)


def _draw_way(axes: "Axes", result: Generalisation, way: Way, titles: Mapping[Way, str]) -> None:
    # The sources that are left out need hold no seizure.
    ictal = way if result.figures(way)[ALL][0].seizures else Way.BY_PERSON
    thresholds = (None, *THRESHOLDS)
    found = [_percent_found(result.figures(ictal, t)[ALL]) for t in thresholds]
    figures, lines = [result.figures(way, t) for t in thresholds], {}
    for source in figures[0]:
        rates = (fmean(e.false_alarms_a_day or 0 for e in at[source]) for at in figures)
        own, *curve = zip(rates, found, strict=True)
        lines[source] = curve, own
    _draw(axes, lines, f"{result.label}: {titles[way].lower()}")
    axes.set_xlabel("False alarms a day in each source; large marks at the own threshold")
    axes.set_ylabel(f"All seizures found (%), {titles[ictal].lower()}")
    axes.legend(loc="lower right", frameon=False, fontsize=8, markerscale=0.7)


def _percent_found(seeds: Sequence[Overlap]) -> float:
    return fmean(100 * each.found / max(each.seizures, 1) for each in seeds)


def _draw(axes: "Axes", lines: Mapping[str, Line], title: str) -> None:
    from matplotlib.ticker import StrMethodFormatter

    most = 10.0
    styles = zip(lines.items(), cycle(COLOURS), cycle(_SHAPES), strict=False)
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
