"""Trends as series of equal bins, and how seconds or bins are pooled into wider ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ictoscope.arrays import Floats, Integers
from ictoscope.features import spectra
from ictoscope.span import Span

SPECTROGRAM_BINS = slice(1, 41)
SPECTROGRAM_HZ = spectra.HZ[SPECTROGRAM_BINS]
SERIES = ("power", "rhythm", "aeeg", "suppression", "asymmetry", "heart_bpm", "envelope")


@dataclass(frozen=True, slots=True)
class Trends:
    """Bin `k` begins at `start_s + k * bin_s`. NaN is no usable signal, or what is still to come.

    Attributes:
        groups: "left" and "right", or the name of the only group of channels.
        paired: Whether any channel has a twin on the other side, as asymmetry needs.
        in_microvolts: If not, amplitudes are in the file's own unit, and there is no suppression.
        component: The envelope's, as its mean and its loadings.
        power: (bins, groups, `SPECTROGRAM_HZ`), in µV²/Hz.
        rhythm: (bins, groups), each bin's largest rhythm in µV from peak to peak.
        aeeg: (bins, groups, 2), the lower and the upper margin in µV from peak to peak.
        suppression: (bins, groups), the share of the surrounding minute that is suppressed.
        asymmetry: (bins,), right minus left over their sum, from -1 to 1.
        heart_bpm: (bins,).
        envelope: (bins,), the highest value in each bin.
    """

    start_s: float
    bin_s: float
    groups: tuple[str, ...]
    paired: bool
    in_microvolts: bool
    has_ecg: bool
    component: Floats
    power: Floats
    rhythm: Floats
    aeeg: Floats
    suppression: Floats
    asymmetry: Floats
    heart_bpm: Floats
    envelope: Floats

    @property
    def edges_s(self) -> Floats:
        return self.start_s + self.bin_s * np.arange(len(self.envelope) + 1.0)

    def bin_s_for(self, column_s: float) -> float:
        """The narrowest bins that these can be pooled into, and that fill a column."""
        return self.bin_s * max(math.ceil(column_s / self.bin_s), 1)

    def pooled(self, span: Span, bin_s: float) -> Self:
        """What lies in `span`, in bins that begin at multiples of `bin_s`.

        `bin_s` must be a multiple of the present one.
        """
        wanted = bins_over(span, bin_s)
        first = wanted.start - round(self.start_s / bin_s)
        if bin_s == self.bin_s and 0 <= first <= len(self.envelope) - len(wanted):
            as_they_are = {name: getattr(self, name)[first:][: len(wanted)] for name in SERIES}
            return replace(self, start_s=wanted.start * bin_s, **as_they_are)
        bins = ((self.edges_s[:-1] + self.bin_s / 2) // bin_s).astype(int) - wanted.start
        own = slice(*np.searchsorted(bins, [0, len(wanted)]))
        pool = Pool(len(wanted), len(self.groups))
        pool.add(bins[own], {name: getattr(self, name)[own] for name in SERIES})
        return replace(self, start_s=wanted.start * bin_s, bin_s=bin_s, **pool.series())

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: np.asarray(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        values: dict[str, Any] = {k: v if v.ndim else v.item() for k, v in arrays.items()}
        values["groups"] = tuple(arrays["groups"].tolist())
        return cls(**values)


def bins_over(span: Span, bin_s: float) -> range:
    """The bins that `span` touches, counted from the recording's start; at least one."""
    first = max(math.floor(span.start_s / bin_s), 0)
    return range(first, max(math.ceil(span.end_s / bin_s), first + 1))


class Pool:
    """Gathers `SERIES` into bins, leaving out NaN.

    Of the envelope and the rhythm a bin keeps the highest, so that a short seizure stays in sight.
    Of the others it keeps the mean: for the aEEG that of the logarithms, as it is drawn.
    """

    def __init__(self, count: int, groups: int) -> None:
        shapes = {
            "power": (count, groups, len(SPECTROGRAM_HZ)),
            "aeeg": (count, groups, 2),
            "suppression": (count, groups),
            "asymmetry": (count,),
            "heart_bpm": (count,),
        }
        self._sums = {name: np.zeros(shape, np.float32) for name, shape in shapes.items()}
        self._counts = {name: np.zeros(shape, np.int32) for name, shape in shapes.items()}
        self._highest = {
            "envelope": np.full(count, np.nan, np.float32),
            "rhythm": np.full((count, groups), np.nan, np.float32),
        }

    def add(self, bins: Integers, series: Mapping[str, Floats]) -> None:
        """Any of the series, with the bin of each of their rows in rising order."""
        own, firsts = np.unique(bins, return_index=True)
        for name, values in series.items() if len(bins) else ():
            if (highest := self._highest.get(name)) is not None:
                highest[own] = np.fmax(highest[own], np.fmax.reduceat(values, firsts))
            else:
                values = np.log(np.maximum(values, 1e-30)) if name == "aeeg" else values
                known = ~np.isnan(values)
                self._sums[name][own] += _sums(np.where(known, values, 0), firsts)
                self._counts[name][own] += _sums(known.astype(np.int32), firsts)

    def series(self) -> dict[str, Any]:
        means = {
            name: self._sums[name] / np.where(counts > 0, counts.astype(np.float32), np.nan)
            for name, counts in self._counts.items()
        }
        return means | {
            "aeeg": np.exp(means["aeeg"]),
            "envelope": self._highest["envelope"].copy(),
            "rhythm": self._highest["rhythm"].copy(),
        }


def _sums(values: NDArray[Any], firsts: Integers) -> NDArray[Any]:
    """As `np.add.reduceat`, which is several times slower for short runs of wide rows."""
    lengths, sums = np.diff(firsts, append=len(values)), values[firsts]
    for step in range(1, lengths.max()):
        longer = slice(None) if step < lengths.min() else np.flatnonzero(lengths > step)
        sums[longer] += values[firsts[longer] + step]
    return sums
