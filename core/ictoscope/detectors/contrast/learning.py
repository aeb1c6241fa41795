"""Fitting the networks to scenes by gradient descent.

A seizure's label says when, not where. So the channels' logits are pooled by a soft maximum and
held to the same label as the overall logit: a seizure needs one channel, background needs all.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import Example, Label
from ictoscope.detectors.contrast.background import INPUTS
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.network import (
    AHEAD_S,
    PAST_S,
    Network,
    channel_counts,
    span_means,
)
from ictoscope.detectors.contrast.training_decoys import with_decoys
from ictoscope.detectors.contrast.training_pieces import sources
from ictoscope.detectors.contrast.training_scenes import INPUT_STEP, Scene, compose, compose_decoy
from ictoscope.detectors.contrast.tuning import GENERAL
from ictoscope.detectors.learners.lda import logistic

_SCENES = 1.4  # for each update
_MOST_SCENES = 5000  # about a gigabyte
_SCOUT_UPDATES = 1 / 3  # of the updates, for the network that only seeks decoys
_DECOY_SCENES = 0.3  # for each other scene
_NETWORKS = 3  # one alone finds several seizures more or fewer, by its seed
_WIDTHS = (64, 56, 32)
_CROP_S = 20
STRIDE = 2  # neighbouring steps teach nearly the same, so only every other is scored
_CHANNEL_COUNTS = (1, 2, 4, 8, 8, 18, 18)
_CROPS = {1: 64, 2: 48, 4: 32, 8: 23, 18: 13}  # in a batch, for each number of channels
_SEIZURE_CROPS = 0.26
_LEARNING_RATE = 6e-3
_WEIGHT_DECAY = 0.2
_RIDGE = 0.5  # of the mean variance, so that whitening does not blow up noise
CHANNEL_LOSS = 0.5
_DOUBT = 0.02  # no label is certain


class Batch(NamedTuple):
    inputs: Floats  # (PAST_S + steps * STRIDE + AHEAD_S, crops, channels, INPUTS)
    usable: Mask  # (steps, crops, channels)
    targets: Floats  # (steps, crops)
    weights: Floats  # (steps, crops), summing to 1


def general_model(examples: Sequence[Example], updates: int, seed: int) -> General:
    """Raises `TrainingError` if the examples hold no seizure with background to set it against."""
    rng = np.random.default_rng(seed)
    library = sources(examples)
    scenes = [compose(library, rng) for _ in range(min(int(_SCENES * updates), _MOST_SCENES))]
    scout = General((learn(scenes, int(_SCOUT_UPDATES * updates), rng),), GENERAL)
    library = with_decoys(library, scout)
    if any(source.decoys for source in library):
        scenes += [compose_decoy(library, rng) for _ in range(int(_DECOY_SCENES * len(scenes)))]
    return General(tuple(learn(scenes, updates, rng) for _ in range(_NETWORKS)), GENERAL)


def learn(scenes: Sequence[Scene], updates: int, rng: np.random.Generator) -> Network:
    """Adam with decoupled weight decay, at a rate that falls to nothing."""
    centre, whitening = _whitening(scenes)
    whitened = untrained(_WIDTHS, rng)
    arrays = list(whitened.state().values())
    speeds, sizes = ([np.zeros_like(array) for array in arrays] for _ in range(2))

    def plain() -> Network:
        """The same network for inputs as they are stored: it is cheaper to turn the weights."""
        weights = whitening @ whitened.moment_weights
        bias = whitened.moment_bias - centre @ weights
        return replace(whitened, moment_weights=weights, moment_bias=bias)

    crops = _Crops(scenes, rng)
    for update in range(1, updates + 1):
        slopes = gradient(plain(), crops.batch())
        centred = slopes.moment_weights - np.outer(centre, slopes.moment_bias)
        turned = replace(slopes, moment_weights=whitening @ centred).state().values()
        rate = _LEARNING_RATE * min(update / 50, 1, 1.5 * (1 - update / updates))
        for array, slope, speed, size in zip(arrays, turned, speeds, sizes, strict=True):
            speed += 0.1 * (slope - speed)
            size += 0.01 * (slope * slope - size) + 1e-20
            if array.ndim > 1:
                array *= 1 - rate * _WEIGHT_DECAY
            array -= rate * speed / np.sqrt(size / (1 - 0.99**update))
    network = plain()
    return replace(network, moment_weights=network.moment_weights / np.float32(INPUT_STEP))


def _whitening(scenes: Sequence[Scene]) -> tuple[Floats, Floats]:
    """The inputs' mean, and a matrix that undoes most of their correlation, which slows descent."""
    sample = np.concatenate([scene.inputs[::16].reshape(-1, INPUTS) for scene in scenes[:400]])
    values, vectors = np.linalg.eigh(np.cov(sample.T))
    matrix = (vectors / np.sqrt(values + _RIDGE * values.mean() + 1)) @ vectors.T
    return sample.mean(axis=0).astype(np.float32), matrix.astype(np.float32)


