"""The Bonn data set: five sets of single-channel segments."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.published.single_channel import SingleChannel
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies.datasets.zipped_files import files_by_group
from ictoscope.wording import listed

SETS = "ABCDE"
FILE_LETTERS = "ZONFS"  # what the host calls the same sets
SAMPLES = 4096  # of the 4,097 in each file
_FEWEST_SEGMENTS = 4


@dataclass(frozen=True, slots=True)
class Windows:
    """Described windows, and where each came from."""

    rows: Floats
    sets: Integers  # indices into `SETS`
    segments: Integers


@dataclass(frozen=True, slots=True)
class Bonn:
    samples: Floats  # (segments, samples)
    sets: Integers

    def windows(self, detector: SingleChannel, step: int | None = None) -> Windows:
        """As the detector cuts and describes them, or `step` samples apart."""
        starts = range(0, SAMPLES - detector.window + 1, step or detector.step)
        rows = [detector.describe(self.samples[:, at : at + detector.window]) for at in starts]
        segments = np.arange(len(self.sets)).repeat(len(starts))
        joined = np.stack(rows, axis=1).reshape(len(segments), -1)
        return Windows(joined, self.sets[segments], segments)


def read_bonn(folder: Path, needed: str = SETS) -> Bonn | None:
    """The `needed` sets, or None if there is no file of any set.

    A file's set is that of its folder or zip, and else the first letter of its name.
    """
    files = files_by_group(folder, _set_of)
    if not files:
        return None
    if few := [name for name in needed if len(files.get(name, ())) < _FEWEST_SEGMENTS]:
        names = listed([f"{name} ({FILE_LETTERS[SETS.index(name)]})" for name in few])
        raise IctoscopeError(
            f"{folder} lacks set{'s' * (len(few) > 1)} {names} of the Bonn data; the study needs"
            f" at least {_FEWEST_SEGMENTS} segments of each."
        )
    # A segment that is there under two names could stand on both sides of a split.
    distinct: dict[bytes, tuple[Floats, int]] = {}
    for name in needed:
        for place, content in files[name].items():
            segment = _segment(place, content)
            distinct.setdefault(segment.tobytes(), (segment, SETS.index(name)))
    bonn = Bonn(*map(np.array, zip(*distinct.values(), strict=True)))
    if np.count_nonzero(np.bincount(bonn.sets) >= _FEWEST_SEGMENTS) < len(needed):
        raise IctoscopeError(f"The Bonn segments in {folder} are mostly copies of one another.")
    return bonn


def _set_of(folder: str, name: str) -> str | None:
    if not (file := re.fullmatch(r"([zonfs])\d{3}\.txt", name)):
        return None
    named = re.fullmatch(r"(?:set[ _-]?)?([a-ezonfs])", folder)
    letter = (named or file)[1].upper()
    return letter if letter in SETS else SETS[FILE_LETTERS.index(letter)]


def _segment(place: str, content: bytes) -> Floats:
    try:
        values = np.array(content.split(), float)
    except ValueError:
        values = np.empty(0)
    if len(values) not in (SAMPLES, SAMPLES + 1) or not (np.abs(values) < 1e9).all():
        raise IctoscopeError(f"{place} is not a Bonn segment, which is a column of 4,097 numbers.")
    return values[:SAMPLES].astype(np.float32)
