"""The EEG's trends for each second, in two steps: what it shows alone, and with its neighbours."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import Chunk, Framing
from ictoscope.detectors.published.envelope_forest import EnvelopeForest
from ictoscope.features import envelope, spectra, suppression
from ictoscope.features.spectra import RATE_HZ, known_mean
from ictoscope.findings.trends.bins import SPECTROGRAM_BINS
from ictoscope.recording.resampling import Resampler

Rows = NDArray[Any]  # a record for each second

REACH_S = 31  # of the neighbours that are needed on either side

_MARGIN = (spectra.FRAME - RATE_HZ) // 2
_ASYMMETRY_HZ = (1, 20)
_AEEG_REACH_S = 3  # its margins are the extremes of this many seconds on either side
_ENVELOPE_CHANNELS = 32  # the component's cost grows with the cube of their number
_LOUD_UV = 100  # of the aEEG, which neither a dead input nor one that rests at its limit reaches
_SUPPRESSION_S = 60
_SUPPRESSED_CHANNELS = 0.75  # of a side; a low-voltage background has a few quiet ones at any time
_LEAST_KNOWN = 0.8  # of that minute, since what was too flat to use may have been suppression


class WiderView(EnvelopeForest):
    """The seconds that `envelope-forest` sees, each in the middle of a frame, and in any unit."""

    @property
    def framing(self) -> Framing:
        return Framing(RATE_HZ, RATE_HZ, before=_MARGIN, after=_MARGIN)

    @property
    def needs_microvolts(self) -> bool:
        return False


def magnitudes(chunk: Chunk) -> Floats:
    """What the envelope is made from, for a chunk of the `WiderView`."""
    some = slice(None, None, math.ceil(len(chunk.samples) / _ENVELOPE_CHANNELS))
    samples = chunk.samples[some, _MARGIN : envelope.OVERHANG - _MARGIN]
    return WiderView().extract(Chunk(samples, chunk.usable[:, some], chunk.inputs))


class Seconds:
    """`groups` and `pairs` give places among the channels of each chunk."""

    def __init__(
        self, channels: int, groups: Mapping[str, list[int]], pairs: Sequence[tuple[int, int]]
    ) -> None:
        self._groups, self._pairs = list(groups.values()), np.array(pairs, int).reshape(-1, 2)
        self._record = np.dtype(
            [
                ("time_s", np.float64),
                ("peak", np.float32),
                ("power", np.float32, (channels, len(spectra.HZ))),
                ("amplitudes", np.float32, (channels, 2)),
                ("extremes", np.float32, (channels, suppression.PARTS, 2)),
            ]
        )

    def unrecorded(self) -> Rows:
        return np.full(1, np.nan, self._record)

    def alone(self, chunk: Chunk, start_s: float, component: envelope.Component) -> Rows:
        rows = np.empty(chunk.steps, self._record)
        frames = spectra.short_time(chunk.samples, RATE_HZ)
        rows["time_s"] = start_s + 0.5 + np.arange(chunk.steps)
        rows["peak"] = envelope.peaks(envelope.project(magnitudes(chunk), component))
        rows["power"], rows["amplitudes"] = spectra.density(frames), spectra.aeeg_amplitudes(frames)
        slower, count = Resampler(RATE_HZ, suppression.RATE_HZ), chunk.steps * suppression.RATE_HZ
        low, high = slower.needs(0, count)
        rows["extremes"] = suppression.extremes(
            slower.apply(chunk.samples[:, _MARGIN + low : _MARGIN + high], 0, count)
        )
        left_out = ~self._counted(chunk.usable, rows["amplitudes"])
        for name in ("power", "amplitudes", "extremes"):
            rows[name][left_out] = np.nan
        return rows

    def together(self, rows: Rows) -> dict[str, Floats]:
        """The series of consecutive `rows`, but for `REACH_S` at each end."""

        def near(name: str, before: int = 0, after: int = 0) -> Floats:
            return rows[name][REACH_S - before : len(rows) - REACH_S + after]

        power, peaks = near("power"), near("peak")
        left, right = spectra.band_rms(power, *_ASYMMETRY_HZ).T[self._pairs.T]
        both = np.where(left + right > 0, left + right, np.nan)
        ahead = envelope.moving_maximum(near("peak", after=envelope.ENVELOPE_S))[: len(peaks)]
        rhythms = spectra.lasting_rhythm(near("power", *[spectra.RHYTHM_REACH] * 2))
        largest = [np.fmax.reduce(rhythms[:, own], axis=1) for own in self._groups]
        return {
            "power": self._by_group(power[..., SPECTROGRAM_BINS]),
            "rhythm": np.stack(largest, axis=1),
            "aeeg": self._aeeg(near("amplitudes", _AEEG_REACH_S, _AEEG_REACH_S)),
            "suppression": self._suppression(rows),
            "asymmetry": known_mean((right - left) / both, axis=0),
            "envelope": np.where(np.isnan(peaks), np.nan, ahead),
        }

    def _counted(self, usable: Mask, amplitudes: Floats) -> Mask:
        """A large seizure may clip a whole side. Its loud channels then stand in for it."""
        counted, loud = usable.copy(), amplitudes.min(axis=-1) >= _LOUD_UV
        for own in self._groups:
            counted[:, own] |= loud[:, own] & ~usable[:, own].any(axis=1, keepdims=True)
        return counted

    def _aeeg(self, amplitudes: Floats) -> Floats:
        count = len(amplitudes) - 2 * _AEEG_REACH_S
        margins = [
            how.reduce(sliding_window_view(how(*amplitudes.T), count, axis=1), axis=1)
            for how in (np.fmin, np.fmax)
        ]
        # In logarithms, as it is drawn, so that one artefact does not lift a whole side.
        levels = np.log(np.maximum(margins, 1e-30)).T
        levels[np.isnan(amplitudes[_AEEG_REACH_S:-_AEEG_REACH_S])] = np.nan
        return np.exp(self._by_group(levels))

    def _suppression(self, rows: Rows) -> Floats:
        channels = self._by_group(suppression.suppressed(rows["extremes"]))
        known = ~np.isnan(channels[..., 0])
        shares = (channels >= _SUPPRESSED_CHANNELS).mean(axis=-1)

        def minutes(values: Floats | Mask) -> Floats:
            first = REACH_S - _SUPPRESSION_S // 2
            sums: Floats = sliding_window_view(values, _SUPPRESSION_S, axis=0).sum(axis=-1)
            return sums[first : first + len(rows) - 2 * REACH_S]

        known_s, recorded_s = minutes(known), minutes(~np.isnan(rows["time_s"]))[:, None]
        sure = known[REACH_S:-REACH_S] & (known_s >= _LEAST_KNOWN * recorded_s)
        return minutes(shares) / np.where(sure, known_s, np.nan)

    def _by_group(self, values: Floats) -> Floats:
        return np.stack([known_mean(values[:, own], axis=1) for own in self._groups], axis=1)
