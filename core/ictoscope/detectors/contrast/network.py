"""A small network that knows no channel's name, place or number.

    each channel, each second:  inputs -> moment -> means over five spans of time -> course
    each channel:               course -> that channel's logit
    all channels together:      mean and maximum of course -> summary -> the overall logit

Arrays have steps on the first axis and channels on the last but one.
"""

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import State
from ictoscope.detectors.contrast.background import INPUTS
from ictoscope.detectors.stored_arrays import checked

# First and last second of each span, from the step. Their differences show evolution.
SPANS_S = ((1, 2), (-1, 0), (-5, -2), (-12, -6), (-24, -13))
PAST_S = -SPANS_S[-1][0]
AHEAD_S = SPANS_S[0][1]


class Activity(NamedTuple):
    """What the layers after `moment` hold, for all but the first PAST_S and last AHEAD_S steps."""

    spans: Floats
    course: Floats
    pooled: Floats
    summary: Floats
    channel_logits: Floats
    logits: Floats


@dataclass(frozen=True, slots=True)
class Network:
    moment_weights: Floats
    moment_bias: Floats
    course_weights: Floats
    course_bias: Floats
    channel_weights: Floats
    channel_bias: Floats
    summary_weights: Floats
    summary_bias: Floats
    overall_weights: Floats
    overall_bias: Floats

    @staticmethod
    def shapes(moment: int, course: int, summary: int) -> list[tuple[int, ...]]:
        """The shape of each field, for layers of these widths."""
        return [
            *((INPUTS, moment), (moment,)),
            *((len(SPANS_S), moment, course), (course,)),
            *((course, 1), (1,)),
            *((2 * course, summary), (summary,)),
            *((summary, 1), (1,)),
        ]

    @classmethod
    def restored(cls, state: State) -> Self:
        layers = ("moment", "course", "summary")
        shapes = cls.shapes(*(len(checked(state, f"{name}_bias", (None,))) for name in layers))
        named = zip(fields(cls), shapes, strict=True)
        return cls(*(checked(state, each.name, shape).astype(np.float32) for each, shape in named))

    def state(self) -> dict[str, Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def moments(self, inputs: Floats) -> Floats:
        return _rectified(_layer(inputs, self.moment_weights, self.moment_bias))

    def activity(self, moments: Floats, usable: Mask, stride: int = 1) -> Activity:
        """`usable` covers every `stride`th step, which is scored; `moments` all, with context."""
        weights = span_means(len(usable), stride)[:, : len(moments)]  # the last stride may be cut
        means = weights @ moments.reshape(len(moments), -1)
        spans = means.reshape(len(SPANS_S), -1, moments.shape[-1])
        course = _rectified((spans @ self.course_weights).sum(axis=0) + self.course_bias)
        course = course.reshape(*usable.shape, -1)
        course[~usable] = 0
        mean = course.sum(axis=-2) / channel_counts(usable)
        pooled = np.concatenate([mean, course.max(axis=-2)], axis=-1)
        summary = _rectified(_layer(pooled, self.summary_weights, self.summary_bias))
        channel_logits = _layer(course, self.channel_weights, self.channel_bias)[..., 0]
        logits = _layer(summary, self.overall_weights, self.overall_bias)[..., 0]
        return Activity(spans, course, pooled, summary, channel_logits, logits)


@lru_cache(maxsize=32)
def span_means(steps: int, stride: int) -> Floats:
    """The matrix (spans * steps, PAST_S + steps * stride + AHEAD_S) of the means over the spans."""
    offset = np.arange(-PAST_S, steps * stride + AHEAD_S) - stride * np.arange(steps)[:, None]
    rows = [((offset >= first) & (offset <= last)) / (last - first + 1) for first, last in SPANS_S]
    return np.concatenate(rows).astype(np.float32)


def channel_counts(usable: Mask) -> Floats:
    counts: Floats = np.maximum(usable.sum(axis=-1, keepdims=True), 1).astype(np.float32)
    return counts


def _layer(values: Floats, weights: Floats, bias: Floats) -> Floats:
    result: Floats = values.reshape(-1, len(weights)) @ weights
    result += bias
    return result.reshape(*values.shape[:-1], -1)


def _rectified(values: Floats) -> Floats:
    return np.maximum(values, 0, out=values)
