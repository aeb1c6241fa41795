"""Short-time spectra of 2 s frames at 256 Hz, and the amplitudes that follow from them."""

from functools import reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ictoscope.arrays import Floats

Spectra = NDArray[np.complex64]

RATE_HZ, FRAME = 256, 512
BIN_HZ = RATE_HZ / FRAME
_KEPT = 64  # bins
HZ = np.arange(_KEPT) * BIN_HZ

_HANN = np.hanning(FRAME + 1)[:-1].astype(np.float32)
_TO_DENSITY = 2 / (RATE_HZ * float((_HANN**2).sum()))
# The aEEG filter passes 2 to 15 Hz, rises by 12 dB a decade, and has a gain of 1 at 10 Hz.
_AEEG_GAINS = ((HZ / 10) ** 0.6 * HZ**4 / np.sqrt((HZ**8 + 2**8) * (1 + (HZ / 15) ** 16))).astype(
    np.float32
)
RHYTHM_REACH = 2  # frames to either side, through which a rhythm must last
_PEAK_REACH = 2  # bins to either side, since a seizure's frequency wanders
_PEAK_BINS = range(4, 50)  # their middles; they hold 1.5 to 25 Hz
_MIDDLE = slice(_KEPT // 4, 3 * _KEPT // 4)
_TO_PEAK_TO_PEAK = 4 * _KEPT / FRAME / _HANN[:: FRAME // _KEPT][_MIDDLE]


def short_time(samples: Floats, hop: int) -> Spectra:
    """(channels, samples) becomes (frames, channels, bins of `HZ`). Any offset is taken out."""
    frames = sliding_window_view(samples, FRAME, axis=1)[:, ::hop]
    spectra = np.empty((frames.shape[1], len(frames), _KEPT), np.complex64)
    for channel, own in enumerate(frames):  # one at a time stays in the processor's cache
        # With a norm, NumPy stays in single precision, which is several times faster.
        spectra[:, channel] = FRAME * np.fft.rfft(own * _HANN, norm="forward")[:, :_KEPT]
    spectra[..., 1] += spectra[..., 0] / 2  # the only other bin that the window leaks it into
    spectra[..., 0] = 0
    return spectra


def density(spectra: Spectra) -> Floats:
    """The power spectral density, in the samples' unit squared per Hz."""
    power: Floats = (spectra.real**2 + spectra.imag**2) * _TO_DENSITY
    return power


def band_rms(power: Floats, low_hz: float, high_hz: float) -> Floats:
    """The root mean square between two frequencies, of a `density` on the last axis."""
    own = power[..., round(low_hz / BIN_HZ) : round(high_hz / BIN_HZ) + 1]
    rms: Floats = np.sqrt(own.sum(axis=-1) * BIN_HZ)
    return rms


def aeeg_amplitudes(spectra: Spectra) -> Floats:
    """The filtered peak-to-peak amplitude in both halves of each frame's middle second: (..., 2).

    The positive frequencies alone give the analytic signal, whose size is the rectified envelope.
    """
    envelope = np.abs(np.fft.ifft(spectra * _AEEG_GAINS)[..., _MIDDLE]) * _TO_PEAK_TO_PEAK
    halves: Floats = envelope.reshape(*envelope.shape[:-1], 2, -1).mean(axis=-1)
    return halves


def lasting_rhythm(power: Floats) -> Floats:
    """The largest rhythm's peak-to-peak amplitude, as of a sine: (frames, channels).

    Takes a `density` with `RHYTHM_REACH` more frames at each end. A rhythm is the power by which a
    narrow peak stands above the spectrum beside it. Its least over the frames counts, so that a
    blink or a jolt is none.
    """

    def shifted(by: int) -> Floats:
        return power[..., _PEAK_BINS.start + by : _PEAK_BINS.stop + by]

    within = np.arange(-_PEAK_REACH, _PEAK_REACH + 1)
    beside = (shifted(-_PEAK_REACH - 1) + shifted(_PEAK_REACH + 1)) / 2
    above = reduce(np.add, map(shifted, within.tolist())) - len(within) * beside
    count = len(power) - 2 * RHYTHM_REACH
    lasting = reduce(np.minimum, (above[k : k + count] for k in range(2 * RHYTHM_REACH + 1)))
    return np.asarray(np.sqrt(8 * BIN_HZ * np.maximum(lasting.max(axis=-1), 0)), np.float32)


def known_mean(values: Floats, axis: int) -> Floats:
    """The mean of what is not NaN; NaN where there is nothing."""
    count = (~np.isnan(values)).sum(axis=axis)
    mean: Floats = np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan)
    return mean
