"""Entropies of many windows at once. Each function takes (windows, samples)."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ictoscope.arrays import Floats, Integers

FRAME = 128  # samples in each frame of the bispectrum
_BATCH = 16  # windows whose tables fit in the processor's cache
_TOLERANCE = 0.2  # r, in standard deviations
_TINY = 1e-30


def regularity(windows: Floats, *, order: int = 1) -> Floats:
    """Approximate entropy and sample entropy: (windows, 2).

    `order` is the length m of the patterns. Sample entropy is NaN where it is undefined, because
    no two patterns of length m + 1 match.
    """
    entropies = np.empty((len(windows), 2))
    for first in range(0, len(windows), _BATCH):
        batch = windows[first : first + _BATCH].astype(np.float64)
        shorter, longer = _match_counts(batch, order)
        logs = [np.log(counts / counts.shape[1]).mean(axis=1) for counts in (shorter, longer)]
        # Sample entropy counts no pattern's match with itself, nor the last of the shorter ones.
        before = (shorter - 1).sum(axis=1) - 2 * (shorter[:, -1] - 1)
        after = (longer - 1).sum(axis=1)
        sample = np.log(before.clip(1) / np.where(after > 0, after, np.nan))
        entropies[first : first + _BATCH] = np.stack([logs[0] - logs[1], sample], axis=1)
    return entropies


def _match_counts(windows: Floats, order: int) -> list[Integers]:
    """How many patterns lie near each pattern, for lengths `order` and `order` + 1.

    The samples near a value are a range of the sorted samples. As a set of bits, that range is the
    difference of two running unions, so 64 pairs are compared in one operation.
    """
    count, length = windows.shape
    ranking = windows.argsort(axis=1)
    ranked = np.take_along_axis(windows, ranking, axis=1)
    low, high = np.empty((2, count, length), np.intp)
    reaches = _TOLERANCE * ranked.std(axis=1)
    for row, (values, reach) in enumerate(zip(ranked, reaches, strict=True)):
        low[row, ranking[row]] = row * (length + 1) + values.searchsorted(values - reach, "left")
        high[row, ranking[row]] = row * (length + 1) + values.searchsorted(values + reach, "right")

    bits = _single_bits(length)
    unions = np.zeros((len(bits), count, length + 1), np.uint64)
    flat = unions.reshape(len(bits), -1)
    counts = []
    matches = ~np.zeros((len(bits), count, length), np.uint64)
    for lag in range(order + 1):
        # A pattern's bit is that of its first sample; those before the window have none.
        np.cumsum(bits.take(np.maximum(ranking - lag, -1), axis=1), axis=2, out=unions[..., 1:])
        near = flat.take(high[:, lag:], axis=1) ^ flat.take(low[:, lag:], axis=1)
        matches = matches[..., : length - lag] & near
        if lag >= order - 1:
            counts.append(np.bitwise_count(matches).sum(axis=0, dtype=np.int32))
    return counts


@cache
def _single_bits(length: int) -> NDArray[np.uint64]:
    """Column k is the set that holds k alone, in 64-bit words. The last column is empty."""
    index = np.arange(length)
    bits = np.zeros((-(-length // 64), length + 1), np.uint64)
    bits[index // 64, index] = np.uint64(1) << (index % 64).astype(np.uint64)
    return bits


def renyi_amplitude(windows: Floats) -> Floats:
    """Rényi's entropy of order 2, in bits, of a Gaussian with each window's mean square."""
    power = np.square(windows, dtype=np.float64).mean(axis=1)
    entropy: Floats = np.log2(4 * np.pi * power + _TINY) / 2
    return entropy


def renyi_histogram(windows: Floats, bins: int) -> Floats:
    """Rényi's entropy of order 2, in bits, of a histogram over each window's own range."""
    shares = np.array([np.histogram(window, bins)[0] for window in windows]) / windows.shape[1]
    entropy: Floats = -np.log2((shares**2).sum(axis=1))
    return entropy


def bispectral(windows: Floats) -> Floats:
    """The Shannon entropies P1 of |B| and P2 of |B|², as shares of their maximum: (windows, 2).

    B is the bispectrum over its non-redundant triangle, from Hann frames that overlap by half.
    """
    frame = min(FRAME, windows.shape[1] // 2 * 2)
    half = frame // 2
    taper = np.hanning(frame + 1)[:-1]
    first, second = np.array(
        [(a, b) for a in range(1, half) for b in range(1, min(a, half - a) + 1)]
    ).T
    entropies = np.empty((len(windows), 2))
    for start in range(0, len(windows), _BATCH):
        batch = windows[start : start + _BATCH].astype(np.float64)
        frames = sliding_window_view(batch, frame, axis=1)[:, ::half]
        spectra = np.fft.rfft((frames - frames.mean(axis=2, keepdims=True)) * taper)
        triples = spectra.take(first, axis=2) * spectra.take(second, axis=2)
        triples *= spectra.conj().take(first + second, axis=2)
        size = np.abs(triples.mean(axis=1))
        entropies[start : start + _BATCH] = np.stack([_shannon(size), _shannon(size**2)], axis=1)
    entropies /= np.log(len(first))
    return entropies


def _shannon(weights: Floats) -> Floats:
    """The entropy in nats of each row's shares. A row of zeros counts as evenly spread."""
    shares = (weights + _TINY) / (weights + _TINY).sum(axis=-1, keepdims=True)
    entropy: Floats = -(shares * np.log(shares)).sum(axis=-1)
    return entropy
