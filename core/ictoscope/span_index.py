"""Finding what lies on a page among many things in time."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.span import Span

Item = TypeVar("Item")


class SpanIndex(Generic[Item]):
    """Items in order of their start. A look-up takes microseconds among thousands."""

    def __init__(self, items: Iterable[Item], span_of: Callable[[Item], Span]) -> None:
        self._span_of = span_of
        pairs = sorted(((span_of(item), item) for item in items), key=lambda pair: pair[0].start_s)
        self.items = [item for _, item in pairs]
        self.starts_s = np.array([span.start_s for span, _ in pairs], float)
        self.ends_s = np.array([span.end_s for span, _ in pairs], float)

    @classmethod
    def joined(
        cls, parts: Sequence[tuple["SpanIndex[Any]", Mask | None]]
    ) -> tuple["SpanIndex[Any]", Integers]:
        """One index of the chosen items of several, and the part that each item is from.

        It asks no item for its span, and so is quick. The parts must find spans in one way.
        """
        places = [
            np.arange(len(part.items)) if m is None else np.flatnonzero(m) for part, m in parts
        ]
        pairs = [(part, chosen) for (part, _), chosen in zip(parts, places, strict=True)]
        starts_s, ends_s = np.hstack([np.array(part.edges_s)[:, chosen] for part, chosen in pairs])
        items = [part.items[i] for part, chosen in pairs for i in chosen.tolist()]
        order = np.argsort(starts_s, kind="stable")
        whole: SpanIndex[Any] = SpanIndex([], parts[0][0]._span_of)
        whole.items = [items[i] for i in order.tolist()]
        whole.starts_s, whole.ends_s = starts_s[order], ends_s[order]
        return whole, np.repeat(np.arange(len(parts)), list(map(len, places)))[order]

    @property
    def edges_s(self) -> tuple[Floats, Floats]:
        return self.starts_s, self.ends_s

    def touching(self, span: Span) -> list[Item]:
        """The items that share any moment with `span`, ends included."""
        stop = np.searchsorted(self.starts_s, span.end_s, side="right")
        return [self.items[i] for i in np.flatnonzero(self.ends_s[:stop] >= span.start_s)]

    def add(self, item: Item) -> None:
        span = self._span_of(item)
        index = int(np.searchsorted(self.starts_s, span.start_s, side="right"))
        self.items.insert(index, item)
        self.starts_s = np.insert(self.starts_s, index, span.start_s)
        self.ends_s = np.insert(self.ends_s, index, span.end_s)

    def index(self, item: Item) -> int:
        return self.items.index(item, np.searchsorted(self.starts_s, self._span_of(item).start_s))

    def remove(self, item: Item) -> None:
        index = self.index(item)
        del self.items[index]
        self.starts_s, self.ends_s = np.delete(self.starts_s, index), np.delete(self.ends_s, index)

    def covered_s(self, starts_s: Floats, ends_s: Floats) -> Floats:
        """How much of each of many stretches the items cover, with overlaps counted once."""
        if not self.items:
            return np.zeros(len(starts_s))
        reach_s = np.maximum.accumulate(self.ends_s)
        fresh_s = np.maximum(self.starts_s, np.append(-np.inf, reach_s[:-1]))
        total_s = np.cumsum(reach_s - fresh_s)

        def up_to(times_s: Floats) -> Floats:
            last = np.maximum(np.searchsorted(fresh_s, times_s) - 1, 0)
            ahead_s = np.clip(reach_s[last] - times_s, 0, reach_s[last] - fresh_s[last])
            so_far_s: Floats = total_s[last] - ahead_s
            return so_far_s

        return up_to(ends_s) - up_to(starts_s)

    def touched(self, starts_s: Floats, ends_s: Floats, among: Mask | None = None) -> Mask:
        """Whether an item, an instant too, lies in each of many stretches."""
        chosen = slice(None) if among is None else among
        own_starts_s = self.starts_s[chosen]
        reach_s = np.append(-np.inf, np.maximum.accumulate(self.ends_s[chosen]))
        before = np.searchsorted(own_starts_s, starts_s)
        inside = np.searchsorted(own_starts_s, np.maximum(ends_s, starts_s + 1e-9)) > before
        touched: Mask = inside | (reach_s[before] > starts_s)
        return touched
