"""From an event's frames and their background to its description."""

from dataclasses import replace

import numpy as np

from ictoscope.analysis.description.field import CLEAR_DB, Field, lobe_of
from ictoscope.analysis.description.frames import Frames
from ictoscope.analysis.description.links import SIDES, Links
from ictoscope.analysis.description.rhythms import LEAST_S, RISE, Rhythm, find_rhythm
from ictoscope.analysis.description.slow_rise import SlowRise
from ictoscope.analysis.description.words import Description, Side, rounded_hz
from ictoscope.arrays import runs
from ictoscope.features.wavelets import BANDS
from ictoscope.span import Span

ONSET_S = 10

_EARLY_S = 30  # later than this, a seizure's field says little of where it began
_OPENING_S = LEAST_S - 1
_INCIDENTAL = 0.1  # of the strongest early rhythm's power
_ALONE_DB = 5.0  # the link that a rhythm was found on is ahead by that choice alone
_LEANING_DB = 2.0
_SECOND_BAND = 0.3  # its least share of the onset
_LEAST_CHANGE_HZ, _LEAST_CHANGE = 1.0, 0.2
_SPREAD = 0.25  # of the first side's power, which is half its amplitude
_MOST_CHANNELS = 4


class Onset:
    """The side has two witnesses, the first rhythm and the slow rise, which must not disagree."""

    def __init__(self, start_s: float, frames: Frames, background: Frames, links: Links) -> None:
        self._start_s, self._frames, self._links = start_s, frames, links
        self._rise = SlowRise(frames, background, links)
        self._rhythm = self._of_the_event(find_rhythm(frames, background, links))
        self._opening = self._field(self._until(_OPENING_S)).side(_ALONE_DB)
        # Once it has spread, a rhythm may be larger on the other side, so its onset ends there.
        spread_s = self._spread_s(self._opening) or ONSET_S
        self._length_s = min(max(spread_s, _OPENING_S), ONSET_S)
        self._first = self._until(self._length_s)
        self._narrow = self._field(self._first)

    def description(self, *, sided: bool) -> Description:
        side, witness = self._side()
        found = self._rhythmic() if len(self._first) else self._irregular()
        derivations, rows = self._links.derivations, witness.involved if witness else []
        if not sided or (rows and derivations[rows[0]].contact):
            side = "unclear"
        rows = [row for row in rows if side not in SIDES or self._links.sides[row] == side]
        names = tuple(derivations[row].name for row in rows[:_MOST_CHANNELS])
        if side in SIDES and self._narrow.side(_LEANING_DB) == side:
            found = replace(found, lobe=self._lobe(side), spread_s=self._spread_s(side))
        return replace(found, side=side, channels=names)

    def _of_the_event(self, rhythm: Rhythm) -> Rhythm:
        """Without what ended before the event, or is both brief and faint beside the rest."""
        times_s, strength = self._frames.times_s[rhythm.frames] - self._start_s, rhythm.strength
        strongest = strength[(times_s >= 0) & (times_s < _EARLY_S)].max(initial=0)
        kept = np.zeros(len(rhythm), bool)
        for run in np.split(np.arange(len(rhythm)), np.flatnonzero(np.diff(rhythm.frames) > 2) + 1):
            if (times_s[run] >= 0).sum() >= _OPENING_S:
                kept[run] = len(run) >= ONSET_S or strength[run].max() >= _INCIDENTAL * strongest
        return rhythm.part(kept)

    def _until(self, after_s: float) -> Rhythm:
        """The rhythm's first seconds."""
        frames = self._rhythm.frames
        return self._rhythm.part(frames < frames[:1].sum() + after_s)

    def _field(self, rhythm: Rhythm) -> Field:
        return Field(self._links, rhythm.field, rhythm.noise, self._frames.usable[rhythm.frames])

    def _side(self) -> tuple[Side, Field | None]:
        """The side, and the activity that it was read from."""
        narrow, start_s = self._narrow, self._start_s
        begins_s = self._frames.times_s[self._first.frames[0]] if len(self._first) else start_s
        ends_s = begins_s + self._length_s
        until_s = start_s + ONSET_S if self._length_s == ONSET_S else min(start_s + ONSET_S, ends_s)
        rises = [
            *filter(None, map(self._rise.field, [Span(start_s, until_s), Span(begins_s, ends_s)]))
        ]

        backed = any(rise.leans(narrow, _LEANING_DB) for rise in rises)
        said = [(narrow.side(CLEAR_DB if backed else _ALONE_DB), narrow)]
        said += [(rise.side(), rise) for rise in rises if rise.wide]
        if all(side == "unclear" for side, _ in said):
            if self._bilateral and all(abs(rise.lean_db) < CLEAR_DB for rise in rises):
                return "both", narrow
            if (later := self._rise.field(Span(start_s, start_s + _EARLY_S))) and later.wide:
                said.append((later.side(), later))
        for side, witness in said:
            opposed = any(other.opposes(witness, _LEANING_DB) for other in (narrow, *rises))
            if side != "unclear" and not opposed and self._opening in (side, "unclear"):
                return side, witness
        return "unclear", narrow if len(self._first) else next(iter(rises), None)

    @property
    def _bilateral(self) -> bool:
        """Whether the first rhythm is on both sides, and about as large on each."""
        first, narrow = self._first, self._narrow
        both = np.all([first.power[:, self._links.on(side)].any(axis=1) for side in SIDES], axis=0)
        seen = {self._links.sides[row] for row in narrow.involved} >= {*SIDES}
        return int(both.sum()) >= LEAST_S and seen and abs(narrow.lean_db) < _LEANING_DB

    def _rhythmic(self) -> Description:
        first, last = self._first, self._rhythm.part(slice(-LEAST_S - 1, None))
        hz, last_hz = _typical_hz(first), _typical_hz(last)
        changed = abs(last_hz - hz) >= max(_LEAST_CHANGE_HZ, _LEAST_CHANGE * hz)
        shares = np.sqrt(first.strength) / np.sqrt(first.strength).sum()
        own = np.array([_band(each) for each in first.hz])
        others = [band.name for band in BANDS if shares[own == band.name].sum() >= _SECOND_BAND]
        # 7.9 Hz is theta, and reads as 8 Hz, which is alpha.
        bands = tuple(dict.fromkeys([_band(hz), _band(rounded_hz(hz)), *others]))[:2]
        return Description(bands=bands, frequency_hz=hz, last_hz=last_hz if changed else None)

    def _irregular(self) -> Description:
        spans = (Span(self._start_s, self._start_s + each) for each in (ONSET_S, _EARLY_S))
        return Description(bands=tuple(filter(None, map(self._rise.band, spans)))[:1])

    def _lobe(self, side: Side) -> str:
        first = self._first
        rows = self._links.on(side) & self._frames.usable[first.frames].all(axis=0)
        return lobe_of(self._links, rows, self._frames.spectra[first.frames, :, first.bins])

    def _spread_s(self, side: Side) -> float | None:
        """How long after its onset on `side` the other side has the rhythm too."""
        if side not in SIDES:
            return None
        rhythm, (mine, others) = self._rhythm, self._links.pairs.T[:: 1 if side == "left" else -1]
        own, other = (rhythm.power[:, rows].max(axis=1) for rows in (mine, others))
        # What the other side shows from the start is the same source, seen from afar.
        afar = np.median(rhythm.field[:LEAST_S, others].max(axis=1))
        joined = np.zeros(len(self._frames), bool)
        joined[rhythm.frames] = (other > _SPREAD * own) & (other > RISE * afar)
        delays = [
            first - rhythm.frames[0] for first, stop in runs(joined) if stop - first >= LEAST_S
        ]
        return float(delays[0]) if delays and delays[0] else None


def _typical_hz(rhythm: Rhythm) -> float:
    """The median, with each frame counted by its amplitude."""
    hz = np.quantile(rhythm.hz, 0.5, weights=np.sqrt(rhythm.strength), method="inverted_cdf")
    return round(float(hz), 1)


def _band(hz: float) -> str:
    return next(band.name for band in BANDS if hz < band.high_hz)
