"""Synthetic EEG of someone awake, and its artefacts.

Each function but `ecg` gives microvolts, shape (electrodes, samples), to be added together.
"""

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.demo.scalp import (
    RATE_HZ,
    band,
    bump,
    course,
    field,
    field_around,
    noise,
    scalp_noise,
    times_s,
    wander,
)

# The ears lie over no cortex.
_OVER_BRAIN = 1 - field(A1=0.45, A2=0.45)

# P, Q, R, S and T: seconds from the R peak, width in seconds, height in µV.
_HEARTBEAT = (
    (-0.17, 0.022, 110),
    (-0.028, 0.008, -110),
    (0.0, 0.010, 1000),
    (0.028, 0.009, -260),
    (0.20, 0.050, 120),
    (0.245, 0.032, 160),
)


def background(rng: np.random.Generator, duration_s: float) -> Floats:
    """Activity whose power falls as 1/f, with a little frontocentral beta."""

    def one_over_f(hz: Floats) -> Floats:
        return band(0.5, 70)(hz) / np.sqrt((hz + 0.1) * (1 + (hz / 9) ** 2))

    slow = 9 * scalp_noise(rng, duration_s, one_over_f, width_deg=38)
    beta = 2.4 * scalp_noise(rng, duration_s, band(17, 25), width_deg=35)
    beta *= field_around("Fz", width_deg=80)
    return (slow + beta) * _OVER_BRAIN


def alpha(rng: np.random.Generator, duration_s: float) -> Floats:
    """The posterior rhythm with the eyes closed: 10 Hz, waxing and waning, larger on the right."""
    shared, left, right, parietal = noise(rng, duration_s, _alpha_peak, 4)
    own = scalp_noise(rng, duration_s, _alpha_peak, width_deg=35)
    left_field = field(O1=1, P7=0.55, P3=0.55, T7=0.17, C3=0.17, Pz=0.28, Cz=0.08, A1=0.1)
    right_field = field(O2=1, P8=0.55, P4=0.55, T8=0.17, C4=0.17, Pz=0.28, Cz=0.08, A2=0.1)
    rhythm: Floats = (
        left_field * (17 * shared + 9 * left)
        + right_field * (19 * shared + 10 * right)
        + field_around("Pz", width_deg=50) * 5 * parietal
        + (left_field + right_field + 0.25) * 4 * own
    )
    return rhythm


def _alpha_peak(hz: Floats) -> Floats:
    gain: Floats = 1 / (1 + ((hz - 10) / 0.6) ** 2)
    return gain


def blink(rng: np.random.Generator) -> Floats:
    """One second with a blink. The cornea is positive and rolls up, so Fp1 and Fp2 go positive."""
    rise = times_s(1) / rng.uniform(0.11, 0.14)
    lid = rise**4 * np.exp(4 * (1 - rise))
    eyes = field(
        Fp1=1, Fp2=1, F7=0.3, F8=0.3, F3=0.33, F4=0.33, Fz=0.3,
        C3=0.09, C4=0.09, Cz=0.09, T7=0.06, T8=0.06,
    )  # fmt: skip
    blinking: Floats = eyes * lid * rng.uniform(120, 180)
    return blinking


def muscle(rng: np.random.Generator, duration_s: float) -> Floats:
    """A clenched jaw: spiky fast activity over both temporal muscles, sparing the midline."""
    temporal = field(
        T7=1, T8=0.9, F7=0.7, F8=0.75, P7=0.4, P8=0.35, A1=0.5, A2=0.5, Fp1=0.3, Fp2=0.3,
        F3=0.2, F4=0.2, C3=0.2, C4=0.2, P3=0.1, P4=0.1, O1=0.12, O2=0.12,
    )  # fmt: skip
    effort = course(
        times_s(duration_s), {0: 0, 0.1 * duration_s: 1, 0.7 * duration_s: 0.8, duration_s: 0}
    )
    effort = effort * np.exp(0.25 * wander(rng, duration_s, below_hz=3))
    fibres = scalp_noise(rng, duration_s, band(28, 90), width_deg=15)
    burst: Floats = 20 * temporal * effort * fibres * np.abs(fibres) ** 0.3
    return burst


def ecg(rng: np.random.Generator, rate_bpm: Floats) -> Floats:
    """Sinus rhythm in µV that follows `rate_bpm`, which is given for each sample."""
    duration_s = rate_bpm.size / RATE_HZ
    time_s = times_s(duration_s)
    breath = np.sin(2 * np.pi * 0.25 * time_s + wander(rng, duration_s, below_hz=0.1))
    varied_bpm = rate_bpm * (1 + 0.04 * breath + 0.02 * wander(rng, duration_s, below_hz=0.1))
    beats = np.cumsum(varied_bpm) / 60 / RATE_HZ
    peaks_s = np.interp(np.arange(0.5, beats[-1]), beats, time_s)
    trace = np.zeros_like(time_s)
    for peak_s in peaks_s:
        near = slice(max(round((peak_s - 0.4) * RATE_HZ), 0), round((peak_s + 0.5) * RATE_HZ))
        # The QT interval shortens as the heart speeds up (Bazett's square root).
        pace = np.sqrt(60 / rate_bpm[near.start])
        for after_s, width_s, height_uv in _HEARTBEAT:
            at_s = peak_s + after_s * (pace if after_s > 0.1 else 1)
            trace[near] += height_uv * bump(time_s[near], at_s=at_s, width_s=width_s)
    breathing: Floats = trace * (1 + 0.04 * breath) + 20 * breath
    return breathing + 4 * rng.standard_normal(trace.size)
