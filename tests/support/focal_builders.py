"""Synthetic EEG whose seizure is confined to a few channels."""

import numpy as np

from support.builders import eeg


def focal_eeg(labels, seizing, rate_hz=256):
    """80 s, with a rhythm that grows, and slows from 8 to 4 Hz, at 35-60 s in `seizing` alone."""
    signals, count = eeg(80, electrodes=labels, rate_hz=rate_hz), 25 * rate_hz
    phase = 2 * np.pi * np.cumsum(np.linspace(8, 4, count)) / rate_hz
    rhythm = np.linspace(100, 220, count) * (np.sin(phase) + 0.4 * np.sin(2 * phase))
    for place, label in enumerate(seizing):
        signals[label][35 * rate_hz : 60 * rate_hz] += rhythm * (-0.8) ** place
    return signals
