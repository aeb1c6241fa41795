"""Where activity lies on the head: its side, and its lobe."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ictoscope.analysis.description.frames import median_of_usable
from ictoscope.analysis.description.links import Links
from ictoscope.analysis.description.words import Side
from ictoscope.arrays import Floats, Mask
from ictoscope.features.spectra import Spectra
from ictoscope.recording.electrodes import EARS, electrodes_of, is_scalp

LEANING_DB, CLEAR_DB = 2.0, 3.0  # by which one side leads; the second is twice the power
ALONE_DB = 5.0  # for a rhythm alone, since the link that it was found on leads by that choice

_INCOMPLETE_DB = 6.0  # twice the amplitude, since the unseen channel might be the largest
_FAINT = 0.05  # of the largest link's power: below it, a ratio says little
_INVOLVED = 0.25  # of the largest link's power, which is half its amplitude
_LOBES = {"F": "frontal", "A": "frontal", "C": "central", "P": "parietal", "O": "occipital"}
_TEMPORAL = re.compile(r"(T|TP|Sp)\d+|(F|FT|P)(7|8|9|10)")
_FEWEST_LOBES = 3  # with fewer in view, the largest electrode may be only the nearest
_OWN_WEIGHT = 2  # which leaves a quarter of a potential to its neighbours
_LOBE_LEAD = 1.3  # times the power of the next lobe
_JOINED = {
    frozenset({"frontal", "temporal"}): "frontotemporal",
    frozenset({"frontal", "central"}): "frontocentral",
    frozenset({"central", "temporal"}): "centrotemporal",
    frozenset({"central", "parietal"}): "centroparietal",
    frozenset({"temporal", "parietal"}): "temporoparietal",
    frozenset({"temporal", "occipital"}): "temporo-occipital",
    frozenset({"parietal", "occipital"}): "parieto-occipital",
}


@dataclass(frozen=True)
class Field:
    """Some activity on each link, over a few frames. The arrays are (frames, links).

    Attributes:
        power: That of the activity.
        noise: That of what lies under it.
    """

    links: Links
    power: Floats
    noise: Floats
    usable: Mask

    @cached_property
    def typical(self) -> Floats:
        """Each link's median power."""
        return median_of_usable(self.power, self.usable)

    @property
    def involved(self) -> list[int]:
        """The links that have at least half the amplitude of the largest, from the largest."""
        rows = np.flatnonzero(self.typical > _INVOLVED * self.typical.max()).tolist()
        return sorted(rows, key=lambda row: -self.typical[row])

    @property
    def complete(self) -> bool:
        """Whether each involved link on either side has a twin to be compared with."""
        compared = self.links.pairs[self._comparable]
        return all(row in compared or not self.links.sides[row] for row in self.involved)

    @property
    def _comparable(self) -> Mask:
        both: Mask = 2 * self.usable[:, self.links.pairs].all(axis=2).sum(axis=0) > len(self.usable)
        return both

    @cached_property
    def _leads_db(self) -> Floats:
        """By how much each left link exceeds its twin, in rising order."""
        pairs = self.links.pairs[self._comparable]
        usable = self.usable[:, pairs[:, 0]] & self.usable[:, pairs[:, 1]]
        power = self.power[:, pairs] * usable[..., None]
        under = self.noise[:, pairs].mean(axis=2, keepdims=True)
        under += _FAINT * power.max(axis=(1, 2), keepdims=True, initial=0) + 1e-30
        levels = 10 * np.log10(power + under)
        return np.sort(median_of_usable(levels[..., 0] - levels[..., 1], usable))

    @cached_property
    def _sides_db(self) -> tuple[float, float]:
        """Each side's lead in its best two links, as many as a focus at one electrode shows in."""
        if not len(leads := self._leads_db):
            return 0, 0
        return float(leads[-2:].clip(0).mean()), float((-leads[:2]).clip(0).mean())

    @property
    def lean_db(self) -> float:
        """Above zero for the left."""
        left, right = self._sides_db
        return left - right

    def backing_db(self, other: "Field") -> float:
        """How far it leans the same way as `other`; below zero if it leans the other way."""
        return float(self.lean_db * np.sign(other.lean_db))

    @property
    def wide(self) -> bool:
        """Whether a third link leans the same way, which one loose electrode cannot bring about."""
        leads = np.sort(self._leads_db * np.sign(self.lean_db))
        return len(leads) > 2 and bool(leads[-3] > abs(self.lean_db) / 4)

    def side(self, least_db: float = CLEAR_DB) -> Side:
        """The one that leads clearly, and nowhere trails by half as much."""
        least_db = least_db if self.complete else _INCOMPLETE_DB
        if abs(self.lean_db) < least_db or 2 * min(self._sides_db) > max(self._sides_db):
            return "unclear"
        return "left" if self.lean_db > 0 else "right"


def lobe_of(links: Links, rows: Mask, waves: Spectra) -> str:
    """Where a rhythm peaks among the links of `rows`, from its (frames, links) complex amplitudes.

    A link is large where the field is steep, not where it peaks, so the electrodes' own potentials
    are worked out first. They are taken against their median, which a focus does not move.
    """
    inputs = [electrodes_of(links.derivations[row].name) for row in np.flatnonzero(rows).tolist()]
    electrodes = list(dict.fromkeys(electrode for pair in inputs for electrode in pair))
    lobes = [_lobe(electrode) for electrode in electrodes]
    if len({*lobes} - {""}) < _FEWEST_LOBES or "temporal" not in lobes:
        return ""
    wiring = np.array([[(e == one) - (e == other) for e in electrodes] for one, other in inputs])
    # Each is blended with its neighbours, or the lone opposite pole of a broad field could win.
    blend = abs(wiring).T @ abs(wiring) + np.diag(_OWN_WEIGHT * abs(wiring).sum(axis=0))
    potentials = waves[:, rows] @ np.linalg.pinv(wiring).T @ (blend / blend.sum(axis=0))
    parts = np.concatenate([potentials.real, potentials.imag])
    power = ((parts - np.median(parts, axis=1, keepdims=True)) ** 2).sum(axis=0)
    peaks = {lobe: power[np.equal(lobes, lobe)].max() for lobe in sorted({*lobes} - {""})}
    leading = [lobe for lobe, own in peaks.items() if _LOBE_LEAD * own > max(peaks.values())]
    return leading[0] if len(leading) == 1 else _JOINED.get(frozenset(leading), "")


def _lobe(electrode: str) -> str:
    if electrode in EARS or _TEMPORAL.fullmatch(electrode):
        return "temporal"
    return _LOBES.get(electrode[0], "") if is_scalp(electrode) else ""
