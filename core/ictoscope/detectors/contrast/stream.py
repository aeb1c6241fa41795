"""Running the network along a stretch, while its own scores keep seizures out of the background."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contrast.background import REFRESH_S, WARM_UP_S, Background
from ictoscope.detectors.contrast.network import AHEAD_S, PAST_S, Network
from ictoscope.detectors.streams import forked

ALARM_LOGIT = 2.0
_HOLDING_LOGIT = -1.0  # an alarm goes on above this, or a seizure's weaker phases would absorb it
SILENT_LOGIT = -30.0  # where there is no signal
_GROUP = 18  # channels, as many as the network learnt from
_LEAST_GROUP = 10  # with fewer it is jumpier, so some of the montage's keep them company
# Each group is another chance of a false alarm, so a further one needs this much more evidence for
# every doubling of their number.
_MARGIN_LOGIT, _MOST_MARGIN_LOGIT = 0.5, 1.5


class Evidence(NamedTuple):
    """What the general model makes of consecutive steps."""

    logits: Floats  # (steps,)
    channel_logits: Floats  # (steps, channels)
    pooled: Floats  # (steps, values): the network's own description of all channels
    inputs: Floats  # (steps, channels, INPUTS)
    usable: Mask  # (steps, channels)


def evidence_by_groups(
    network: Network, features: Iterable[Floats], channels: int, further: int
) -> Iterator[Evidence]:
    """As `evidence`, with the last `further` channels judged apart, and the surest group heard.

    The network takes a mean over its channels, so many calm ones would drown a focal seizure.
    """
    core, parts = channels - further, math.ceil(further / _GROUP)
    edges = sorted({0, *np.linspace(core, channels, parts + 1).round().astype(int).tolist()})
    groups = [range(*ends) for ends in pairwise(edges)]
    if len(groups) == 1:
        yield from evidence(network, features)
        return
    margin = min(_MARGIN_LOGIT * math.log2(len(groups)), _MOST_MARGIN_LOGIT)
    margins = np.array([[margin * (group.start >= core)] for group in groups], np.float32)

    def of_group(blocks: Iterator[Floats], group: range) -> Iterator[Evidence]:
        size = len(group)
        company = min(max(_LEAST_GROUP - size, 0), core) if group.start else 0
        taken = [*group, *np.linspace(0, core - 1, company).round().astype(int).tolist()]
        for seen in evidence(network, (block[:, taken] for block in blocks)):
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


def evidence(network: Network, features: Iterable[Floats]) -> Iterator[Evidence]:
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
    run = _Run(network, first[:WARM_UP_S])
    for block in chain([first], blocks):
        if parts := list(run.push(block)):
            yield Evidence(*map(np.concatenate, zip(*parts, strict=True)))
    yield run.finish()


class _Run:
    def __init__(self, network: Network, opening: Floats) -> None:
        self._network = network
        self._background = Background(opening)
        self._taken = 0
        self._alarmed = False
        # The steps that wait for their look-ahead; `_moments` also holds their past.
        self._features = opening[:0]
        inputs = self._background.contrast(opening[:1])
        self._inputs = inputs[:0]
        self._moments = network.moments(inputs).repeat(PAST_S, axis=0)

    def push(self, features: Floats) -> Iterator[Evidence]:
        while len(features):
            # The background changes at fixed steps, so the size of a block changes no score.
            room = REFRESH_S - self._taken % REFRESH_S
            part, features = features[:room], features[room:]
            inputs = self._background.contrast(part)
            self._features = np.concatenate([self._features, part])
            self._inputs = np.concatenate([self._inputs, inputs])
            self._moments = np.concatenate([self._moments, self._network.moments(inputs)])
            self._taken += len(part)
            if len(self._features) > AHEAD_S:
                yield self._scored(len(self._features) - AHEAD_S)
            if len(part) == room:
                self._background.refresh()

    def finish(self) -> Evidence:
        self._moments = np.concatenate([self._moments, self._moments[-1:].repeat(AHEAD_S, axis=0)])
        return self._scored(len(self._features))

    def _scored(self, steps: int) -> Evidence:
        features, inputs = self._features[:steps], self._inputs[:steps]
        usable = np.isfinite(features[..., 0])
        seen = self._network.activity(self._moments, usable)
        live = usable.any(axis=1)
        logits = np.where(live, seen.logits, SILENT_LOGIT)
        self._background.observe(features, self._alarms(logits))
        self._features, self._inputs = self._features[steps:], self._inputs[steps:]
        self._moments = self._moments[steps:]
        channel_logits = np.where(usable, seen.channel_logits, SILENT_LOGIT)
        return Evidence(logits, channel_logits, seen.pooled, inputs, usable)

    def _alarms(self, logits: Floats) -> Mask:
        alarms = []
        for logit in logits.tolist():
            self._alarmed = logit > (_HOLDING_LOGIT if self._alarmed else ALARM_LOGIT)
            alarms.append(self._alarmed)
        return np.array(alarms, bool)
