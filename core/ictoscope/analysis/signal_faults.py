"""Finding the seconds in which a stored channel holds no EEG."""

from collections.abc import Collection, Sequence
from enum import IntEnum

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.recording.channel import Channel
from ictoscope.recording.montages.mixing import Stored

_FLAT_STEPS = 2.5  # a dead input still flickers by a step or two
_CLIPPED_SHARE = 0.4  # a large seizure touches the limits; a loose electrode sits on them
_COARSE_STEPS = 100  # a smaller swing rests on its extremes by rounding alone
_GLANCES = 16  # samples of each block, which rule nearly all of them out cheaply
_LOUD_TIMES = 8  # the median channel's swing
_HUM_HZ = 40
_QUORUM = 4  # channels, for their median to mean something


class Fault(IntEnum):
    NONE = 0
    FLAT = 1
    CLIPPED = 2
    DISCONNECTED = 3  # far louder than the others, and with hum or hiss in place of EEG


def faults(stored: Stored, channels: Sequence[Channel], further: Collection[int] = ()) -> Integers:
    """The `Fault` of each channel of `stored` in each of its blocks: (channels, blocks).

    `further` are the stored channels that the main montage does not use.
    """
    own = [channels[index] for index in stored.channels]
    blocks = stored.samples.reshape(len(own), -1, stored.block)
    lowest, highest = blocks.min(axis=2), blocks.max(axis=2)
    swing = highest - lowest
    step = np.array([[channel.resolution] for channel in own])
    found = np.zeros(swing.shape, np.int8)

    if stored.rate_hz > 2 * _HUM_HZ:
        typical = _typical(swing, own, np.array([index in further for index in stored.channels]))
        loud = np.nonzero((swing > _LOUD_TIMES * typical) & (typical > 0))
        suspects = blocks[loud]
        roughness = (2 * np.sin(np.pi * _HUM_HZ / stored.rate_hz)) ** 2
        hums = np.diff(suspects).var(axis=1) > roughness * suspects.var(axis=1)
        found[loud] = np.where(hums, Fault.DISCONNECTED, Fault.NONE)

    limits = np.array([channel.limits or (-np.inf, np.inf) for channel in own])
    near = 1.5 * step
    touching = np.nonzero((lowest < limits[:, :1] + near) | (highest > limits[:, 1:] - near))
    suspects, rows = blocks[touching], touching[0]
    # Some files store values beyond their stated range, and those are not clipped.
    at_limit = (np.abs(suspects - limits[rows, :1]) < near[rows]) | (
        np.abs(suspects - limits[rows, 1:]) < near[rows]
    )
    clipped = np.zeros(swing.shape, bool)
    clipped[touching] = at_limit.mean(axis=1) >= _CLIPPED_SHARE

    clipped |= _saturated(blocks, lowest, highest) & (swing > _COARSE_STEPS * step)

    found[swing <= _FLAT_STEPS * step] = Fault.FLAT
    found[clipped] = Fault.CLIPPED
    return found


def _typical(swing: Floats, own: Sequence[Channel], further: Mask) -> Floats:
    """The median swing of each channel's peers, or 0 if they are too few.

    Beside many quiet contacts, the scalp would seem disconnected whenever muscles tense.
    """
    sorts = [(channel.contact, channel.unit) for channel in own]
    alike = (np.array([each == sort for each in sorts]) for sort in set(sorts))
    typical = np.zeros_like(swing)
    for judged, peers in [(~further, ~further), *((further & same, same) for same in alike)]:
        if judged.any() and peers.sum() >= _QUORUM:
            typical[judged] = np.median(swing[peers], axis=0)
    return typical


def _saturated(blocks: Floats, lowest: Floats, highest: Floats) -> Mask:
    """An amplifier may saturate below the file's limits, and most formats state none."""
    lowest, highest = lowest[..., None], highest[..., None]
    glanced = blocks[..., :: max(blocks.shape[2] // _GLANCES, 1)].copy()
    saturated: Mask = ((glanced == lowest) | (glanced == highest)).sum(axis=2) >= 3
    suspects = blocks[saturated]
    extreme = (suspects == lowest[saturated]) | (suspects == highest[saturated])
    resting = extreme[:, 1:] & (suspects[:, 1:] == suspects[:, :-1])
    saturated[saturated] = resting.sum(axis=1) >= _CLIPPED_SHARE * blocks.shape[2]
    return saturated
