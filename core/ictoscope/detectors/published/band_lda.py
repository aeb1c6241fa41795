"""A generalized Gaussian fit and a linear discriminant in each of five bands.

Quintero-Rincón, Pereyra, D'Giano, Risk and Batatia (2018), "Fast statistical model-based
classification of epileptic EEG signals".
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictoscope.arrays import Floats, Mask
from ictoscope.detectors.contract import (
    Chunk,
    Detector,
    Example,
    Framing,
    Inputs,
    Label,
    ScoreBlock,
    State,
)
from ictoscope.detectors.learners.lda import Linear
from ictoscope.detectors.published.band_level import WARM_UP_S, above_usual_level, usual_level
from ictoscope.detectors.stored_arrays import nest, part
from ictoscope.detectors.streams import take, thinned, with_context
from ictoscope.errors import ModelError, TrainingError
from ictoscope.features.gaussian import fit_sums, power_sums
from ictoscope.features.wavelets import BAND_HISTORY, BAND_RATE_HZ, BANDS, band_coefficients

WINDOW_STEPS = 4

_STEP = BAND_RATE_HZ // 2
_VOTES = 3
_STEADYING_STEPS = 5
_FLATTEST_TAU = 1.3  # a low tau tells of an artefact in a few channels; above this it is only noise
_FEWEST_WINDOWS, _MOST_WINDOWS = 4, 200_000  # of each class


@dataclass(kw_only=True, eq=False)
class BandLda(Detector):
    """Scores each band by itself; the overall score is the third highest of them.

    With `relative`, the features are the logarithms of tau and nu, less the recording's usual ones.
    That is not the published method, but it carries over to other amplifiers and unknown units.
    """

    name: ClassVar = "band-lda"
    summary: ClassVar = "A linear discriminant on the amplitude distribution of each band"
    track_kind: ClassVar = "bands"

    relative: bool = False
    _bands: dict[str, Linear] = field(default_factory=dict, init=False, repr=False)

    @property
    def framing(self) -> Framing:
        return Framing(BAND_RATE_HZ, _STEP, before=BAND_HISTORY + (WINDOW_STEPS - 1) * _STEP)

    @property
    def needs_microvolts(self) -> bool:
        return not self.relative

    @property
    def warm_up_s(self) -> float:
        return WARM_UP_S if self.relative else 0.0

    def tracks(self, inputs: Inputs) -> tuple[str, ...]:
        return tuple(name for name in recorded_bands(inputs) if name in self._bands)

    def extract(self, chunk: Chunk) -> Floats:
        """Sigma, tau and nu of each band's coefficients, channels pooled: (steps, bands, 3)."""
        earlier = WINDOW_STEPS - 1
        features = np.empty((chunk.steps, len(BANDS), 3), np.float32)
        changes = np.flatnonzero(np.diff(chunk.usable, axis=0).any(axis=1)) + 1
        for index, coefficients in enumerate(band_coefficients(chunk.samples)):
            by_step = coefficients.reshape(len(coefficients), chunk.steps + earlier, -1)
            sums = []
            for first, stop in zip([0, *changes], [*changes, chunk.steps], strict=True):
                each = power_sums(by_step[chunk.usable[first], first : stop + earlier])
                sums.append(sliding_window_view(each, WINDOW_STEPS, axis=0).sum(axis=2))
            features[:, index] = fit_sums(np.concatenate(sums)).clip(1e-37, 1e37)
        return features

    def fit(self, examples: Sequence[Example]) -> Self:
        rows, ictal = self._training_rows(examples)
        self._bands = {}
        for index, band in enumerate(BANDS):
            known = ~np.isnan(rows[:, index, 0])
            if min((known & ictal).sum(), (known & ~ictal).sum()) >= _FEWEST_WINDOWS:
                self._bands[band.name] = Linear.fit_lda(rows[known, index], ictal[known])
        if not self._bands:
            raise TrainingError(
                "band-lda needs 2 s of usable EEG in seizures, and 2 s outside them."
            )
        return self

    def score(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[ScoreBlock]:
        names = self.tracks(inputs)
        if not names:
            raise ModelError(
                "The recording is sampled too slowly to hold any of the model's bands."
            )
        if self.relative:
            features = above_usual_level(_steadied(features), self.framing.step_s)
        for block in features:
            tracks = np.stack(
                [
                    self._bands[band.name].probability(block[:, index])
                    for index, band in enumerate(BANDS)
                    if band.name in names
                ],
                axis=1,
            )
            yield ScoreBlock(np.sort(tracks, axis=1)[:, -min(_VOTES, len(names))], tracks)

    def state(self) -> State:
        return {
            k: v for name, lda in self._bands.items() for k, v in nest(name, lda.state()).items()
        }

    def restore(self, state: State) -> None:
        parts = {band.name: part(band.name, state) for band in BANDS}
        self._bands = {
            name: Linear.restore(own, 2 if self.relative else 3)
            for name, own in parts.items()
            if own
        }
        if not self._bands:
            raise ValueError("it has no bands")

    def _training_rows(self, examples: Sequence[Example]) -> tuple[Floats, Mask]:
        seizure = thinned([e.labels == Label.SEIZURE for e in examples], _MOST_WINDOWS)
        others = [np.isin(e.labels, (Label.BACKGROUND, Label.REJECTED)) for e in examples]
        by_patient: dict[str, list[tuple[Floats, Mask]]] = defaultdict(list)
        for example, a, b in zip(examples, seizure, thinned(others, _MOST_WINDOWS), strict=True):
            features = example.features()
            rows = take(_steadied(features) if self.relative else features, a | b)
            rows[:, len(recorded_bands(example.inputs)) :] = np.nan
            by_patient[example.patient].append((rows, a[a | b]))
        patients = [
            tuple(map(np.concatenate, zip(*own, strict=True))) for own in by_patient.values()
        ]
        if self.relative:
            # Labels say what is background, so even clips that are mostly seizure can teach.
            patients = [(r - usual_level(r[~ictal]), ictal) for r, ictal in patients]
        rows, ictal = map(np.concatenate, zip(*patients, strict=True))
        return rows, ictal


def recorded_bands(inputs: Inputs) -> list[str]:
    """Those that the sampling rate holds. One of 125 Hz loses too little of gamma to matter."""
    return [band.name for band in BANDS if 0.95 * band.high_hz <= inputs.nyquist_hz]


def _steadied(features: Iterable[Floats]) -> Iterator[Floats]:
    """The logarithms of tau and nu, each the median of the last few steps."""
    for block in with_context(features, before=_STEADYING_STEPS - 1):
        logs = np.log(np.minimum(block[..., 1:], np.array([_FLATTEST_TAU, np.inf], np.float32)))
        yield np.median(sliding_window_view(logs, _STEADYING_STEPS, axis=0), axis=-1)
