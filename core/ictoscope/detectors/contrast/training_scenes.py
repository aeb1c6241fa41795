"""Short training recordings, joined from one patient's pieces and varied at random.

Whatever is done to a scene with a seizure is done as often to one without, so that nothing can be
learnt from a join, a clip's edge, an amplifier's filters or the mixing itself.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import Label
from ictoscope.detectors.contrast import synthetic
from ictoscope.detectors.contrast.background import REFRESH_S, WARM_UP_S, Background
from ictoscope.detectors.contrast.synthetic import between
from ictoscope.detectors.contrast.training_pieces import Piece, Source
from ictoscope.features.rhythm import AFTER, BANDS, BEFORE, RATE_HZ, rhythm_features

INPUT_STEP = 0.05  # a scene holds its inputs as whole multiples of this, in a byte each

_KINDS = {
    "seizure": 0.3,
    "discharge": 0.05,
    "calm": 0.4,
    "pattern": 0.19,
    "gain": 0.03,
    "calibration": 0.03,
}
# Shares of the scenes.
_PATIENTS = 0.65  # of those without a seizure: drawn from people who have seizures
_CLIPS = 0.22  # too short to hold much background
_MIXED = 0.4  # with somebody else's background added throughout
_NARROWED = 0.2  # whose event is confined to fewer channels
_LOUD = 0.15
_LATE = 0.3  # of long seizures: shown from somewhere after their onset
_SHORTEST_S = 20
_MOST_CHANNELS = 18
_FADE = np.linspace(0, 1, 6, dtype=np.float32)[1:-1]


class Scene(NamedTuple):
    inputs: NDArray[np.int8]  # (steps, channels, INPUTS)
    usable: Mask  # (steps, channels)
    labels: Integers  # (steps,)
    focus: Mask  # (steps,): what the scene was made to show
    ranking: Integers  # channels, from the one in which that stands out most


def compose(sources: Sequence[Source], rng: Generator) -> Scene:
    """One scene. Every source must have background, and one at least a seizure."""
    kind = str(rng.choice(list(_KINDS), p=list(_KINDS.values())))
    source = _drawn(sources, rng, with_seizures=kind == "seizure" or rng.random() < _PATIENTS)
    is_clip = rng.random() < _CLIPS
    lead_s = max(int(rng.integers(-15, 25) if is_clip else rng.integers(45, 90)), 0)
    own, before_s, length_s = (_seizure if kind == "seizure" else _interlude)(source, lead_s, rng)
    # Clips offer only a seizure's aftermath as background; beside ordinary EEG it is larger.
    louder = between(rng, 1.5, 5) if rng.random() < _LOUD else between(rng, 0.7, 1.4)
    own = own._replace(samples=own.samples * np.float32(louder))
    tail = _calm(source, int(rng.integers(-10 if is_clip else 1, 25)), rng)
    tail += _calm(source, _SHORTEST_S - lead_s - length_s, rng)
    piece = _joined([*_calm(source, lead_s - before_s, rng), own, *tail])
    event = slice(lead_s, lead_s + length_s)
    if rng.random() < _NARROWED:
        _narrow(piece.samples[event], _joined(_calm(source, length_s, rng)).samples, rng)
    channels = rng.permutation(piece.usable.shape[1])[:_MOST_CHANNELS]
    samples = piece.samples.transpose(1, 0, 2)[channels].reshape(len(channels), -1)
    usable, labels = piece.usable[:, channels], piece.labels.copy()
    size = _size(source.background[rng.integers(len(source.background))].samples)

    if rng.random() < _MIXED:
        samples += size * rng.uniform(0.3, 1) * _foreign(sources, samples.shape, rng)
    during = slice(event.start * RATE_HZ, event.stop * RATE_HZ)
    if kind == "gain":
        some = rng.random(len(samples)) < rng.choice([0.2, 1, 1])
        samples[some, during.start :] *= between(rng, 2, 12) ** rng.choice([-1, 1, 1])
    elif kind == "discharge":
        _add(samples[:, during], synthetic.discharge, size, rng)
        labels[event] = Label.SEIZURE
    elif kind == "pattern":
        _add(samples[:, during], _pattern(rng), size, rng)
    elif kind == "calibration":  # it takes the EEG's place
        samples[:, during] *= between(rng, 1e-4, 1)
        _add(samples[:, during], synthetic.machine, size, rng)
    if rng.random() < 0.2:  # seizures too arise from sleep, and come with artefacts
        start = 0 if rng.random() < 0.6 else rng.integers(samples.shape[1] - RATE_HZ)
        _add(samples[:, start:], _pattern(rng), 0.4 * size, rng)

    samples, seconds = _replayed(samples, rng)
    focus = (seconds >= event.start) & (seconds < event.stop + 10)
    warm_up_s = WARM_UP_S if is_clip else int(np.searchsorted(seconds, lead_s - 10))
    return _scene(samples, usable[seconds], labels[seconds], focus, warm_up_s, rng)


def _drawn(sources: Sequence[Source], rng: Generator, *, with_seizures: bool) -> Source:
    """A patient with more to show is drawn more often, but far from in proportion."""
    if with_seizures:
        amounts = np.array([len(source.seizures) for source in sources])
    else:
        amounts = np.array([sum(len(p.labels) for p in source.background) for source in sources])
    weights = np.sqrt(amounts)
    return sources[rng.choice(len(sources), p=weights / weights.sum())]


def _calm(source: Source, seconds: int, rng: Generator) -> list[Piece]:
    """Background in parts, none of which repeats before all has been used."""
    parts: list[Piece] = []
    while seconds > 0:
        for index in rng.permutation(len(source.background)):
            piece = source.background[index]
            start = int(rng.integers(max(len(piece.labels) - seconds, len(piece.labels) // 4) + 1))
            parts.append(piece.cut(start, start + seconds))
            if (seconds := seconds - len(parts[-1].labels)) <= 0:
                break
    return parts


def _seizure(source: Source, lead_s: int, rng: Generator) -> tuple[Piece, int, int]:
    """Some of a seizure with its surroundings; the seconds before it; and its own seconds."""
    piece = source.seizures[rng.integers(len(source.seizures))]
    onset = int(np.argmax(piece.labels == Label.SEIZURE))
    length = int(np.argmin(np.append(piece.labels[onset:], Label.UNKNOWN) == Label.SEIZURE))
    skipped = int(rng.integers(length - 30)) if length > 40 and rng.random() < _LATE else 0
    shown = min(length - skipped, 70)
    before = 0 if skipped else min(onset, lead_s)
    after = 15 if skipped + shown == length else 0
    return piece.cut(onset + skipped - before, onset + skipped + shown + after), before, shown


def _interlude(source: Source, lead_s: int, rng: Generator) -> tuple[Piece, int, int]:
    """Background that takes a seizure's place, and is joined in as a seizure would be."""
    piece = _joined(_calm(source, int(between(rng, 12, 70)), rng))
    return piece, 0, len(piece.labels)


