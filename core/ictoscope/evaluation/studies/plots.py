"""The kinds of plot that the studies make. Each function gives a `Plot`, and draws nothing yet."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.evaluation.figure_files import COLOURS, TINT
from ictoscope.evaluation.studies.study import Plot

_MARKERS = "os^Dv<"
_MOST_POINTS = 1500  # of one kind in a scatter plot

Series = Mapping[str, Sequence[float]]
Clouds = Mapping[str, Floats]  # (points, 2) of each kind


def compared(
    title: str, axis: str, names: Sequence[str], series: Series, log: bool = False
) -> Plot:
    """Each series' value for each of `names`."""

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        places = np.arange(len(names))
        for index, (label, values) in enumerate(series.items()):
            shift = 0.1 * (index - (len(series) - 1) / 2)
            axes.plot(places + shift, values, _MARKERS[index], color=COLOURS[index], label=label)
        axes.set_xticks(places, names, rotation=90 if len(names) > 12 else 0, parse_math=False)
        axes.set(title=title, ylabel=axis, yscale="log" if log else "linear")
        axes.set_xlim(-0.5, len(names) - 0.5)
        axes.grid(axis="y", alpha=0.3)
        figure.legend(loc="outside lower center", ncols=len(series), frameon=False)

    return draw


def scattered(
    title: str, panels: Mapping[str, Clouds], labels: tuple[str, str], *, columns: int, log_x: bool
) -> Plot:
    def draw(figure: Any) -> None:
        rows = -(-len(panels) // columns)
        figure.set_size_inches(11, 0.5 + 3.7 * rows)
        figure.suptitle(title)
        for place, (name, clouds) in enumerate(panels.items(), start=1):
            axes = figure.add_subplot(rows, columns, place)
            for index, (label, points) in enumerate(clouds.items()):
                x, y = points[:: len(points) // _MOST_POINTS + 1].T
                style = {"color": COLOURS[index], "marker": _MARKERS[index], "linewidths": 0}
                axes.scatter(x, y, 7, alpha=0.5, label=label, **style)
            axes.set(title=name, xlabel=labels[0], ylabel=labels[1])
            if log_x:  # a dropout in the signal would stretch the axis over many decades
                axes.set_xscale("log")
                axes.set_xlim(left=np.quantile(np.concatenate(list(clouds.values()))[:, 0], 0.005))
            axes.legend(markerscale=2.5, fontsize="small")

    return draw


def boxed(
    title: str, panels: Mapping[str, Mapping[str, Floats]], published: Mapping[str, Sequence[float]]
) -> Plot:
    """For each panel, a box for each kind's values, with the published means beside them."""

    def draw(figure: Any) -> None:
        figure.set_size_inches(13, 4.5)
        figure.suptitle(title)
        for axes, (name, kinds) in zip(
            figure.subplots(1, len(panels)), panels.items(), strict=True
        ):
            boxes = axes.boxplot(
                list(kinds.values()), tick_labels=list(kinds), showfliers=False, showmeans=True
            )
            places = np.arange(len(kinds)) + 1.3
            (paper,) = axes.plot(places, published[name], "D", color=COLOURS[0])
            axes.set_title(name)
            axes.tick_params(axis="x", labelrotation=30)
        marks, words = [boxes["means"][0], paper], ["measured mean", "published mean"]
        figure.legend(marks, words, loc="outside lower center", ncols=2, frameon=False)

    return draw


def traced(title: str, series: Mapping[str, Floats], seizures_s: Sequence[Sequence[float]]) -> Plot:
    """Values a second apart, over a tint where the seizures are."""

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        for index, (start_s, end_s) in enumerate(seizures_s):
            label = None if index else "seizure"
            axes.axvspan(start_s, end_s, color=TINT, alpha=0.2, linewidth=0, label=label)
        for colour, (label, values) in zip(COLOURS, series.items(), strict=False):
            axes.plot(np.arange(len(values)) + 0.5, values, color=colour, linewidth=1, label=label)
        axes.set(title=title, xlabel="time, s", ylabel="first principal component")
        axes.margins(x=0)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)

    return draw
