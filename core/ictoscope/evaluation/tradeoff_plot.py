"""The plot of sensitivity against false alarms."""

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

from ictoscope.evaluation.validation import Outcome
from ictoscope.files import replacing

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_SHAPES = "osD^vP"


def plot_tradeoff(path: Path, outcomes: Sequence[Outcome], title: str) -> None:
    """One line for each detector as its threshold moves, with a large mark at its own."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import StrMethodFormatter

    figure = Figure(figsize=(7.5, 5.5), dpi=150, layout="constrained")
    axes = figure.subplots()
    most = 10.0
    for outcome, colour, shape in zip(outcomes, cycle(_COLOURS), cycle(_SHAPES), strict=False):
        thresholds = sorted(outcome.curve)
        points = [outcome.point(threshold) for threshold in thresholds]
        rates = [point["false_alarms_per_24h"] or 0.0 for point in points]
        found = [100 * (point["sensitivity"] or 0.0) for point in points]
        own, most = thresholds.index(outcome.threshold), max(most, *rates)
        label = outcome.entrant.label + (" (possibly leaky)" if outcome.possibly_leaky else "")
        axes.plot(rates, found, ".-", color=colour, linewidth=1.2, clip_on=False)
        axes.plot(
            rates[own], found[own], shape, color=colour, markersize=10, markeredgecolor="white",
            label=label.replace("$", r"\$"), clip_on=False, zorder=3,
        )  # fmt: skip
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)  # logarithmic, with a place for none
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set(xlim=(-0.25, 1.5 * most), ylim=(-2, 103))
    axes.set_xlabel("False alarms per 24 h, mean over patients")
    axes.set_ylabel("Seizures found (%), mean over patients")
    axes.set_title(title, loc="left", fontsize=11)
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        loc="outside lower center", ncols=min(len(outcomes), 3), frameon=False, title_fontsize=9,
        title="Lines: thresholds from 0.05 to 0.99. Large marks: each detector's own.",
    )  # fmt: skip
    with replacing(path) as draft:
        figure.savefig(draft)
