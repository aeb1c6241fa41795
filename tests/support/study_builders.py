"""Synthetic stand-ins for the public data sets, laid out as those are."""

import numpy as np
from scipy.io import savemat

from support.builders import ELECTRODES, eeg, write_labelled

BONN_HZ = 173.61


def bonn_segments(count=6):
    """Noise for each set, with a rhythm and a size of the set's own."""
    random, times = np.random.default_rng(0), np.arange(4097) / BONN_HZ
    kinds = {"Z": (10, 20), "O": (10, 25), "N": (2, 5), "F": (2, 6), "S": (4, 200)}
    return {
        letter: size * (random.normal(size=(count, 4097)) + 3 * np.sin(2 * np.pi * hz * times))
        for letter, (hz, size) in kinds.items()
    }


def write_bonn(folder, segments=None):
    for letter, rows in (segments or bonn_segments()).items():
        (folder / letter).mkdir(parents=True)
        for number, row in enumerate(rows, start=1):
            name = f"{letter}{number:03}.{'TXT' if letter == 'N' else 'txt'}"
            (folder / letter / name).write_bytes(b"".join(b"%d\r\n" % v for v in row.round()))
    return folder


def write_delhi(folder):
    for state in ("ictal", "interictal", "preictal"):
        (folder / state).mkdir(parents=True)
        rows = eeg(5.12, [(0, 5.12)] * 4 * (state == "ictal"), rate_hz=200).values()
        for number, row in zip((1, 2, 3), rows, strict=False):
            savemat(folder / state / f"{state}{number}.mat", {state: row.astype("i2")[:, None]})
    return folder


def write_chb_mit(folder):
    """Two patients with two recordings each, and a seizure from 20 to 40 s in all of them."""
    for seed, name in enumerate(("chb01_03", "chb01_04", "chb02_16", "chb02_19")):
        path = folder / name[:5] / f"{name}.edf"
        write_labelled(path, 70, [(20, 40)], electrodes=ELECTRODES[:2], seed=seed)
    return folder
