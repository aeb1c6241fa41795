"""Taking arrays out of a model file without trusting it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ictoscope.detectors.contract import State


def checked(
    state: State, name: str, shape: tuple[int | None, ...], kind: str = "f"
) -> NDArray[Any]:
    """The array `name`, of `shape` (None is any length) and of a NumPy `kind` such as f, i or U."""
    array = state[name]
    fits = array.ndim == len(shape) and all(
        wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
    )
    if not fits or array.dtype.kind not in kind:
        raise ValueError(f"its array '{name}' has the wrong shape or type")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(f"its array '{name}' holds a value that is not a number")
    return array


def nest(prefix: str, state: State) -> dict[str, NDArray[Any]]:
    """One part's arrays, named so that they can stand beside another's."""
    return {f"{prefix}.{name}": array for name, array in state.items()}


def part(prefix: str, state: State) -> Mapping[str, NDArray[Any]]:
    """The arrays that `nest` put under `prefix`."""
    start = f"{prefix}."
    return {name.removeprefix(start): a for name, a in state.items() if name.startswith(start)}
