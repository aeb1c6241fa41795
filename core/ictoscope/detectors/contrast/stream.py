"""Running the network along a stretch, while its own scores keep seizures out of the background."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contrast.background import REFRESH_S, WARM_UP_S, Background
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.network import AHEAD_S, PAST_S
from ictoscope.detectors.streams import forked

SILENT_LOGIT = -30.0  # where there is no signal
GROUP = 18  # channels, as many as the network learnt from
_LEAST_GROUP = 10  # with fewer it is jumpier, so some of the montage's keep them company


class Evidence(NamedTuple):
    """What the general model makes of consecutive steps."""

    logits: Floats  # (steps,)
    channel_logits: Floats  # (steps, channels)
    pooled: Floats  # (steps, values): the first network's own description of all channels
    inputs: Floats  # (steps, channels, INPUTS)
    usable: Mask  # (steps, channels)


def evidence_by_groups(
    general: General, features: Iterable[Floats], channels: int, further: int
) -> Iterator[Evidence]:
    """As `evidence`, with the last `further` channels judged apart, and the surest group heard.

    The network takes a mean over its channels, so many calm ones would drown a focal seizure.
    """
    core, parts = channels - further, math.ceil(further / GROUP)
    edges = sorted({0, *np.linspace(core, channels, parts + 1).round().astype(int).tolist()})
    groups = [range(*ends) for ends in pairwise(edges)]
    if len(groups) == 1:
        yield from evidence(general, features)
        return
    tuning = general.tuning
    margin = min(tuning.group_margin * math.log2(len(groups)), tuning.most_group_margin)
    margins = np.array([[margin * (group.start >= core)] for group in groups], np.float32)

    def of_group(blocks: Iterator[Floats], group: range) -> Iterator[Evidence]:
        size = len(group)
        company = min(max(_LEAST_GROUP - size, 0), core) if group.start else 0
        taken = [*group, *np.linspace(0, core - 1, company).round().astype(int).tolist()]
        for seen in evidence(general, (block[:, taken] for block in blocks)):
            yield seen._replace(
                channel_logits=seen.channel_logits[:, :size],
                inputs=seen.inputs[:, :size],
                usable=seen.usable[:, :size],
            )

    for seen in zip(*map(of_group, forked(features, len(groups)), groups), strict=True):
        logits, channel_logits, pooled, inputs, usable = zip(*seen, strict=True)
        yield Evidence(
            np.maximum((np.array(logits) - margins).max(axis=0), SILENT_LOGIT),
            np.hstack(channel_logits),
            pooled[0],
            np.hstack(inputs),
            np.hstack(usable),
        )


def evidence(general: General, features: Iterable[Floats]) -> Iterator[Evidence]:
    """Every step's evidence, as soon as the warm-up and the step's look-ahead have arrived."""
    blocks = iter(features)
    opening: list[Floats] = []
    for block in blocks:
        opening.append(block)
        if sum(map(len, opening)) >= WARM_UP_S:
            break
    if not sum(map(len, opening)):
        return
    first = np.concatenate(opening)
    run = _Run(general, first[:WARM_UP_S])
    for block in chain([first], blocks):
        if parts := list(run.push(block)):
            yield Evidence(*map(np.concatenate, zip(*parts, strict=True)))
    yield run.finish()


class _Run:
    def __init__(self, general: General, opening: Floats) -> None:
        self._networks, self._tuning = general.networks, general.tuning
        self._background = Background(opening)
        self._taken = self._judged = 0
        self._pooled = np.zeros((1, len(self._networks[0].summary_weights)), np.float32)
        self._alarmed = False
        self._last_words = deque([0.0] * len(self._networks), len(self._networks))
        # The steps that wait for their look-ahead; `_moments` also holds their past.
        self._features = opening[:0]
        first = self._background.contrast(opening[:1])
        past = self._background.usual() if self._tuning.usual_past else first
        self._inputs = first[:0]
        self._moments = [each.moments(past).repeat(PAST_S, axis=0) for each in self._networks]

    def push(self, features: Floats) -> Iterator[Evidence]:
        while len(features):
            # The background changes at fixed steps, so the size of a block changes no score.
            room = REFRESH_S - self._taken % REFRESH_S
            part, features = features[:room], features[room:]
            inputs = self._background.contrast(part)
            self._features = np.concatenate([self._features, part])
            self._inputs = np.concatenate([self._inputs, inputs])
            self._moments = [
                np.concatenate([moments, network.moments(inputs)])
                for network, moments in zip(self._networks, self._moments, strict=True)
            ]
            self._taken += len(part)
            if len(self._features) > AHEAD_S:
                yield self._scored(len(self._features) - AHEAD_S)
            if len(part) == room:
                self._background.refresh()

    def finish(self) -> Evidence:
        ahead = ((0, AHEAD_S), (0, 0), (0, 0))
        self._moments = [np.pad(moments, ahead, mode="edge") for moments in self._moments]
        return self._scored(len(self._features))

    def _scored(self, steps: int) -> Evidence:
        features, inputs = self._features[:steps], self._inputs[:steps]
        usable = np.isfinite(features[..., 0])
        logits, pooled = self._judged_in_turn(usable)
        logits[~np.column_stack([usable.any(axis=1), usable])] = SILENT_LOGIT
        self._background.observe(features, self._alarms(logits[:, 0]))
        self._features, self._inputs = self._features[steps:], self._inputs[steps:]
        self._moments = [moments[steps:] for moments in self._moments]
        return Evidence(logits[:, 0], logits[:, 1:], pooled, inputs, usable)

    def _judged_in_turn(self, usable: Mask) -> tuple[Floats, Floats]:
        """Each step's overall logit and then its channels'; and the first network's last summary.

        Scores are means over three steps, so three networks that take turns do the work of one.
        """
        turns, (steps, channels) = len(self._networks), usable.shape
        logits = np.empty((steps, 1 + channels), np.float32)
        pooled = self._pooled.repeat(steps, axis=0)
        for turn, (network, moments) in enumerate(zip(self._networks, self._moments, strict=True)):
            if (first := (turn - self._judged) % turns) < steps:
                seen = network.activity(moments[first:], usable[first::turns], turns)
                logits[first::turns] = np.column_stack([seen.logits, seen.channel_logits])
                if not turn:
                    pooled[first:] = seen.pooled.repeat(turns, axis=0)[: steps - first]
        self._judged, self._pooled = self._judged + steps, pooled[-1:]
        return logits, pooled

    def _alarms(self, logits: Floats) -> Mask:
        """By all the networks' last words, since one alone may err far."""
        alarms, tuning = [], self._tuning
        for logit in logits.tolist():
            self._last_words.append(logit)
            agreed = sum(self._last_words) / len(self._last_words)
            self._alarmed = agreed > (tuning.holding if self._alarmed else tuning.alarm)
            alarms.append(self._alarmed)
        return np.array(alarms, bool)
