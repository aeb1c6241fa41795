"""The trends of a whole recording: spectrograms, aEEG, asymmetry and the envelope.

Each is worked out for every second, and then pooled into a bounded number of equal bins.
"""

import math
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.extraction import Extraction
from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import Chunk, Framing
from ictoscope.detectors.published.envelope_forest import EnvelopeForest
from ictoscope.detectors.streams import with_context
from ictoscope.features import envelope, spectra
from ictoscope.features.spectra import RATE_HZ, known_mean
from ictoscope.findings.hemispheres import mirror_pairs, side_groups
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording

MOST_BINS = 8640  # 10 s each in a day
_SHOWN = slice(1, 41)
SPECTROGRAM_HZ = spectra.HZ[_SHOWN]

_RECIPE = 1  # raise it when the same EEG would give other trends than those in a cache
_MARGIN = (spectra.FRAME - RATE_HZ) // 2
_ASYMMETRY_HZ = (1, 20)
_AEEG_REACH_S = 3  # its margins are the extremes of this many seconds on either side
_ENVELOPE_CHANNELS = 32  # the component's cost grows with the cube of their number
_PROBES, _PROBE_S = 48, 4  # the pieces that the component is found from


@dataclass(frozen=True, slots=True)
class Trends:
    """Bin `k` begins at `k * bin_s`. NaN stands for no usable EEG, or for what is still to come.

    Attributes:
        groups: "left" and "right", or the name of the only group of channels.
        paired: Whether any channel has a twin on the other side, as asymmetry needs.
        in_microvolts: If not, amplitudes are in the file's own unit.
        power: (bins, groups, `SPECTROGRAM_HZ`), in µV²/Hz.
        aeeg: (bins, groups, 2), the lower and the upper margin in µV from peak to peak.
        asymmetry: (bins,), right minus left over their sum, from -1 to 1.
        envelope: (bins,), the highest value in each bin.
    """

    bin_s: float
    groups: tuple[str, ...]
    paired: bool
    in_microvolts: bool
    power: Floats
    aeeg: Floats
    asymmetry: Floats
    envelope: Floats

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: np.asarray(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        return cls(
            float(arrays["bin_s"]),
            tuple(arrays["groups"].tolist()),
            bool(arrays["paired"]),
            bool(arrays["in_microvolts"]),
            *(arrays[name] for name in ("power", "aeeg", "asymmetry", "envelope")),
        )


def compute_trends(
    recording: Recording,
    *,
    bad: Collection[str] = (),
    cache: Cache | None = None,
    progress: Progress = ignore_progress,
) -> Trends:
    return TrendScan(recording, bad=bad, cache=cache).run(progress)


class TrendScan:
    """One pass over the longitudinal montage, or over the file's own EEG channels."""

    def __init__(
        self,
        recording: Recording,
        *,
        bad: Collection[str] = (),
        cache: Cache | None = None,
        chunk_s: float | None = None,
        component: envelope.Component | None = None,  # the envelope's, in place of its own
    ) -> None:
        self._given_component = component
        self._extraction = Extraction(recording, _WiderView(), bad=bad, chunk_s=chunk_s)
        self._cache, names = cache, self._extraction.inputs.names
        self._facts = _RECIPE, self._extraction.derivations
        self._groups = side_groups(recording, names)
        self._pairs = np.array(mirror_pairs(recording, names), int).reshape(-1, 2)
        self._enveloped = slice(None, None, math.ceil(len(names) / _ENVELOPE_CHANNELS))
        self._bin_s = max(math.ceil(recording.duration_s / MOST_BINS), 1)
        bins = max(math.ceil(recording.duration_s / self._bin_s), 1)
        self._power = BinMeans((bins, len(self._groups), len(SPECTROGRAM_HZ)))
        self._aeeg = BinMeans((bins, len(self._groups), 2))
        self._asymmetry = BinMeans((bins,))
        self._envelope = np.full(bins, np.nan, np.float32)

    def run(self, progress: Progress = ignore_progress) -> Trends:
        if kept := self.kept():
            return kept
        for share in self._scan(progress):
            progress(share)
        return self._finished()

    def in_stages(self, every_s: float) -> Iterator[Trends]:
        """What there is so far, at once and then at this interval, and at last all of it."""
        shown_at = -math.inf
        for _ in self._scan(ignore_progress):
            if time.monotonic() - shown_at >= every_s:
                yield self.so_far()
                shown_at = time.monotonic()
        yield self._finished()

    def kept(self) -> Trends | None:
        arrays = self._cache and self._cache.load("trends", self._facts)
        return Trends.from_arrays(arrays) if arrays else None

    def _finished(self) -> Trends:
        trends = self.so_far()
        if self._cache:
            self._cache.save("trends", self._facts, trends.arrays())
        return trends

    def so_far(self) -> Trends:
        inputs, power = self._extraction.inputs, self._power.means()
        power[..., inputs.nyquist_hz <= SPECTROGRAM_HZ] = np.nan
        return Trends(
            self._bin_s,
            tuple(self._groups),
            len(self._pairs) > 0,
            inputs.in_microvolts,
            power,
            np.exp(self._aeeg.means()),
            self._asymmetry.means(),
            self._envelope.copy(),
        )

    def _scan(self, progress: Progress) -> Iterator[float]:
        """Yields the share that is done."""
        steps, total, read = self._extraction.steps, sum(self._extraction.steps), 0
        if not total:
            return
        component = self._given_component or self.find_component(progress)
        reach = {"before": _AEEG_REACH_S, "after": envelope.ENVELOPE_S - 1}
        for segment in range(len(steps)):
            first = 0
            for rows in with_context(self._seconds(segment, component), **reach):
                count = len(rows) - sum(reach.values())
                self._add_with_context(self._bins(segment, first, count), rows)
                first, read = first + count, read + count
                yield read / total

    def find_component(self, progress: Progress) -> envelope.Component:
        """From pieces all over the recording, so that the envelope needs no second pass."""
        steps = self._extraction.steps
        firsts, pieces = np.cumsum([0, *steps]), []
        count = min(_PROBES, math.ceil(firsts[-1] / _PROBE_S))
        for step in (np.arange(count) * firsts[-1] // count).tolist():
            progress(0)
            segment = int(np.searchsorted(firsts, step, side="right")) - 1
            first = step - int(firsts[segment])
            chunk = self._extraction.chunk(segment, first, min(first + _PROBE_S, steps[segment]))
            pieces.append(self._magnitudes(chunk))
        return envelope.first_component(np.concatenate(pieces))

    def _magnitudes(self, chunk: Chunk) -> Floats:
        samples = chunk.samples[self._enveloped, _MARGIN : envelope.OVERHANG - _MARGIN]
        own = Chunk(samples, chunk.usable[:, self._enveloped], chunk.inputs)
        return self._extraction.detector.extract(own)

    def _seconds(self, segment: int, component: envelope.Component) -> Iterator[Floats]:
        """Add what needs no neighbours, and yield each second's peak and aEEG amplitudes."""
        first = 0
        for chunk in self._extraction.chunks(segment):
            frames = spectra.short_time(chunk.samples, RATE_HZ)
            frames[~chunk.usable] = np.nan
            power, bins = spectra.density(frames), self._bins(segment, first, chunk.steps)
            self._power.add(bins, self._by_group(power[..., _SHOWN]))
            left, right = spectra.band_rms(power, *_ASYMMETRY_HZ).T[self._pairs.T]
            both = np.where(left + right > 0, left + right, np.nan)
            self._asymmetry.add(bins, known_mean((right - left) / both, axis=0))
            peaks = envelope.peaks(envelope.project(self._magnitudes(chunk), component))
            yield np.column_stack([peaks, spectra.aeeg_amplitudes(frames).reshape(chunk.steps, -1)])
            first += chunk.steps

    def _add_with_context(self, bins: Integers, rows: Floats) -> None:
        ahead = envelope.moving_maximum(rows[_AEEG_REACH_S:, 0])[: len(bins)]
        ahead[np.isnan(rows[_AEEG_REACH_S:, 0][: len(bins)])] = np.nan
        np.fmax.at(self._envelope, bins, ahead)
        near = rows[: len(bins) + 2 * _AEEG_REACH_S, 1:]
        halves = near.T.reshape(-1, 2, len(near))
        margins = [
            extreme.reduce(sliding_window_view(extreme.reduce(halves, axis=1), len(bins), 1), 1)
            for extreme in (np.minimum, np.maximum)
        ]
        # In logarithms, as it is drawn, so that one artefact does not lift a whole bin.
        self._aeeg.add(bins, self._by_group(np.log(np.maximum(margins, 1e-30)).T))

    def _by_group(self, values: Floats) -> Floats:
        return np.stack([known_mean(values[:, own], axis=1) for own in self._groups.values()], 1)

    def _bins(self, segment: int, first: int, count: int) -> Integers:
        start_s = self._extraction.recording.segments[segment].start_s + first
        bins: Integers = ((start_s + 0.5 + np.arange(count)) // self._bin_s).astype(int)
        return bins


class _WiderView(EnvelopeForest):
    """The seconds that `envelope-forest` sees, each in the middle of a frame, and in any unit."""

    @property
    def framing(self) -> Framing:
        return Framing(RATE_HZ, RATE_HZ, before=_MARGIN, after=_MARGIN)

    @property
    def needs_microvolts(self) -> bool:
        return False


class BinMeans:
    """The mean of each bin, without NaN. Bins must be added in order."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._sums, self._counts = np.zeros(shape), np.zeros(shape, np.int32)

    def add(self, bins: Integers, values: Floats) -> None:
        own, firsts = np.unique(bins, return_index=True)
        known = ~np.isnan(values)
        self._sums[own] += np.add.reduceat(np.where(known, values, 0), firsts)
        self._counts[own] += np.add.reduceat(known, firsts, dtype=np.int32)

    def means(self) -> Floats:
        return (self._sums / np.where(self._counts > 0, self._counts, np.nan)).astype(np.float32)
