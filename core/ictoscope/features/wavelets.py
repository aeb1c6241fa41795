"""The EEG bands, and the wavelet filter bank that gives them."""

from dataclasses import dataclass

import pywt

from ictoscope.arrays import Floats

BAND_RATE_HZ = 256
BAND_HISTORY = 256  # samples: the deepest level's filters reach back 217


@dataclass(frozen=True, slots=True)
class Band:
    name: str
    low_hz: float
    high_hz: float
    stride: int  # samples for each coefficient


BANDS = (
    Band("delta", 0, 4, 32),
    Band("theta", 4, 8, 32),
    Band("alpha", 8, 16, 16),
    Band("beta", 16, 32, 8),
    Band("gamma", 32, 64, 4),
)


def band_coefficients(samples: Floats, halvings: int = 0) -> list[Floats]:
    """The db4 coefficients of each of `BANDS` (A5, then D5 to D2) along the last axis, at 256 Hz.

    The first `BAND_HISTORY` samples only fill the filters. No coefficient depends on a later
    sample than its own, so a signal gives the same ones in pieces, cut at multiples of 32. With
    `halvings` of 1, the rate and those counts are halved, which still holds every band.
    """
    levels = pywt.wavedec(samples, "db4", mode="zero", level=5 - halvings)
    length = samples.shape[-1] << halvings
    return [
        level[..., BAND_HISTORY // band.stride : length // band.stride]
        for band, level in zip(BANDS, levels, strict=False)
    ]
