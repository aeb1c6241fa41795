"""Bipolar derivations for the electrodes that a montage does not reach."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ictoscope.recording.channel import Channel, unique
from ictoscope.recording.electrodes import COMMON_REFERENCE, EARS, contact_of, is_scalp, place_of
from ictoscope.recording.montages.derivation import Derivation

_SHARED = 3  # channels against one electrode, which make it a reference and not a neighbour
_FEW = 12  # with more sites left over, each gets one derivation and not two, to bound the work
_ACROSS = 1.5  # how much farther a step sideways counts, since chains run from front to back
_FRESH = 0.6  # and how much nearer a site that needs a partner too
_ROW = 0.12  # a site that is less far ahead or behind lies in the same row
_LONGEST_STEP = 2  # along a shaft, so that one missing contact is bridged


class _Site(NamedTuple):
    """An electrode, as one stored channel gives it against a reference."""

    electrode: str
    channel: int
    sign: float


_Link = tuple[_Site, _Site]


def further_derivations(
    channels: Sequence[Channel], usable: Sequence[int], reached: Sequence[Derivation]
) -> list[Derivation]:
    """Derivations that take in each of the `usable` channels that is in none of `reached`.

    An electrode is paired with its neighbours that have the same reference, unit and rate. One
    that has none, and a channel that is bipolar already, is taken as recorded.
    """
    left = set(usable) - {source for each in reached for source in each.sources}
    if not left:
        return []
    chains: dict[tuple[int, str], list[_Link]] = defaultdict(list)
    for contacts, sites in _alike(channels, usable):
        for chain, link in _along_shafts(sites, left) if contacts else _over_scalp(sites, left):
            chains[chain].append(link)

    derivations, taken = [], {each.name for each in reached}
    ordered = [chains[chain] for chain in sorted(chains, key=lambda chain: chain[0])]
    for number, links in enumerate(ordered):
        for first, second in links:
            name = unique(f"{first.electrode}-{second.electrode}", taken)
            terms = tuple(sorted([(first.channel, first.sign), (second.channel, -second.sign)]))
            derivations.append(
                Derivation(name, terms, number, contact=channels[first.channel].contact)
            )
    for index in sorted(left - {source for each in derivations for source in each.sources}):
        channel = channels[index]
        name = unique(channel.title, taken)
        derivations.append(Derivation(name, ((index, 1.0),), len(chains), contact=channel.contact))
    return [replace(each, further=True) for each in derivations]


def _alike(channels: Sequence[Channel], usable: Sequence[int]) -> list[tuple[bool, list[_Site]]]:
    """The referential channels in groups that can be subtracted, each with whether it is deep."""
    pairs = {index: pair for index in usable if (pair := channels[index].electrodes)}
    against = Counter(second for _, second in set(pairs.values()))
    groups: dict[tuple[bool, str, str | None, float], dict[str, _Site]] = defaultdict(dict)
    for index, (first, second) in pairs.items():
        channel, sign = channels[index], 1.0
        if first == COMMON_REFERENCE:
            first, second, sign = second, first, -1.0
        neighbour = bool(contact_of(second)) if channel.contact else is_scalp(second)
        if not neighbour or second in EARS or against[second] >= _SHARED:
            group = groups[channel.contact, second, channel.unit, channel.rate_hz]
            group.setdefault(first, _Site(first, index, sign))
    return [(key[0], list(group.values())) for key, group in groups.items()]


def _along_shafts(
    sites: Sequence[_Site], left: Collection[int]
) -> Iterator[tuple[tuple[int, str], _Link]]:
    shafts: dict[str, list[tuple[int, _Site]]] = defaultdict(list)
    for site in sites:
        if site.channel in left and (contact := contact_of(site.electrode)):
            shafts[contact.shaft].append((contact.number, site))
    for shaft, contacts in shafts.items():
        for (low, first), (high, second) in pairwise(sorted(contacts)):
            if high - low <= _LONGEST_STEP:
                yield (3, shaft), (first, second)


def _over_scalp(
    sites: Sequence[_Site], left: Collection[int]
) -> Iterator[tuple[tuple[int, str], _Link]]:
    """Left, right and then midline, as in the montage. No link crosses from side to side."""
    places = {site: place for site in sites if (place := place_of(site.electrode))}
    wanting = sorted((s for s in places if s.channel in left), key=lambda s: -places[s][1])
    few, unlinked = len(wanting) <= _FEW, set(wanting)

    def distance(a: _Site, b: _Site) -> float:
        (ax, ay), (bx, by) = places[a], places[b]
        fresh = b in unlinked and not few
        return math.hypot(_ACROSS * (ax - bx), ay - by) * (_FRESH if fresh else 1)

    def side(site: _Site) -> int:
        return 0 if places[site][0] < 0 else 1 if places[site][0] > 0 else 2

    links: dict[_Link, int] = {}
    for site in wanting:
        others = [s for s in places if s != site and s.electrode not in EARS]
        own_side = [other for other in others if side(other) == side(site)]
        ways = [own_side or [other for other in others if side(other) == 2]]
        if few and own_side and site.electrode not in EARS:
            y = places[site][1]
            both = [[s for s in own_side if (places[s][1] - y) * way > _ROW] for way in (1, -1)]
            ways = both if any(both) else ways
        elif site not in unlinked:
            continue
        for partner in [min(way, key=lambda s: distance(site, s)) for way in ways if way]:
            ahead = site.electrode in EARS or places[partner][1] > places[site][1]
            links[(partner, site) if ahead else (site, partner)] = side(site)
            unlinked -= {site, partner}
    for link in sorted(links, key=lambda link: -places[link[0]][1] - places[link[1]][1]):
        yield (links[link], ""), link