def _narrow(seizure: Floats, calm: Floats, rng: Generator) -> None:
    """Make a seizure more focal, by fading its weaker channels into background."""
    swing, usual = (np.median(each.std(axis=2), axis=0) for each in (seizure, calm))
    rank = np.argsort(np.argsort(-swing / (usual + 1e-30)))
    kept = np.exp(-((rank / rng.uniform(3, 9)) ** 3))[:, None]
    seizure[:] = kept * seizure + np.sqrt(1 - kept**2) * calm


def _joined(parts: list[Piece]) -> Piece:
    whole = Piece(*map(np.concatenate, zip(*parts, strict=True)))
    for join in np.cumsum([len(part.labels) for part in parts[:-1]], dtype=int):
        whole.samples[join - 1, :, -len(_FADE) :] *= _FADE[::-1]
        whole.samples[join, :, : len(_FADE)] *= _FADE
    return whole


def _size(samples: Floats) -> float:
    """The standard deviation of an ordinary second."""
    return float(np.median(samples[:60].std(axis=2)))


def _foreign(sources: Sequence[Source], shape: tuple[int, ...], rng: Generator) -> Floats:
    """Somebody else's background, of size 1."""
    wide = [each for each in sources if 2 * each.background[0].usable.shape[1] > shape[0]]
    other = _drawn(wide, rng, with_seizures=False)
    samples = _joined(_calm(other, shape[1] // RATE_HZ, rng)).samples
    channels = np.resize(rng.permutation(samples.shape[1]), shape[0])
    return samples.transpose(1, 0, 2)[channels].reshape(shape) / (_size(samples) or 1)


def _pattern(rng: Generator) -> synthetic.Pattern:
    return synthetic.NOT_SEIZURES[rng.integers(len(synthetic.NOT_SEIZURES))]


def _add(samples: Floats, pattern: synthetic.Pattern, size: float, rng: Generator) -> None:
    channels, n = samples.shape
    ramp = np.minimum(np.arange(n), np.arange(n)[::-1]) / (between(rng, 0.1, 3) * RATE_HZ)
    samples += pattern(rng, channels, n) * (size * np.minimum(ramp, 1))


def _replayed(samples: Floats, rng: Generator) -> tuple[Floats, Integers]:
    """The signal at another speed, through another amplifier; and each new second's old one."""
    from scipy.fft import irfft, next_fast_len, rfft

    old = next_fast_len(samples.shape[1], real=True)
    new = next_fast_len(int(old / between(rng, 0.82, 1.2)), real=True)
    spectrum = rfft(samples, old)
    hz = np.arange(spectrum.shape[1]) * RATE_HZ / new + 1e-3
    gain = (hz + 1) ** rng.normal(0, 0.15) / (1 - 1j * between(rng, 0.05, 1.2) / hz)
    gain /= np.sqrt(1 + (hz / between(rng, 18, 100)) ** 4)
    seconds = samples.shape[1] * new // old // RATE_HZ
    replayed = irfft(spectrum * gain.astype(np.complex64), new)[:, : seconds * RATE_HZ]
    return replayed, ((np.arange(seconds) + 0.5) * old / new).astype(int)


def _scene(
    samples: Floats, usable: Mask, labels: Integers, focus: Mask, warm_up_s: int, rng: Generator
) -> Scene:
    features = rhythm_features(np.pad(samples, ((0, 0), (BEFORE, AFTER)), mode="reflect"))
    features[~usable] = np.nan
    background = Background(features[:warm_up_s])
    # In use the detector's own scores keep a seizure out of the background, and may miss it.
    alarming = (labels == Label.SEIZURE) & (rng.random() < 0.7)
    parts = []
    for start in range(0, len(features), REFRESH_S):
        block = slice(start, start + REFRESH_S)
        parts.append(background.contrast(features[block]))
        background.observe(features[block], alarming[block])
        background.refresh()
    inputs = np.concatenate(parts)
    rise = np.sort(inputs[focus, :, :BANDS].sum(axis=0), axis=1)[:, -4:].sum(axis=1)
    stored = np.rint(inputs / INPUT_STEP).astype(np.int8)
    return Scene(stored, usable, labels, focus, np.argsort(-rise))
