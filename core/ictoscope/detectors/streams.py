"""Tools for a detector's streams of feature blocks, whose first axis is steps."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from ictoscope.arrays import Floats, Mask


def with_context(blocks: Iterable[Floats], *, before: int = 0, after: int = 0) -> Iterator[Floats]:
    """Yield every step once, with `before` steps ahead of each block and `after` behind it.

    Past the ends of the stream its first and last steps are repeated.
    """
    held: Floats | None = None
    for block in blocks:
        if not len(block):
            continue
        held = np.concatenate([block[:1].repeat(before, axis=0) if held is None else held, block])
        if (ready := len(held) - before - after) > 0:
            yield held
            held = held[ready:]
    if held is not None and len(held) > before:
        yield np.concatenate([held, held[-1:].repeat(after, axis=0)])


def forked(blocks: Iterable[Floats], count: int) -> list[Iterator[Floats]]:
    """As `itertools.tee`, which would keep dozens of blocks after every reader has passed them."""
    source, queues = iter(blocks), [deque[Floats]() for _ in range(count)]

    def read(own: deque[Floats]) -> Iterator[Floats]:
        while True:
            if not own:
                if (block := next(source, None)) is None:
                    return
                for queue in queues:
                    queue.append(block)
            yield own.popleft()

    return [read(queue) for queue in queues]


def take(blocks: Iterable[Floats], wanted: Mask) -> Floats:
    """The steps of a stream for which `wanted` is true, without holding the others."""
    rows, done = [], 0
    for block in blocks:
        rows.append(block[wanted[done : done + len(block)]])
        done += len(block)
    return np.concatenate(rows)


def thinned(masks: list[Mask], most: int) -> list[Mask]:
    """The same masks with at most `most` steps left true among them, evenly spread."""
    joined = np.concatenate(masks)
    true = np.flatnonzero(joined)
    if len(true) <= most:
        return masks
    joined[:] = False
    joined[true[np.linspace(0, len(true) - 1, most).astype(int)]] = True
    return np.split(joined, np.cumsum([len(mask) for mask in masks])[:-1])
