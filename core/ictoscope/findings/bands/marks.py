"""The stretches of a page's rows that are marked in a band's colour."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Integers, runs
from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.detectors.model import load_model
from ictoscope.features.band_rhythms import Rhythms, band_of
from ictoscope.features.wavelets import BANDS
from ictoscope.findings.bands.finder import STEP_S, RhythmFinder
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.page import Row
from ictoscope.span import Span

UNMARKED = -1

_STEADYING = 7  # steps, of which most must score, and whose median frequency counts
_ORDERS = (1, 2, 3, 4)
_SAME_PACE, _ONE_RHYTHM = 0.05, 0.15  # how far two frequencies may differ, as a share


class Run(NamedTuple):
    row: Row
    band: str
    span: Span


@dataclass(frozen=True, slots=True)
class Marked:
    """Consecutive steps of `STEP_S`, with no gap between them. Arrays are (steps, rows)."""

    start_s: float
    rows: Sequence[Row]
    bands: Integers  # places in `BANDS`, or `UNMARKED`
    hz: Floats

    def runs(self) -> Iterator[Run]:
        for place, band in enumerate(BANDS):
            own = self.bands == place
            for row in np.flatnonzero(own.any(axis=0)).tolist():
                for first, stop in runs(own[:, row]).tolist():
                    span = Span(self.start_s + first * STEP_S, self.start_s + stop * STEP_S)
                    yield Run(self.rows[row], band.name, span)


def rhythms_at(marked: Sequence[Marked], time_s: float) -> list[tuple[Row, str, float]]:
    """Each row that is marked at a time, with its band and its frequency."""
    return [
        (part.rows[row], BANDS[part.bands[step, row]].name, float(part.hz[step, row]))
        for part in marked
        if 0 <= (step := math.floor((time_s - part.start_s) / STEP_S)) < len(part.bands)
        for row in np.flatnonzero(part.bands[step] != UNMARKED).tolist()
    ]


def is_judged(row: Row) -> bool:
    return bool(row.derivation.terms) and row.derivation.kind is Kind.EEG and not row.bad


@cache
def general_discriminants() -> BandDiscriminants:
    overlays = load_model().overlays
    assert overlays, "the default model is trained with --overlays"
    return overlays


class RowMarker:
    """Marks any stretch of some rows, whatever their gain and filters. Any thread may call it."""

    def __init__(self, recording: Recording, rows: Sequence[Row]) -> None:
        self._recording, self._duration_s, self._rows = recording, recording.duration_s, rows
        self._judged = _judged(rows)

    def serves(self, recording: Recording, rows: Sequence[Row]) -> bool:
        same = recording is self._recording and recording.duration_s == self._duration_s
        return same and _judged(rows) == self._judged

    def marked(self, span: Span, discriminants: BandDiscriminants | None = None) -> list[Marked]:
        """One for each gap-free part of `span`, by the general discriminants if none are given."""
        places = [place for place, each in enumerate(self._judged) if each]
        parts = []
        for start_s, rhythms in self._finder.rhythms(span, _STEADYING // 2) if places else ():
            own_hz = _steadied_hz(rhythms, discriminants or general_discriminants())
            hz = np.full((len(own_hz), len(self._judged)), np.nan)
            hz[:, places] = own_hz
            bands = np.where(np.isnan(hz), UNMARKED, band_of(hz))
            parts.append(Marked(start_s, self._rows, bands, hz))
        return parts

    @cached_property
    def _finder(self) -> RhythmFinder:
        return RhythmFinder(self._recording, [each for each in self._judged if each])


def _judged(rows: Sequence[Row]) -> list[Derivation | None]:
    return [row.derivation if is_judged(row) else None for row in rows]


def _steadied_hz(rhythms: Rhythms, discriminants: BandDiscriminants) -> Floats:
    """NaN where there is no mark. Votes and medians, unlike means, do not move an edge."""
    scored = rhythms.found & (discriminants.logits(rhythms.features, band_of(rhythms.hz)) > 0)
    hz = _as_fundamentals(np.where(scored, rhythms.hz, np.nan))
    around = sliding_window_view(hz, _STEADYING, axis=0)
    votes = np.isfinite(around).sum(axis=-1)
    middle = np.take_along_axis(np.sort(around), (votes[..., None] - 1).clip(0) // 2, axis=-1)
    return _shared(np.where(votes > _STEADYING // 2, middle[..., 0], np.nan))


def _as_fundamentals(hz: Floats) -> Floats:
    """A channel may show only the harmonic of a rhythm that more of the others show."""
    ratios = hz[:, :, None] / hz[:, None, :]

    def company(order: int) -> Integers:
        return np.asarray((abs(ratios / order - 1) < _SAME_PACE).sum(axis=-1))

    best = np.argmax([company(order) for order in _ORDERS], axis=0)
    return np.asarray(hz / np.array(_ORDERS)[best])


def _shared(hz: Floats) -> Floats:
    """Channels at nearly one pace take their mean, so that they cross a band's edge together."""
    alike = abs(hz[:, :, None] / hz[:, None, :] - 1) < _ONE_RHYTHM
    totals = (alike * np.nan_to_num(hz)[:, None, :]).sum(axis=-1)
    return np.where(np.isnan(hz), np.nan, totals / np.maximum(alike.sum(axis=-1), 1))
