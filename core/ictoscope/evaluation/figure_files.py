"""What all plots share: their colours, and being written to a file. matplotlib is imported late."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ictoscope.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")  # Okabe-Ito
TINT = COLOURS[4]  # behind an event


@contextmanager
def figure_in(path: Path, inches: tuple[float, float], dpi: int) -> Iterator["Figure"]:
    """A figure to draw on, which is then written whole or not at all."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, dpi=dpi, layout="constrained")
    yield figure
    with replacing(path) as draft:
        figure.savefig(draft)
