"""Voltages over a spherical head, in closed form, and files that record them."""

from itertools import pairwise

import numpy as np

from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.positions import positions_of
from support.builders import ELECTRODES, sine, write_edf

_CHAINS = "Fp1 F7 T7 P7 O1/Fp2 F8 T8 P8 O2/Fp1 F3 C3 P3 O1/Fp2 F4 C4 P4 O2/Fz Cz Pz"
BANANA = [pair for chain in _CHAINS.split("/") for pair in pairwise(chain.split())]
CHB_MIT = [*BANANA, ("P7", "T7"), ("T7", "FT9"), ("FT9", "FT10"), ("FT10", "T8")]
PEAK_S = 5 + 1 / 32  # of the 8 Hz wave that `record` gives every field


def dipole(points, source, moment):
    """On a uniform unit sphere in air, up to a factor (Frank 1952, in vector form)."""
    away = points - source
    distance = np.linalg.norm(away, axis=-1, keepdims=True)
    bend = (points * distance + away) / (distance * (distance + (points * away).sum(-1)[..., None]))
    return (2 * away / distance**3 + bend) @ np.asarray(moment, float)


def field_of(source, moment, electrodes=(*ELECTRODES, "FT9", "FT10")):
    return dict(zip(electrodes, dipole(positions_of(electrodes), source, moment), strict=True))


def against(reference, electrodes=ELECTRODES):
    return [(name, reference) for name in electrodes if name != reference]


def record(path, field, pairs, changed=None, **options):
    """Ten seconds of `field` times an 8 Hz sine. An electrode outside the field hums at 3 Hz."""

    def potential(name):
        return field[name] * sine(8, 1, 10) if name in field else sine(3, 40 * len(name), 10)

    signals = {f"{a}-{b}": potential(a) - potential(b) for a, b in pairs}
    return open_recording(write_edf(path, signals | (changed or {}), **options))
