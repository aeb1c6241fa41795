"""One run of a study, and what it found."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, SupportsFloat, TypeVar

from ictoscope.detectors.model import SUFFIX, Model, load_model
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.figure_files import figure_in
from ictoscope.progress import Progress

Plot = Callable[[Any], None]  # draws on a matplotlib figure
_Item = TypeVar("_Item")


@dataclass(frozen=True, slots=True)
class Finding:
    """A figure beside the paper's. Accuracies and other rates are in percent."""

    measure: str
    published: float | None  # None where the paper gives no such figure
    measured: float


@dataclass(eq=False)
class Study:
    detector: str
    data: Path
    full: bool
    progress: Progress
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what a reader of the figures must know
    plots: dict[str, Plot] = field(default_factory=dict)
    model: Model | None = None  # trained on all of the study's training data

    def add(self, measure: str, published: float | None, measured: SupportsFloat) -> None:
        """Keep a figure to four digits. One that is undefined on this data becomes a note."""
        if math.isfinite(value := float(measured)):
            self.findings.append(Finding(measure, published, float(f"{value:.4g}")))
        else:
            self.notes.append(f"Not defined on this data: {measure}.")

    def through(self, items: Sequence[_Item], start: float, end: float) -> Iterator[_Item]:
        """The items, while progress moves from `start` to `end`."""
        for done, item in enumerate(items):
            self.progress(start + (end - start) * done / len(items))
            yield item
        self.progress(end)

    def save(self, folder: Path) -> list[Path]:
        """Write the plots as PNG files, and the model if there is one."""
        paths = []
        for name, draw in self.plots.items():
            paths.append(folder / f"{self.detector}-{name}.png")
            with figure_in(paths[-1], (10, 5), dpi=130) as figure:
                draw(figure)
        if self.model:
            paths.append(folder / f"{self.detector}{SUFFIX}")
            credit = self.model.trained_on.credit
            if paths[-1].exists() and load_model(paths[-1]).trained_on.credit != credit:
                raise IctoscopeError(f"{paths[-1]} is another model, and was not overwritten.")
            self.model.save(paths[-1])
        return paths
