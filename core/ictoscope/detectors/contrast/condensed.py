"""What the general model saw at each step, in few enough numbers to keep for a day."""

from typing import NamedTuple, Self

import numpy as np

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contrast.background import INPUTS
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.network import channel_counts
from ictoscope.detectors.contrast.stream import Evidence
from ictoscope.features.rhythm import BANDS, FEATURES

_BROAD_BANDS = 5  # each the mean of three narrow ones
_KEPT = np.r_[:FEATURES, 2 * FEATURES : INPUTS]  # against the quiet background; and as they are
PER_CHANNEL = 2 * _BROAD_BANDS + 1


class Condensed(NamedTuple):
    common: Floats  # (steps, values): the logit, the network's summary, and all channels together
    own: Floats  # (steps, channels, PER_CHANNEL): broad bands, and last the channel's logit
    usable: Mask  # (steps, channels)
    rhythmic: Mask  # (steps,)

    @property
    def logits(self) -> Floats:
        return self.common[:, 0]

    @classmethod
    def of(cls, block: Floats, channels: int) -> Self:
        """The parts of a block that `condense` gave."""
        split = block.shape[1] - 1 - channels * (PER_CHANNEL + 1)
        own = block[:, split:-1].reshape(len(block), channels, PER_CHANNEL + 1)
        return cls(block[:, :split], own[..., :-1], own[..., -1] > 0, block[:, -1] > 0)


def condense(seen: Evidence, rhythmic: Mask) -> Floats:
    """One row for each step."""
    steps, channels = seen.usable.shape
    usable = seen.usable[..., None]
    inputs = seen.inputs[..., _KEPT] * usable
    bands = [inputs[..., first : first + BANDS] for first in (0, FEATURES)]
    broad = [each.reshape(steps, channels, _BROAD_BANDS, -1).mean(axis=-1) for each in bands]
    own = np.concatenate([*broad, seen.channel_logits[..., None], usable], axis=-1)
    together = [inputs.sum(axis=1) / channel_counts(seen.usable), inputs.max(axis=1)]
    parts = [
        seen.logits[:, None],
        seen.pooled,
        *together,
        own.reshape(steps, -1),
        rhythmic[:, None],
    ]
    return np.hstack(parts, dtype=np.float32)


def common_width(general: General) -> int:
    return 1 + len(general.networks[0].summary_weights) + 2 * len(_KEPT)
