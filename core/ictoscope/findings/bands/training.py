"""Fitting the overlays' discriminants to labelled recordings, from a bounded sample of them."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, groupby

import numpy as np

from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.training import Labelled
from ictoscope.detectors.band_discriminants import BandDiscriminants, Rows
from ictoscope.features.band_rhythms import FEATURES, band_of
from ictoscope.findings.bands.finder import RhythmFinder
from ictoscope.progress import Progress, ignore_progress
from ictoscope.span import Span, intersection, uncovered, union

_PIECE_S = 60.0
_PATIENT_PIECES, _GENERAL_PIECES = 15, 1000  # at most, of each kind


def fit_discriminants(
    labelled: Sequence[Labelled],
    base: BandDiscriminants | None = None,
    progress: Progress = ignore_progress,
) -> BandDiscriminants:
    """A patient's, from `base`; or without it, general ones. Raises `TrainingError`."""
    most = _PATIENT_PIECES if base else _GENERAL_PIECES
    chosen = []
    for ictal, kind in ((True, _seizures), (False, _rejected), (False, _background)):
        pieces = [(n, span, ictal) for n, each in enumerate(labelled) for span in _cut(kind(each))]
        places = np.linspace(0, len(pieces) - 1, min(most, len(pieces))).round().astype(int)
        chosen += [pieces[place] for place in places]
    chosen.sort(key=lambda piece: (piece[0], piece[1].start_s))

    parts = [Rows(np.zeros((0, len(FEATURES))), np.zeros(0, int), np.zeros(0, bool))]
    done = count()
    for number, own in groupby(chosen, key=lambda piece: piece[0]):
        recording, bad = labelled[number].recording, labelled[number].bad
        finder = RhythmFinder(recording, eeg_channels(recording, bad))
        for _, span, ictal in own:
            progress(next(done) / len(chosen))
            for _, (found, hz, features) in finder.rhythms(span):
                kept = found & np.isfinite(features).all(axis=-1)
                parts.append(Rows(features[kept], band_of(hz[kept]), np.full(kept.sum(), ictal)))
    rows = Rows(*map(np.concatenate, zip(*parts, strict=True)))
    return base.refitted(rows) if base else BandDiscriminants.fit(rows)


def _seizures(labelled: Labelled) -> Sequence[Span]:
    return union(labelled.seizures)


def _rejected(labelled: Labelled) -> Sequence[Span]:
    return _without(union(labelled.rejected), labelled.near_seizures)


def _background(labelled: Labelled) -> Sequence[Span]:
    marked = [*labelled.near_seizures, *labelled.rejected, *labelled.unknown]
    return _without(labelled.recording.segments, marked)


def _without(spans: Sequence[Span], removed: Sequence[Span]) -> list[Span]:
    return intersection(spans, uncovered(removed, math.inf))


def _cut(spans: Sequence[Span]) -> Iterator[Span]:
    for span in spans:
        for start_s in np.arange(span.start_s, span.end_s, _PIECE_S).tolist():
            yield Span(start_s, min(start_s + _PIECE_S, span.end_s))
