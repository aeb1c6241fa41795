"""Short training recordings, joined from one patient's pieces and varied at random.

Whatever is done to a scene with a seizure is done as often to one without, so that nothing can be
learnt from a join, a clip's edge, an amplifier's filters or the mixing itself.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.contract import Label
from ictoscope.detectors.contrast import synthetic
from ictoscope.detectors.contrast.background import REFRESH_S, WARM_UP_S, Background
from ictoscope.detectors.contrast.synthetic.artefacts import machine
from ictoscope.detectors.contrast.synthetic.brain import discharge, plain_discharge
from ictoscope.detectors.contrast.synthetic.parts import between
from ictoscope.detectors.contrast.training_pieces import Piece, Source, features_of
from ictoscope.features.rhythm import BANDS, RATE_HZ

INPUT_STEP = 0.05  # a scene holds its inputs as whole multiples of this, in a byte each

_KINDS = {
    "seizure": 0.27,
    "discharge": 0.11,
    "calm": 0.2,
    "pattern": 0.36,
    "gain": 0.03,
    "calibration": 0.03,
}
# Shares of the scenes.
_PATIENTS = 0.65  # of those without a seizure: drawn from people who have seizures
_CLIPS = 0.22  # too short to hold much background
_MIXED = 0.5  # with somebody else's background added throughout
_NARROWED = 0.25  # whose event is confined to fewer channels
_LOUD = 0.15
_RESHAPED = 0.6
_DOUBLED = 0.4  # of those with a pattern: joined by a second one for a while
_LATE = 0.3  # of long seizures: shown from somewhere after their onset
_SHORTEST_S = 20
_MOST_CHANNELS = 18
_FADE = np.linspace(0, 1, 6, dtype=np.float32)[1:-1]


class Scene(NamedTuple):
    inputs: NDArray[np.int8]  # (1 + steps, channels, INPUTS); the first stands for the past
    usable: Mask  # (steps, channels)
    labels: Integers  # (steps,)
    focus: Mask  # (steps,): what the scene was made to show
    ranking: Integers  # channels, from the one in which that stands out most


def compose(sources: Sequence[Source], rng: Generator) -> Scene:
    """One scene. Every source must have background, and one at least a seizure."""
    kind = str(rng.choice(list(_KINDS), p=list(_KINDS.values())))
    ictal = kind == "seizure" or rng.random() < _PATIENTS
    source = _drawn(sources, rng, (lambda each: len(each.seizures)) if ictal else _calm_s)
    return _staged(kind, source, sources, rng)


def compose_decoy(sources: Sequence[Source], rng: Generator) -> Scene:
    """One in which a decoy is treated just as a seizure would be. A source must have one."""
    return _staged("decoy", _drawn(sources, rng, lambda each: len(each.decoys)), sources, rng)


def _staged(kind: str, source: Source, sources: Sequence[Source], rng: Generator) -> Scene:
    is_clip = rng.random() < _CLIPS
    lead_s = max(int(rng.integers(-15, 25) if is_clip else rng.integers(45, 90)), 0)
    own, before_s, length_s = _centrepiece(kind, source, lead_s, rng)
    # Clips offer only a seizure's aftermath as background; beside ordinary EEG it is larger.
    louder = between(rng, 1.5, 5) if rng.random() < _LOUD else between(rng, 0.7, 1.4)
    own = own._replace(samples=own.samples * np.float32(louder))
    # A clip keeps some background, or what stands out from nothing would be learnt as a seizure.
    tail = _calm(source, int(rng.integers(8, 40) if is_clip else rng.integers(1, 25)), rng)
    tail += _calm(source, _SHORTEST_S - lead_s - length_s, rng)
    piece = _joined([*_calm(source, lead_s - before_s, rng), own, *tail])
    event = slice(lead_s, lead_s + length_s)
    if rng.random() < _NARROWED:
        _narrow(piece.samples[event], _joined(_calm(source, length_s, rng)).samples, rng)
    channels = rng.permutation(piece.usable.shape[1])[:_MOST_CHANNELS]
    samples = piece.samples.transpose(1, 0, 2)[channels].reshape(len(channels), -1)
    usable = piece.usable[:, channels]
    labels = np.where(piece.labels == Label.REJECTED, Label.BACKGROUND, piece.labels)
    size = _size(source.background[rng.integers(len(source.background))].samples)

    if rng.random() < _MIXED:
        samples += size * rng.uniform(0.3, 1) * _foreign(sources, samples.shape, rng)
    during = slice(event.start * RATE_HZ, event.stop * RATE_HZ)
    if kind == "gain":
        some = rng.random(len(samples)) < rng.choice([0.2, 1, 1])
        samples[some, during.start :] *= between(rng, 2, 12) ** rng.choice([-1, 1, 1])
    elif kind == "discharge":
        _add(samples[:, during], discharge if rng.random() < 0.6 else plain_discharge, size, rng)
        labels[event] = Label.SEIZURE
    elif kind == "pattern":
        _add(samples[:, during], _pattern(rng), size, rng)
        if rng.random() < _DOUBLED:
            later = samples[:, rng.integers(during.start, during.stop - RATE_HZ) :]
            _add(later[:, : int(between(rng, 2, 40) * RATE_HZ)], _pattern(rng), size, rng)
    elif kind == "calibration":  # it takes the EEG's place
        samples[:, during] *= between(rng, 1e-4, 1)
        _add(samples[:, during], machine, size, rng)
    if rng.random() < 0.2:  # seizures too arise from sleep, and come with artefacts
        start = 0 if rng.random() < 0.6 else rng.integers(samples.shape[1] - RATE_HZ)
        _add(samples[:, start:], _pattern(rng), 0.4 * size, rng)

    samples, seconds = _replayed(samples, rng)
    focus = (seconds >= event.start) & (seconds < event.stop + 10)
    warm_up_s = WARM_UP_S if is_clip else int(np.searchsorted(seconds, lead_s - 10))
    return _scene(samples, usable[seconds], labels[seconds], focus, warm_up_s, rng)


def _drawn(sources: Sequence[Source], rng: Generator, amount: Callable[[Source], int]) -> Source:
    """A patient with more to show is drawn more often, but far from in proportion."""
    weights = np.sqrt(list(map(amount, sources)))
    return sources[rng.choice(len(sources), p=weights / weights.sum())]


def _calm_s(source: Source) -> int:
    return sum(len(piece.labels) for piece in source.background)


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


def _centrepiece(kind: str, source: Source, lead_s: int, rng: Generator) -> tuple[Piece, int, int]:
    """What the scene shows, with its surroundings; the seconds before it; and its own seconds."""
    if kind == "seizure":
        return _episode(source.seizures, Label.SEIZURE, lead_s, rng)
    if kind == "decoy":  # most seizures come without what preceded them, so many of these do
        return _episode(source.decoys, Label.REJECTED, lead_s * int(rng.integers(2)), rng)
    piece = _joined(_calm(source, int(between(rng, 12, 70)), rng))
    return piece, 0, len(piece.labels)


def _episode(
    pieces: list[Piece], label: Label, lead_s: int, rng: Generator
) -> tuple[Piece, int, int]:
    piece = pieces[rng.integers(len(pieces))]
    onset = int(np.argmax(piece.labels == label))
    length = int(np.argmin(np.append(piece.labels[onset:], Label.UNKNOWN) == label))
    skipped = int(rng.integers(length - 30)) if length > 40 and rng.random() < _LATE else 0
    shown = min(length - skipped, 70)
    before = 0 if skipped else min(onset, lead_s)
    after = 15 if skipped + shown == length else 0
    return piece.cut(onset + skipped - before, onset + skipped + shown + after), before, shown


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
    other = _drawn(wide, rng, _calm_s)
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
    new = next_fast_len(int(old / between(rng, 0.77, 1.3)), real=True)
    spectrum = rfft(samples, old)
    hz = np.arange(spectrum.shape[1]) * RATE_HZ / new + 1e-3
    gain = (hz + 1) ** rng.normal(0, 0.15) / (1 - 1j * between(rng, 0.05, 1.2) / hz)
    gain /= np.sqrt(1 + (hz / between(rng, 18, 100)) ** 4)
    if rng.random() < _RESHAPED:
        gain *= _other_filters(hz, rng)
    seconds = samples.shape[1] * new // old // RATE_HZ
    replayed = irfft(spectrum * gain.astype(np.complex64), new)[:, : seconds * RATE_HZ]
    return replayed, ((np.arange(seconds) + 0.5) * old / new).astype(int)


def _other_filters(hz: Floats, rng: Generator) -> Floats:
    """Steep cuts and an uneven passband, or the spectrum's shape would give a source away."""
    knots = np.log(np.geomspace(0.5, RATE_HZ / 2, 8))
    gain = np.exp(np.interp(np.log(hz), knots, rng.normal(0, rng.uniform(0, 0.6), len(knots))))
    gain /= np.sqrt(1 + (between(rng, 0.2, 2) / hz) ** rng.choice([2, 4, 8]))
    return np.asarray(gain / np.sqrt(1 + (hz / between(rng, 18, 60)) ** rng.choice([4, 8, 16])))


def _scene(
    samples: Floats, usable: Mask, labels: Integers, focus: Mask, warm_up_s: int, rng: Generator
) -> Scene:
    features = features_of(samples, usable)
    background = Background(features[:warm_up_s])
    # In use the detector's own scores keep a seizure out of the background, and may miss it.
    alarming = (labels == Label.SEIZURE) & (rng.random() < 0.7)
    past, parts = background.usual(), []
    for start in range(0, len(features), REFRESH_S):
        block = slice(start, start + REFRESH_S)
        parts.append(background.contrast(features[block]))
        background.observe(features[block], alarming[block])
        background.refresh()
    inputs = np.concatenate(parts)
    rise = np.sort(inputs[focus, :, :BANDS].sum(axis=0), axis=1)[:, -4:].sum(axis=1)
    stored = np.rint(np.concatenate([past, inputs]) / INPUT_STEP).astype(np.int8)
    return Scene(stored, usable, labels, focus, np.argsort(-rise))
