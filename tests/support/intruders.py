"""Synthetic things that are not seizures, in microvolts at each electrode.

They share no code with the patterns that `contrast` is trained on.
"""

import numpy as np
from scipy.signal import butter, sawtooth, sosfiltfilt

FRONT = {"Fp1": 1, "Fp2": 1, "F7": 0.35, "F8": 0.35, "F3": 0.4, "F4": 0.4, "Fz": 0.35}
TEMPLES = {"F7": 0.8, "T7": 1, "P7": 0.5, "F8": 0.8, "T8": 1, "P8": 0.5, "Fp1": 0.3, "Fp2": 0.3}
BACK = {"O1": 1, "O2": 1, "P3": 0.5, "P4": 0.5, "P7": 0.55, "P8": 0.55, "Pz": 0.6}
CROWN = {"Cz": 1, "Fz": 0.8, "C3": 0.7, "C4": 0.7, "F3": 0.6, "F4": 0.6, "Pz": 0.5}


def band(random, t, low_hz, high_hz):
    rate_hz = 1 / t[1]
    sections = butter(3, [low_hz, min(high_hz, 0.45 * rate_hz)], "band", fs=rate_hz, output="sos")
    noise = sosfiltfilt(sections, random.normal(size=3 * len(t)))[len(t) : 2 * len(t)]
    return noise / noise.std()


def spread(field, wave):
    return {name: weight * wave for name, weight in field.items()}


def moments(random, t, least_s, most_s):
    times = np.cumsum(random.uniform(least_s, most_s, int(t[-1] / least_s)))
    return times[times < t[-1] - 1]


def chewing(random, t, _):
    bite = np.sin(2 * np.pi * random.uniform(1.1, 1.8) * t).clip(0) ** 2
    return {e: w * bite * (90 * band(random, t, 20, 100) + 50) for e, w in TEMPLES.items()}


def blinks(random, t, _):
    return spread(
        FRONT, sum(200 * np.exp(-(((t - at) / 0.1) ** 2)) for at in moments(random, t, 0.4, 1.2))
    )


def muscle(random, t, _):
    return {e: 70 * w * band(random, t, 15, 100) for e, w in TEMPLES.items()}


def pops(random, t, _):
    steps = (300 * (t > at) * np.exp(-np.abs(t - at) / 0.2) for at in moments(random, t, 0.5, 2))
    return {"C3": sum(steps)}


def mains(random, t, signals):
    hz = random.choice([50, 60])
    return {name: random.uniform(20, 300) * np.sin(2 * np.pi * hz * t) for name in signals}


def flat_channel(_, t, signals):
    return {name: -signals[name] for name in ("F7", "T7")}


def calibration(random, t, signals):
    square = 100 * np.sign(np.sin(2 * np.pi * random.choice([0.5, 1]) * t + 0.1))
    return {name: (-1) ** i * square - values for i, (name, values) in enumerate(signals.items())}


def gain(random, t, signals):
    factor = random.choice([3, 5, 10])
    return {name: (factor - 1) * values for name, values in signals.items()}


def alpha(random, t, _):
    waxing = 1 + 0.4 * np.sin(2 * np.pi * 0.3 * t)
    return spread(BACK, 50 * waxing * np.sin(2 * np.pi * random.uniform(8.5, 11.5) * t))


def spindles(random, t, _):
    swell = sum(np.exp(-(((t - at) / 0.45) ** 2)) for at in moments(random, t, 3, 6))
    return spread(CROWN, 50 * swell * np.sin(2 * np.pi * random.uniform(12, 14) * t))


def slow_wave_sleep(random, t, signals):
    shared = band(random, t, 0.5, 2)
    field = dict.fromkeys(signals, 0.3) | CROWN
    return {e: 70 * w * shared + 30 * band(random, t, 0.5, 2) for e, w in field.items()}


NOT_SEIZURES = [
    chewing, blinks, muscle, pops, mains, flat_channel, calibration, gain, alpha, spindles,
    slow_wave_sleep,
]  # fmt: skip


def settling(random, t, signals):
    """Each electrode jolts a few times, by less and less, as recording begins."""

    def jolts():
        times = moments(random, t, 0.1, 0.6)
        steps = ((t > at) * np.exp(-np.abs(t - at) / 0.3 - at / 3) for at in times)
        return sum(random.normal(0, 400) * step for step in steps)

    return {name: jolts() for name in signals}


def pump(random, t, signals):
    wave = np.sin(2 * np.pi * 5.5 * t) + 0.3 * np.sin(2 * np.pi * 11 * t)
    return {name: random.normal(0, 40) * wave for name in signals}


def patting(random, t, _):
    """A rhythmic artefact that the general model does take for a seizure."""
    phase = 2 * np.pi * np.cumsum(random.uniform(3.6, 4.4) + 0.2 * band(random, t, 0.1, 1)) * t[1]
    return spread({"O2": 1, "P8": 0.4, "P4": 0.2}, random.uniform(130, 200) * sawtooth(phase, 0.25))


def intrude(signals, rate_hz, kind, start_s, end_s, seed=0):
    """`signals` with `kind` added between two times."""
    during = slice(round(start_s * rate_hz), round(end_s * rate_hz))
    t = np.arange(during.stop - during.start) / rate_hz
    changed = {name: values.copy() for name, values in signals.items()}
    under = {name: values[during] for name, values in signals.items()}
    for name, wave in kind(np.random.default_rng(seed), t, under).items():
        changed[name][during] += wave
    return changed
