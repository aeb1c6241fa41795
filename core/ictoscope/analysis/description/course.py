"""An event's rhythm from its onset to its end: its frequency, its lobe, and when it spreads."""

import numpy as np

from ictoscope.analysis.description.field import ALONE_DB, LEANING_DB, Field, lobe_of
from ictoscope.analysis.description.frames import Frames
from ictoscope.analysis.description.links import SIDES, Links
from ictoscope.analysis.description.rhythms import LEAST_S, RISE, Rhythm
from ictoscope.analysis.description.words import Description, Side, rounded_hz
from ictoscope.arrays import Floats, Mask, runs
from ictoscope.features.band_rhythms import band_of
from ictoscope.features.wavelets import BANDS

ONSET_S = 10
EARLY_S = 30  # later than this, a seizure's field says little of where it began

_OPENING_S = LEAST_S - 1
_INCIDENTAL = 0.1  # of the power of the event's strongest rhythm
_STEADY = 0.7  # of the onset's seconds
_SECOND_BAND = 0.3  # its least share of the onset
_LEAST_CHANGE_HZ, _LEAST_CHANGE = 1.0, 0.2
_SPREAD = 0.25  # of the first side's power, which is half its amplitude


class Course:
    """It may hold no rhythm at all.

    Attributes:
        opening: The side of its very first seconds.
        begins_s, length_s: Its onset. With no rhythm, that begins with the event.
        field: Of its onset.
    """

    def __init__(self, start_s: float, rhythm: Rhythm, frames: Frames, links: Links) -> None:
        self._frames, self._links = frames, links
        self._rhythm = rhythm = _of_the_event(rhythm, frames.times_s[rhythm.frames] - start_s)
        self.begins_s = float(frames.times_s[rhythm.frames[0]]) if rhythm else start_s
        self.opening = self._field(self._until(_OPENING_S)).side(ALONE_DB)
        # Once it has spread, a rhythm may be larger on the other side, so its onset ends there.
        self.length_s = min(max(self._spread_s(self.opening) or ONSET_S, _OPENING_S), ONSET_S)
        self._onset = self._until(self.length_s)
        self.field = self._field(self._onset)

    def __bool__(self) -> bool:
        return bool(self._rhythm)

    @property
    def steady(self) -> bool:
        """Whether it fills most of its onset, which a chance peak in noise seldom does."""
        left_s = float(self._frames.times_s[-1]) - self.begins_s
        return len(self._onset) >= _STEADY * min(self.length_s, left_s)

    @property
    def bilateral(self) -> bool:
        """Whether it begins on both sides, and about as large on each."""
        links, field = self._links, self.field
        both = np.all([self._onset.power[:, links.on(side)].any(axis=1) for side in SIDES], axis=0)
        seen = {links.sides[row] for row in field.involved} >= {*SIDES}
        return int(both.sum()) >= LEAST_S and seen and abs(field.lean_db) < LEANING_DB

    def lies_on(self, side: Side) -> bool:
        return side in SIDES and self.field.side(LEANING_DB) == side

    def description(self, side: Side) -> Description:
        onset, last = self._onset, self._rhythm.part(self._undimmed).part(slice(-LEAST_S - 1, None))
        hz, last_hz = _typical_hz(onset), _typical_hz(last)
        changed = abs(last_hz - hz) >= max(_LEAST_CHANGE_HZ, _LEAST_CHANGE * hz)
        shares = np.sqrt(onset.strength) / np.sqrt(onset.strength).sum()
        own = np.array([_band(each) for each in onset.hz])
        others = [band.name for band in BANDS if shares[own == band.name].sum() >= _SECOND_BAND]
        return Description(
            side,
            self._lobe(side) if self.lies_on(side) else "",
            # 7.9 Hz is theta, and reads as 8 Hz, which is alpha.
            bands=tuple(dict.fromkeys([_band(hz), _band(rounded_hz(hz)), *others]))[:2],
            frequency_hz=hz,
            last_hz=last_hz if changed else None,
            spread_s=self._spread_s(side) if self.lies_on(side) else None,
        )

    @property
    def _undimmed(self) -> Mask:
        """Where a seizure has faded, some lesser rhythm becomes the strongest."""
        strength = self._rhythm.strength
        return strength >= _INCIDENTAL * np.maximum.accumulate(strength)

    def _until(self, after_s: float) -> Rhythm:
        times_s = self._frames.times_s[self._rhythm.frames]
        return self._rhythm.part(times_s < self.begins_s + after_s - 0.5)

    def _field(self, rhythm: Rhythm) -> Field:
        return Field(self._links, rhythm.field, rhythm.noise, self._frames.usable[rhythm.frames])

    def _lobe(self, side: Side) -> str:
        onset = self._onset
        rows = self._links.on(side) & self._frames.usable[onset.frames].all(axis=0)
        return lobe_of(self._links, rows, self._frames.spectra[onset.frames, :, onset.bins])

    def _spread_s(self, side: Side) -> float | None:
        """How long after its onset on `side` the other side has it too."""
        if side not in SIDES:
            return None
        rhythm, (mine, others) = self._rhythm, self._links.pairs.T[:: 1 if side == "left" else -1]
        own, other = (rhythm.power[:, rows].max(axis=1) for rows in (mine, others))
        # What the other side shows from the start is the same source, seen from afar.
        afar = np.median(rhythm.field[:LEAST_S, others].max(axis=1))
        joined = np.zeros(len(self._frames), bool)
        joined[rhythm.frames] = (other > _SPREAD * own) & (other > RISE * afar) & self._undimmed
        firsts = [first for first, stop in runs(joined).tolist() if stop - first >= LEAST_S]
        return (
            float(firsts[0] - rhythm.frames[0]) if firsts and not joined[rhythm.frames[0]] else None
        )


def _of_the_event(rhythm: Rhythm, times_s: Floats) -> Rhythm:
    """Without what ended before the event, or is both brief and faint beside the rest."""
    strongest = rhythm.strength[(times_s >= 0) & (times_s < EARLY_S)].max(initial=0)
    kept = np.zeros(len(rhythm), bool)
    for run in np.split(np.arange(len(rhythm)), np.flatnonzero(np.diff(rhythm.frames) > 2) + 1):
        if (times_s[run] >= 0).sum() >= _OPENING_S:
            kept[run] = len(run) >= ONSET_S or rhythm.strength[run].max() >= _INCIDENTAL * strongest
    return rhythm.part(kept)


def _typical_hz(rhythm: Rhythm) -> float:
    """The median, with each frame counted by its amplitude."""
    hz = np.quantile(rhythm.hz, 0.5, weights=np.sqrt(rhythm.strength), method="inverted_cdf")
    return round(float(hz), 1)


def _band(hz: float) -> str:
    return BANDS[int(band_of(np.array(hz)))].name
