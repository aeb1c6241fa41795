"""The bipolar channels that a description is read from, and which of them mirror each other."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ictoscope.arrays import Integers, Mask
from ictoscope.features.band_rhythms import highest_hz
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import EARS, electrodes_of, side
from ictoscope.recording.montages.coverage import all_derivations, find_copies
from ictoscope.recording.montages.derivation import Derivation, default_montage, derive
from ictoscope.recording.montages.montage import Montage
from ictoscope.recording.montages.neighbours import further_derivations
from ictoscope.recording.sides import mirrored, on_the_scalp

SIDES = ("left", "right")


@dataclass(frozen=True, slots=True)
class Links:
    """Neighbouring electrodes against each other, which leaves out what the reference picks up.

    Attributes:
        sides: Of each, "left", "right", or None on the midline, across it or off the scalp.
        pairs: (pairs, 2): the rows of each left one and of its twin on the right.
        highest_hz: The highest frequency that any of them holds.
    """

    derivations: Sequence[Derivation]
    sides: Sequence[str | None]
    pairs: Integers
    highest_hz: float

    def on(self, wanted: str) -> Mask:
        return np.array([own == wanted for own in self.sides], bool)

    @property
    def over_the_eyes(self) -> Mask:
        return np.array(
            [
                bool(own) and any(e.startswith(("Fp", "AF")) for e in electrodes_of(each.name))
                for each, own in zip(self.derivations, self.sides, strict=True)
            ],
            bool,
        )


def links_of(recording: Recording, bad: Collection[str]) -> Links:
    """All the usable EEG, and the twin of each link that the recording can give."""
    channels, scalp = recording.channels, on_the_scalp(recording)
    found = all_derivations(channels, bad, find_copies(recording))
    usable = {source for each in found for source in each.sources}
    if not default_montage(channels):
        found = further_derivations(channels, sorted(usable), [])

    def sided() -> dict[tuple[str, str], int]:
        own = (row for row, each in enumerate(found) if scalp and _side(each))
        return {electrodes_of(found[row].name): row for row in own}

    # A bad electrode's neighbours are linked past it, and the other side must be linked alike.
    lacking = tuple(sorted({*map(_twin, sided())} - sided().keys()))
    twins = derive(Montage("twins", (lacking,)), channels)
    found += [e for e in twins if e.terms and not e.contact and usable.issuperset(e.sources)]
    rows, sides = sided(), [_side(each) if scalp else None for each in found]
    pairs = [
        (row, rows[_twin(link)])
        for link, row in rows.items()
        if sides[row] == "left" and _twin(link) in rows
    ]
    rate_hz = max((channels[source].rate_hz for source in usable), default=0)
    return Links(found, sides, np.array(pairs, int).reshape(-1, 2), highest_hz(rate_hz))


def _twin(link: tuple[str, str]) -> tuple[str, str]:
    return mirrored(link[0]), mirrored(link[1])


def _side(derivation: Derivation) -> str | None:
    """C3-A2 has none, since the right ear shows the right temporal lobe."""
    own = None if derivation.contact else side(derivation.name)
    ears = EARS.intersection(electrodes_of(derivation.name))
    return own if all(SIDES[1 - int(ear[-1]) % 2] == own for ear in ears) else None
