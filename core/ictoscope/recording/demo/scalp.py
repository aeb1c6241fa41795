"""Where the demo's electrodes lie, and the shapes in space and time that its waves are made of."""

from collections.abc import Callable, Mapping

import numpy as np

from ictoscope.arrays import Floats

RATE_HZ = 256

# On a spherical head: degrees down from the vertex, and degrees to the right of the nose.
_PLACES_DEG = {
    "Fp1": (90, -18), "Fp2": (90, 18), "F3": (60, -40), "F4": (60, 40),
    "C3": (45, -90), "C4": (45, 90), "P3": (60, -140), "P4": (60, 140),
    "O1": (90, -162), "O2": (90, 162), "F7": (90, -54), "F8": (90, 54),
    "T7": (90, -90), "T8": (90, 90), "P7": (90, -126), "P8": (90, 126),
    "Fz": (45, 0), "Cz": (0, 0), "Pz": (45, 180), "A1": (120, -92), "A2": (120, 92),
}  # fmt: skip
ELECTRODES = tuple(_PLACES_DEG)


def _separations_deg() -> Floats:
    down, around = np.radians(list(_PLACES_DEG.values())).T
    points = np.array([np.sin(down) * np.sin(around), np.sin(down) * np.cos(around), np.cos(down)])
    separations: Floats = np.degrees(np.arccos(np.clip(points.T @ points, -1, 1)))
    return separations


def field(**weights: float) -> Floats:
    """How strongly a source shows at each electrode, shape (electrodes, 1); unnamed ones get 0."""
    column = np.zeros((len(ELECTRODES), 1))
    for electrode, weight in weights.items():
        column[ELECTRODES.index(electrode)] = weight
    return column


def field_around(electrode: str, *, width_deg: float) -> Floats:
    """A field that is 1 at `electrode` and 1/e at `width_deg` from it, shape (electrodes, 1)."""
    separations_deg = _separations_deg()[:, [ELECTRODES.index(electrode)]]
    return np.exp(-((separations_deg / width_deg) ** 2))


def times_s(duration_s: float) -> Floats:
    return np.arange(round(duration_s * RATE_HZ)) / RATE_HZ


def course(time_s: Floats, values: Mapping[float, float]) -> Floats:
    """Straight lines through {time: value}, level before the first and after the last."""
    return np.interp(time_s, list(values), list(values.values()))


def bump(time_s: Floats, *, at_s: float, width_s: float) -> Floats:
    """A Gaussian of height 1 whose standard deviation is `width_s`."""
    heights: Floats = np.exp(-0.5 * ((time_s - at_s) / width_s) ** 2)
    return heights


def band(low_hz: float, high_hz: float) -> Callable[[Floats], Floats]:
    """The amplitude spectrum of a band with soft edges."""
    return lambda hz: hz**3 / np.sqrt((hz**6 + low_hz**6) * (1 + (hz / high_hz) ** 8))


def noise(
    rng: np.random.Generator, duration_s: float, spectrum: Callable[[Floats], Floats], rows: int = 1
) -> Floats:
    """Independent noises of unit RMS with the given amplitude spectrum, shape (rows, samples)."""
    count = round(duration_s * RATE_HZ)
    # Spare samples give a short piece its slow frequencies, and the FFT a quick length.
    padded = (count // 4096 + 1) * 4096
    gain = spectrum(np.fft.rfftfreq(padded, 1 / RATE_HZ))
    lines = rng.standard_normal((rows, 2 * gain.size)).view(np.complex128)
    waves = np.fft.irfft(lines * gain, padded)
    scaled: Floats = waves / waves.std(axis=1, keepdims=True)
    return scaled[:, :count]


def wander(rng: np.random.Generator, duration_s: float, *, below_hz: float) -> Floats:
    """A smooth random course around 0, of unit RMS, shape (samples,)."""
    wandering: Floats = noise(rng, duration_s, band(below_hz / 8, below_hz))[0]
    return wandering


def scalp_noise(
    rng: np.random.Generator,
    duration_s: float,
    spectrum: Callable[[Floats], Floats],
    *,
    width_deg: float,
) -> Floats:
    """Noise of unit RMS that neighbouring electrodes share, shape (electrodes, samples)."""
    mixing = np.exp(-((_separations_deg() / width_deg) ** 2))
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
    return mixing @ noise(rng, duration_s, spectrum, len(ELECTRODES))
