"""Which channels stand for each side of the head, and which mirror each other."""

from collections.abc import Sequence

from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import electrodes_of, side
from ictoscope.recording.naming import is_contact
from ictoscope.recording.sides import mirrored, on_the_scalp


def side_groups(recording: Recording, names: Sequence[str]) -> dict[str, list[int]]:
    """The places in `names` of "left" and "right" or, if either is lacking, of all as one group."""
    sides = _sides(recording, names)
    groups = {s: [i for i, own in enumerate(sides) if own == s] for s in ("left", "right")}
    if all(groups.values()):
        return groups
    title = names[0] if len(names) == 1 else sides[0] if len(set(sides)) == 1 else None
    return {title or "all": list(range(len(names)))}


def mirror_pairs(recording: Recording, names: Sequence[str]) -> list[tuple[int, int]]:
    """The places in `names` of each left channel and its twin on the right."""
    sides = _sides(recording, names)
    places = {electrodes_of(name): place for place, name in enumerate(names) if sides[place]}
    return [
        (place, places[twin])
        for (first, second), place in places.items()
        if sides[place] == "left" and (twin := (mirrored(first), mirrored(second))) in places
    ]


def _sides(recording: Recording, names: Sequence[str]) -> list[str | None]:
    scalp, channels = on_the_scalp(recording), recording.channels
    return [side(name) if scalp and not is_contact(name, channels) else None for name in names]