def untrained(widths: tuple[int, int, int], rng: np.random.Generator) -> Network:
    def drawn(shape: tuple[int, ...]) -> Floats:
        size = np.prod(shape[:-1]) ** -0.5 if len(shape) > 1 else 0
        return rng.normal(0, size, shape).astype(np.float32)

    return Network(*map(drawn, Network.shapes(*widths)))


def gradient(network: Network, batch: Batch) -> Network:
    """The slope, for every weight, of the cross-entropy of the overall and the channels' logits."""
    moments = network.moments(batch.inputs)
    seen = network.activity(moments, batch.usable, STRIDE)
    counts = channel_counts(batch.usable)

    odds = np.exp(seen.channel_logits.clip(-30, 30)) * batch.usable + 1e-20
    total = odds.sum(axis=-1, keepdims=True)
    miss = (total / (total + counts))[..., 0] - batch.targets
    d_channel = (CHANNEL_LOSS * batch.weights * miss)[..., None] * odds / total
    # A marked second that looks like nothing pulls less, or background would be learnt as seizure.
    scores = logistic(seen.logits)
    trust = np.where(batch.targets > 0.5, np.sqrt(scores), 1)
    d_overall = batch.weights * trust * (scores - batch.targets)

    d_summary = d_overall[..., None] * network.overall_weights[:, 0] * (seen.summary > 0)
    d_mean, d_peak = np.split(d_summary @ network.summary_weights.T, 2, axis=-1)
    is_peak = seen.course == np.split(seen.pooled, 2, axis=-1)[1][..., None, :]
    d_course = d_channel[..., None] * network.channel_weights[:, 0]
    d_course += (d_mean / counts)[..., None, :]
    d_course += is_peak * d_peak[..., None, :]
    d_course *= seen.course > 0
    d_course = d_course.reshape(-1, d_course.shape[-1])

    means = span_means(len(batch.usable), STRIDE)
    d_spans = d_course @ network.course_weights.transpose(0, 2, 1).copy()
    d_moments = (means.T @ d_spans.reshape(len(means), -1)).reshape(moments.shape)
    d_moments *= moments > 0

    def layer(values: Floats, slope: Floats) -> tuple[Floats, Floats]:
        slope = slope.reshape(-1, slope.shape[-1])
        return values.reshape(len(slope), -1).T @ slope, slope.sum(axis=0)

    return Network(
        *layer(batch.inputs, d_moments),
        *(seen.spans.transpose(0, 2, 1) @ d_course, d_course.sum(axis=0)),
        *layer(seen.course, d_channel[..., None]),
        *layer(seen.pooled, d_summary),
        *layer(seen.summary, d_overall[..., None]),
    )


class _Crops:
    """Draws short stretches of a few or many channels from the scenes."""

    def __init__(self, scenes: Sequence[Scene], rng: np.random.Generator) -> None:
        self._rng = rng
        self._pools = {
            (label, many): [
                (scene, steps)
                for scene in scenes
                if (len(scene.ranking) > 1 or not many)
                and len(steps := np.flatnonzero(scene.focus & (scene.labels == label)))
            ]
            for label in (Label.BACKGROUND, Label.SEIZURE)
            for many in (False, True)
        }

    def batch(self) -> Batch:
        rng = self._rng
        channels = int(rng.choice(_CHANNEL_COUNTS))
        inputs, usable, labels = [], [], []
        for crop in range(_CROPS[channels]):
            label = Label(int(crop < _SEIZURE_CROPS * _CROPS[channels]))
            pool = self._pools[label, channels > 1] or self._pools[label, False]
            scene, centres = pool[rng.integers(len(pool))]
            first = centres[rng.integers(len(centres))] - _CROP_S // 2
            wanted = np.arange(first - PAST_S, first + _CROP_S + AHEAD_S)
            steps = wanted.clip(0, len(scene.labels) - 1)
            chosen = self._channels(scene, channels)
            scored = slice(PAST_S, -AHEAD_S, STRIDE)
            rows = (wanted + 1).clip(0, len(scene.labels))[:, None] * len(scene.ranking) + chosen
            inputs.append(scene.inputs.reshape(-1, INPUTS).take(rows, axis=0))
            usable.append(scene.usable[steps[scored, None], chosen])
            labels.append(np.where(steps == wanted, scene.labels[steps], Label.UNKNOWN)[scored])
        marks, live = np.stack(labels, axis=1), np.stack(usable, axis=1)
        known = (marks != Label.UNKNOWN) & live.any(axis=-1)
        return Batch(
            np.stack(inputs, axis=1, dtype=np.float32),
            live,
            np.where(marks == Label.SEIZURE, 1 - _DOUBT, _DOUBT / 10).astype(np.float32),
            (known / max(known.sum(), 1)).astype(np.float32),
        )

    def _channels(self, scene: Scene, count: int) -> list[int]:
        """Random channels, among them one of those that show the scene's event best."""
        ranking = scene.ranking.tolist()
        best = ranking.pop(self._rng.integers(max(len(ranking) // 4, 1)))
        self._rng.shuffle(ranking)
        return ([best, *ranking] * count)[:count]
