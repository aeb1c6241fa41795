"""All channels as one signal, and its envelope.

    samples --magnitudes--> spectra --project--> signal --peaks, moving_maximum--> envelope

NaN stands for no usable signal throughout.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats

RATE_HZ = 256
FRAME, BINS = 20, 10  # samples in a frame, and its bins of 12.8 Hz
FRAMES = 13  # in each second; the last reaches `OVERHANG` samples into the next
OVERHANG = FRAMES * FRAME - RATE_HZ
ENVELOPE_S = 10
LEAST_WEIGHT = 0.5  # of a component, for the rest to be inferred

_ANGLES = 2 * np.pi * np.outer(np.arange(FRAME), np.arange(BINS)) / FRAME
_HANN = np.hanning(FRAME + 1)[:-1, None]
_BASIS = (_HANN * np.exp(-1j * _ANGLES)).view(np.float64)


class Component(NamedTuple):
    """A principal component of spectra. Both arrays are (channels, bins)."""

    mean: Floats
    loadings: Floats


def magnitudes(samples: Floats) -> Floats:
    """Short-time Fourier magnitudes: (seconds, frames, channels, bins).

    Takes (channels, samples) at 256 Hz: whole seconds, and then `OVERHANG` more samples.
    """
    seconds = sliding_window_view(samples, FRAMES * FRAME, axis=1)[:, ::RATE_HZ]
    frames = seconds.astype(np.float64).reshape(-1, FRAME)
    sizes = np.abs((frames @ _BASIS).view(np.complex128)).reshape(len(samples), -1, FRAMES, BINS)
    return np.ascontiguousarray(sizes.transpose(1, 2, 0, 3), np.float32)


def first_component(spectra: Floats) -> Component:
    """Of (..., channels, bins), with the sign that makes its loadings sum to a positive number."""
    shape = spectra.shape[-2:]
    rows = spectra.reshape(-1, shape[0] * shape[1]).astype(np.float64)
    missing = np.isnan(rows)
    rows[missing] = 0
    mean = rows.sum(axis=0) / (~missing).sum(axis=0).clip(1)
    rows -= mean
    rows[missing] = 0
    loadings = np.linalg.eigh(rows.T @ rows)[1][:, -1]
    return Component(mean.reshape(shape), np.copysign(1, loadings.sum()) * loadings.reshape(shape))


def project(spectra: Floats, component: Component) -> Floats:
    """The one-dimensional signal: (..., channels, bins) becomes (...).

    Where channels are missing it is the least-squares estimate from the others, as long as those
    carry `LEAST_WEIGHT` of the component.
    """
    by_channel = np.einsum("...cb,cb->...c", spectra - component.mean, component.loadings)
    weight = ~np.isnan(by_channel) @ (component.loadings**2).sum(axis=1)
    signal: Floats = np.nansum(by_channel, axis=-1) / np.where(
        weight >= LEAST_WEIGHT, weight, np.nan
    )
    return signal


def peaks(signal: Floats) -> Floats:
    """The highest value in each second of (seconds, frames)."""
    highest: Floats = np.fmax.reduce(signal, axis=1)
    return highest


def moving_maximum(values: Floats) -> Floats:
    """The highest of the `ENVELOPE_S` values from each one on. Of `peaks`, it is the envelope."""
    padded = np.concatenate([values, np.full(ENVELOPE_S, np.nan, values.dtype)])
    return peaks(sliding_window_view(padded, ENVELOPE_S)[:-1])
