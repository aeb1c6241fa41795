"""A montage's channels as sums of a recording's stored channels.

Each stored channel is an edge between two electrodes, and a derivation is a path along such edges.
That serves referential and bipolar files alike. Where there is no path, nothing is made up.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.electrodes import EARS, OLD_NAMES, SCALP_STUDY, Kind, is_scalp
from ictoscope.recording.montages.montage import (
    AVERAGE,
    LAPLACIAN,
    Montage,
    Pair,
    standard_montages,
)
from ictoscope.recording.montages.positions import neighbour_weights, placed

Weights = dict[int, float]
Terms = tuple[tuple[int, float], ...]
_LEAST_IN_A_MEAN = 3
_STAND_INS = {"A1": "M1", "A2": "M2", "M1": "A1", "M2": "A2"}
_STAND_INS[LAPLACIAN] = "LAP"  # where a file has an electrode of that name, a montage means it


@dataclass(frozen=True, slots=True)
class Derivation:
    """A channel to draw or to score."""

    name: str
    terms: Terms  # stored channel and weight; none if it is unavailable
    chain: int = 0
    kind: Kind = Kind.EEG
    contact: bool = False  # of depth or subdural contacts, whose names say nothing of the scalp
    further: bool = False  # it is analysed in addition to the main montage

    @property
    def sources(self) -> list[int]:
        return [channel for channel, _ in self.terms]


def as_recorded(channels: Sequence[Channel]) -> list[Derivation]:
    """Every stored channel but the spacers, each of which begins a new chain."""
    derivations, chain = [], 0
    for index, channel in enumerate(channels):
        if channel.kind is Kind.SPACER:
            chain += 1
        else:
            terms = ((index, 1.0),)
            derivations.append(
                Derivation(channel.title, terms, chain, channel.kind, channel.contact)
            )
    return derivations


def derive(
    montage: Montage, channels: Sequence[Channel], bad: Collection[str] = ()
) -> list[Derivation]:
    """The montage's channels. The stored channels named in `bad` stay out of every mean."""
    everything, good = _Graph(channels, contacts=not montage.standard), _Graph(channels, bad)
    derivations, scalp = [], _Graph(channels)
    for chain, pairs in enumerate(montage.chains):
        for pair in pairs:
            first, second = (everything.find(electrode) for electrode in pair)
            if pair[1] == AVERAGE:
                weights = _against_average(first, everything, good)
            elif second == LAPLACIAN:
                weights = _against_neighbours(first, scalp, good)
            else:
                weights = everything.potentials(second).get(first, {})
            terms, deep = tuple(sorted(weights.items())), any(channels[i].contact for i in weights)
            derivations.append(Derivation(f"{first}-{second}", terms, chain, contact=deep))
    return derivations


@lru_cache(maxsize=64)
def stand_ins(
    derivations: tuple[Derivation, ...], channels: tuple[Channel, ...], absent: frozenset[int]
) -> tuple[Derivation, ...]:
    """The same derivations while some channels are absent: by another path, or with no terms.

    A mean is then that of the electrodes which are left.
    """
    present = [replace(c, electrodes=None) if i in absent else c for i, c in enumerate(channels)]
    graphs = {deep: _Graph(present, contacts=deep) for deep in (False, True)}
    return tuple(
        each
        if absent.isdisjoint(each.sources)
        else replace(each, terms=_again(each, channels, graphs[each.contact]))
        for each in derivations
    )


def suits(montage: Montage, channels: Sequence[Channel]) -> bool:
    """Whether the recording gives at least half of the montage."""
    derivations = derive(montage, channels)
    return 2 * sum(bool(derivation.terms) for derivation in derivations) >= len(derivations)


def default_montage(channels: Sequence[Channel]) -> Montage | None:
    """Longitudinal bipolar, or None for a file that is better taken as recorded."""
    longitudinal = standard_montages()[0]
    return longitudinal if suits(longitudinal, channels) else None


def joined_electrodes(channels: Sequence[Channel], bad: Collection[str] = ()) -> tuple[str, ...]:
    """The scalp electrodes with positions that can all be compared; none if they are too few."""
    return _Graph(channels, bad).array


def commonest_unit(channels: Sequence[Channel]) -> str | None:
    """The unit of most EEG channels, or of most on the scalp. Others cannot be added to them."""
    eeg = [channel for channel in channels if channel.kind is Kind.EEG]
    scalp = [c for c in eeg if c.electrodes and is_scalp(c.electrodes[0]) and not c.contact]
    units = Counter(channel.unit for channel in (scalp if len(scalp) >= SCALP_STUDY else eeg))
    return max(units, key=lambda unit: (units[unit], unit == MICROVOLTS), default=None)


