"""The order in which channels join an event, each with its time after the first."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.analysis.events import FIRING_S, firing_steps
from ictoscope.analysis.scores import Scores
from ictoscope.arrays import Floats
from ictoscope.span import Span

_RISE = 2  # times the background


def firing_delays_s(scores: Scores, span: Span, threshold: float) -> dict[str, float]:
    """The channels that a model fired on, in the order of `Event.channels`."""
    stretch = next(scores.within(span), None)
    if scores.track_kind != "channels" or stretch is None:
        return {}
    return _after_the_first(firing_steps(scores, stretch.tracks, threshold), scores.step_s)


def rising_delays_s(ratios: Floats, names: Sequence[str], step_s: float) -> dict[str, float]:
    """The channels whose amplitude doubled, from its (steps, channels) ratios to the background."""
    width = min(round(FIRING_S / step_s), len(ratios))
    held = sliding_window_view(ratios, width, axis=0).min(axis=2)
    onsets, risen = (held >= _RISE).argmax(axis=0), np.flatnonzero((held >= _RISE).any(axis=0))
    order = sorted(risen.tolist(), key=lambda row: (onsets[row], -held[onsets[row], row]))
    return _after_the_first({names[row]: int(onsets[row]) for row in order}, step_s)


def _after_the_first(steps: dict[str, int], step_s: float) -> dict[str, float]:
    first = min(steps.values(), default=0)
    return {name: (step - first) * step_s for name, step in steps.items()}
