"""A synthetic ECG whose beats fall at given times."""

import numpy as np

# Each wave's delay after the R peak and its width in seconds, and its height in µV.
_WAVES = ((-0.14, 0.025, 100), (-0.025, 0.008, -120), (0, 0.01, 900), (0.028, 0.009, -250))


def heartbeats(beats_s, seconds, rate_hz=256, t_wave_uv=300):
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz
    since_s = time_s - np.asarray(beats_s)[:, None]
    return sum(
        height * np.exp(-0.5 * np.minimum(((since_s - delay_s) / width_s) ** 2, 100)).sum(axis=0)
        for delay_s, width_s, height in (*_WAVES, (0.22, 0.045, t_wave_uv))
    )
