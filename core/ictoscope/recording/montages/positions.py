"""Where scalp electrodes lie on a spherical head, as MNE has them, and which are neighbours."""

from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.electrodes import is_scalp

MNE_MONTAGE = "spherical_1005"
MNE_TABLE = f"channels/data/montages/{MNE_MONTAGE}.tsv"  # within the package

_NEAREST_SITES = {"T1": "FT9", "T2": "FT10"}  # the anterior temporal pair is not in the 10-10 grid
_FARTHEST_RADIANS = np.radians(75)  # two steps of the 10-20 system, so one electrode may be missing
_FEWEST_NEIGHBOURS = 3


def placed(electrodes: Iterable[str]) -> tuple[str, ...]:
    """Those that have a position, each one of its own."""
    names = [name for name in electrodes if name in _positions()]
    return tuple(name for name in names if _NEAREST_SITES.get(name) not in names)


def positions_of(electrodes: Iterable[str]) -> Floats:
    """(electrodes, 3), on the unit sphere: to the right, to the nose, and to the vertex."""
    return np.array([_positions()[name] for name in electrodes]).reshape(-1, 3)


@lru_cache(maxsize=256)
def neighbour_weights(electrode: str, among: tuple[str, ...]) -> dict[str, float]:
    """Hjorth's weights: inverse to the distance over the scalp, with a sum of 1; or none.

    Two electrodes are neighbours if no third lies in the circle that has them at opposite ends
    (Gabriel's rule). At the edge of the array, the nearest others make up the number.
    """
    others = [name for name in among if name != electrode]
    here, there = positions_of([electrode])[0], positions_of(others)
    radians = np.arccos((there @ here).clip(-1, 1))
    middles = there + here
    hidden = (middles @ there.T > (middles @ here)[:, None] + 1e-3).any(axis=1)
    within = (radians > 0.01) & (radians < _FARTHEST_RADIANS)
    chosen = within & ~hidden
    for other in np.argsort(radians):
        if chosen.sum() < _FEWEST_NEIGHBOURS:  # those as near as each other come in together
            chosen |= within & (radians < radians[other] + 1e-3)
    if chosen.sum() < _FEWEST_NEIGHBOURS:
        return {}
    total = (1 / radians[chosen]).sum()
    return {others[i]: float(1 / radians[i] / total) for i in np.flatnonzero(chosen)}


@cache
def _positions() -> dict[str, Floats]:
    found = {name: np.array(xyz) / np.linalg.norm(xyz) for name, xyz in _mne_positions().items()}
    found |= {name: found[site] for name, site in _NEAREST_SITES.items()}
    return {name: position for name, position in found.items() if is_scalp(name)}


def _mne_positions() -> dict[str, list[float]]:
    """Read from MNE's own table, since a first page cannot wait for MNE to be imported."""
    spec = find_spec("mne")
    if spec and spec.origin and (table := Path(spec.origin).parent / MNE_TABLE).is_file():
        rows = (line.split() for line in table.read_text(encoding="utf-8").splitlines()[1:])
        return {name: [*map(float, xyz)] for name, *xyz in rows}
    from mne.channels import make_standard_montage  # a later version may keep it elsewhere

    return dict(make_standard_montage(MNE_MONTAGE).get_positions()["ch_pos"])
