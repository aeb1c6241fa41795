"""Names for the kinds of array that pass between modules, and small operations on them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
_Array = TypeVar("_Array", Floats, Integers, Mask)


def runs(mask: Mask) -> Integers:
    """The first step and the step after the last of each run of true values: (runs, 2)."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def times(values: Floats, table: Floats) -> Floats:
    """`values @ table` as one product, which is faster than NumPy's stack of small ones."""
    product: Floats = values.reshape(-1, values.shape[-1]) @ table
    return product.reshape(values.shape[:-1] + table.shape[1:])


def greatest_around(values: _Array) -> _Array:
    """The greatest of each value and its two neighbours on the last axis."""
    greatest = values.copy()
    np.maximum(greatest[..., 1:], values[..., :-1], out=greatest[..., 1:])
    np.maximum(greatest[..., :-1], values[..., 1:], out=greatest[..., :-1])
    return greatest
