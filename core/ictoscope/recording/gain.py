"""The sensitivity at which a page's traces are large enough to read, and stay apart."""

from collections.abc import Sequence

import numpy as np

from ictoscope.recording.electrodes import Kind
from ictoscope.recording.page import Page
from ictoscope.recording.traces import Trace

_LARGE_ROWS, _MEDIAN_ROWS = 2, 1.25  # how far such traces may reach, from peak to peak
_MOST_SWING_MM = 30  # however few the rows are
_USUAL = 0.8  # of a row's seconds are no larger, so that a blink or a pop does not count
_LARGE = 0.85  # of the rows are no larger
_ONE_ELECTRODE = 2  # rows, in a bipolar montage
_ROWS_TO_SPARE_ONE = 3


def fitting_uv_per_mm(page: Page, row_mm: float, choices: Sequence[float]) -> float | None:
    """The lowest of the ascending `choices` that fits rows `row_mm` apart; None with no EEG.

    Bad and flat rows do not count, nor those of unknown unit beside some in µV.
    """
    swings: dict[bool, list[float]] = {False: [], True: []}
    for row, trace in zip(page.rows, page.traces, strict=True):
        if row.derivation.kind is Kind.EEG and not row.bad and (swing := _usual_swing(trace)):
            swings[row.own_gain].append(swing * page.uv_per_mm / abs(row.per_mm))
    if not (largest_first := sorted(swings[False] or swings[True], reverse=True)):
        return None
    count = len(largest_first)
    spared = max(int((1 - _LARGE) * count), min(count // _ROWS_TO_SPARE_ONE, _ONE_ELECTRODE))
    # One row has no neighbour to reach into, but the page's edge would cut it off.
    most_mm = min(0.8 * len(page.rows) * row_mm, _MOST_SWING_MM)
    needed = max(
        largest_first[place] / min(rows * row_mm, most_mm)
        for place, rows in ((spared, _LARGE_ROWS), (count // 2, _MEDIAN_ROWS))
    )
    return next((each for each in choices if each >= needed), choices[-1])


def _usual_swing(trace: Trace) -> float:
    """From peak to peak within a second."""
    swings = []
    for piece in trace.pieces:
        elapsed_s = piece.outline_s - piece.outline_s[0]
        # Less than half a second at the end joins the second before it.
        seconds = np.minimum(np.floor(elapsed_s), max(round(elapsed_s[-1]) - 1, 0))
        firsts = np.flatnonzero(np.diff(seconds, prepend=-1))
        highest, lowest = (each.reduceat(piece.outline, firsts) for each in (np.fmax, np.fmin))
        swings += (highest - lowest).tolist()
    return float(np.quantile(swings, _USUAL, method="nearest")) if swings else 0.0
