"""Synthetic seizures, in microvolts, shape (electrodes, samples), to be added to a background."""

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.demo.scalp import (
    RATE_HZ,
    band,
    bump,
    course,
    field,
    field_around,
    scalp_noise,
    times_s,
    wander,
)

# Sources in the order in which they join: electrode, width of the field in degrees, delay in
# seconds, and {share of the seizure: amplitude in µV}.
_FOCAL_SOURCES: tuple[tuple[str, float, float, dict[float, float]], ...] = (
    ("T7", 38, 0.000, {0: 35, 0.1: 70, 0.3: 140, 0.55: 290, 0.75: 290, 1: 130}),
    ("F7", 32, 0.012, {0.05: 0, 0.3: 50, 0.55: 190, 0.75: 190, 1: 70}),
    ("P7", 32, 0.030, {0.25: 0, 0.55: 150, 0.75: 150, 1: 30}),
    ("C3", 40, 0.040, {0.22: 0, 0.35: 70, 0.52: 250, 0.75: 250, 1: 40}),
    ("Fz", 42, 0.055, {0.33: 0, 0.52: 200, 0.75: 200, 0.95: 20}),
    ("T8", 42, 0.075, {0.38: 0, 0.52: 230, 0.74: 230, 0.92: 0}),
    ("C4", 40, 0.090, {0.38: 0, 0.52: 190, 0.74: 190, 0.92: 0}),
)


def focal_seizure(rng: np.random.Generator, duration_s: float) -> Floats:
    """Rhythmic theta at T7 that grows, sharpens, spreads, and slows to 2 Hz before it stops."""
    time_s = times_s(duration_s)
    share = time_s / duration_s
    rate_hz = course(share, {0: 7.2, 0.2: 6.2, 0.5: 5.2, 0.72: 4.2, 1: 1.7})
    rate_hz = rate_hz * np.exp(0.08 * wander(rng, duration_s, below_hz=2.5))
    cycles = np.cumsum(rate_hz) / RATE_HZ
    sharpness = course(share, {0.08: 0, 0.45: 0.8, 0.8: 1})

    def source(delay_s: float) -> Floats:
        jitter_s = 0.005 * wander(rng, duration_s, below_hz=3)
        phase = np.interp(time_s - delay_s + jitter_s, time_s, cycles) % 1
        from_peak_s = (phase - 0.5) / rate_hz
        rounded = np.cos(2 * np.pi * phase) + 0.2 * np.sin(4 * np.pi * phase)
        sharp = (
            -1.1 * bump(from_peak_s, at_s=0, width_s=0.014)
            + 0.5 * bump(from_peak_s, at_s=0.038, width_s=0.018)
            - 0.55 * np.cos(2 * np.pi * (phase - 0.98))
        )
        sharp *= np.exp(0.2 * wander(rng, duration_s, below_hz=4))
        wave: Floats = 0.65 * (1 - sharpness) * rounded + sharpness * sharp
        wave *= np.exp(0.15 * wander(rng, duration_s, below_hz=1.2))
        return wave

    seizure = _unrest(rng, duration_s) * field_around("T7", width_deg=130)
    seizure *= course(share, {0: 0.1, 0.3: 0.4, 0.5: 2, 0.75: 2, 1: 0.4})
    for electrode, width_deg, delay_s, amplitudes_uv in _FOCAL_SOURCES:
        spread = field_around(electrode, width_deg=width_deg)
        seizure += spread * course(share, amplitudes_uv) * source(delay_s)
    return seizure * course(time_s, {0: 0, 0.4: 1, duration_s - 0.3: 1, duration_s: 0})


def postictal_slowing(rng: np.random.Generator, duration_s: float) -> Floats:
    """Irregular delta over the left temporal lobe that fades away."""
    delta = scalp_noise(rng, duration_s, band(0.9, 2.4), width_deg=40)
    fading = course(times_s(duration_s) / duration_s, {0: 0, 0.04: 1, 0.35: 0.7, 1: 0})
    return 30 * delta * field_around("T7", width_deg=65) * fading


def spike_and_wave(rng: np.random.Generator, duration_s: float) -> Floats:
    """Generalized 3 Hz spike-and-wave, largest frontally, that starts faster and ends slower."""
    time_s = times_s(duration_s)
    spikes, waves = np.zeros((2, time_s.size))
    at_s = 0.05
    while at_s < duration_s - 0.35:
        share = at_s / duration_s
        period_s = rng.normal(1, 0.025) / np.interp(share, [0, 0.1, 0.7, 1], [3.6, 3.1, 2.9, 2.6])
        height = rng.normal(1, 0.13) * np.interp(share, [0, 0.04, 0.7, 1], [0.7, 1.05, 1, 0.6])
        second_spike = (rng.normal(0.07, 0.005), height * rng.uniform(0.4, 0.8))
        for after_s, size in ((0, height), second_spike):
            spikes += size * (
                0.7 * bump(time_s, at_s=at_s + after_s + 0.032, width_s=0.016)
                - bump(time_s, at_s=at_s + after_s, width_s=0.011)
            )
        waves += rng.normal(1, 0.07) * (
            0.55 * bump(time_s, at_s=at_s + 0.15 * period_s, width_s=0.17 * period_s)
            - 0.6 * bump(time_s, at_s=at_s + 0.62 * period_s, width_s=0.15 * period_s)
        )
        at_s += period_s
    frontal = field(
        Fz=1.05, F3=1, F4=1, Fp1=0.76, Fp2=0.76, F7=0.56, F8=0.56, Cz=0.7, C3=0.64, C4=0.64,
        T7=0.34, T8=0.34, Pz=0.36, P3=0.33, P4=0.33, P7=0.17, P8=0.17, O1=0.03, O2=0.03,
        A1=0.12, A2=0.12,
    )  # fmt: skip

    def varied(shape: Floats) -> Floats:
        gain = 1 + 0.06 * scalp_noise(rng, duration_s, band(0.2, 2), width_deg=50)
        return frontal * gain * shape

    edges = course(time_s, {0: 0, 0.04: 1, duration_s - 0.2: 1, duration_s: 0})
    return (varied(600 * spikes) + varied(460 * waves) + 0.7 * _unrest(rng, duration_s)) * edges


def _unrest(rng: np.random.Generator, duration_s: float) -> Floats:
    """The irregular activity, slow and fast, that rides on a seizure's rhythm."""
    slow = scalp_noise(rng, duration_s, band(1.2, 7), width_deg=38)
    fast = scalp_noise(rng, duration_s, band(11, 32), width_deg=30)
    return 20 * slow + 10 * fast
