"""Names for the kinds of array that pass between modules, and the runs in a mask."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def runs(mask: Mask) -> Integers:
    """The first step and the step after the last of each run of true values: (runs, 2)."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