class _Graph:
    def __init__(
        self, channels: Sequence[Channel], without: Collection[str] = (), *, contacts: bool = False
    ) -> None:
        self.edges: dict[str, list[tuple[str, int, float]]] = defaultdict(list)
        self._potentials: dict[str, dict[str, Weights]] = {}
        unit = commonest_unit(channels)
        seen: set[Pair] = set()
        for index, channel in sorted(enumerate(channels), key=lambda each: each[1].contact):
            if not channel.electrodes or unit is None or channel.unit != unit:
                continue
            # A montage spells T3 as T7, so among contacts neither may stand for the other.
            if channel.contact and (not contacts or OLD_NAMES.keys() & channel.electrodes):
                continue
            first, second = channel.electrodes
            if (first, second) not in seen and channel.name not in without:
                self.edges[second].append((first, index, 1.0))
                self.edges[first].append((second, index, -1.0))
            seen |= {(first, second), (second, first)}

    def find(self, electrode: str) -> str:
        """The electrode itself or, where the file lacks an ear, the mastoid on that side."""
        other = _STAND_INS.get(electrode)
        return other if electrode not in self.edges and other in self.edges else electrode

    def potentials(self, reference: str) -> dict[str, Weights]:
        """Each electrode that can be reached from `reference`, minus it, by the shortest path."""
        if reference not in self._potentials:
            found: dict[str, Weights] = {reference: {}}
            queue = deque([reference])
            while queue:
                here = queue.popleft()
                for there, channel, sign in self.edges.get(here, ()):
                    if there not in found:
                        found[there] = found[here] | {channel: sign}
                        queue.append(there)
            self._potentials[reference] = found
        return self._potentials[reference]

    @cached_property
    def averaged(self) -> list[str]:
        """The scalp electrodes that are joined to each other, if they are three quarters of them.

        Where each side has its own ear as reference, one side is half, and no average of the head.
        """
        scalp = [e for e in self.edges if is_scalp(e) and e not in EARS]
        for electrode in scalp:
            joined = [other for other in scalp if other in self.potentials(electrode)]
            if len(joined) > 2 and 4 * len(joined) >= 3 * len(scalp):
                return joined
        return []

    @cached_property
    def array(self) -> tuple[str, ...]:
        electrodes = placed(self.averaged)
        return electrodes if len(electrodes) >= SCALP_STUDY else ()


def _against_average(electrode: str, everything: _Graph, good: _Graph) -> Weights:
    members = good.averaged
    if not members:
        return {}
    potentials = good.potentials(members[0])
    own = potentials.get(electrode, everything.potentials(members[0]).get(electrode))
    if own is None:
        return {}
    return _less(own, [(potentials[member], 1 / len(members)) for member in members])


def _against_neighbours(electrode: str, scalp: _Graph, good: _Graph) -> Weights:
    """Hjorth's Laplacian. A bad electrode has one too, but is nobody's neighbour."""
    if not (good.array and placed([electrode])):
        return {}
    potentials = (good if electrode in good.array else scalp).potentials(electrode)
    shares = neighbour_weights(electrode, good.array)
    if not shares.keys() <= potentials.keys():
        return {}
    return _less({}, [(potentials[name], share) for name, share in shares.items()])


def _again(derivation: Derivation, channels: Sequence[Channel], present: _Graph) -> Terms:
    """Every derivation is one electrode, less shares of others."""
    shares: dict[str, float] = defaultdict(float)
    for channel, weight in derivation.terms:
        for electrode, sign in zip(channels[channel].electrodes or (), (-1, 1), strict=False):
            shares[electrode] += sign * weight
    if not shares or channels[derivation.sources[0]].unit != commonest_unit(channels):
        return ()
    potentials = present.potentials(min(shares, key=shares.__getitem__))
    others = {electrode: share for electrode, share in shares.items() if share > 1e-9}
    kept = {electrode: share for electrode, share in others.items() if electrode in potentials}
    if len(kept) < min(len(others), _LEAST_IN_A_MEAN):
        return ()
    whole = 1 - sum(others.values()) + sum(kept.values())
    weights = _less({}, [(potentials[name], share / whole) for name, share in kept.items()])
    return tuple(sorted(weights.items()))


def _less(own: Weights, others: Sequence[tuple[Weights, float]]) -> Weights:
    """`own`, minus a share of each of the others."""
    weights: Weights = defaultdict(float, own)
    for other, share in others:
        for channel, sign in other.items():
            weights[channel] -= sign * share
    return {channel: weight for channel, weight in weights.items() if abs(weight) > 1e-9}
