"""The channels of a stay: those of all its files, matched by what each file takes them for."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from ictoscope.recording.channel import Channel, unique
from ictoscope.recording.electrodes import Kind

Places = dict[int, int]  # from a channel of the stay to that of one file


def matched(files: Sequence[tuple[Channel, ...]]) -> tuple[list[Channel], list[Places]]:
    """The first file's channels and then those that come later, and where each file has them."""
    channels: list[Channel] = []
    numbers: dict[Hashable, int] = {}
    known: dict[tuple[Channel, ...], Places] = {}
    names, titles = set[str](), set[str]()

    def places_in(own: tuple[Channel, ...]) -> Places:
        places = {}
        for index, (signal, channel) in enumerate(zip(_signals(own), own, strict=True)):
            if signal in numbers:
                # The range stays the first file's, so a later file changes no earlier score.
                if channel.rate_hz > (first := channels[numbers[signal]]).rate_hz:
                    channels[numbers[signal]] = replace(first, rate_hz=channel.rate_hz)
            elif channel.kind is Kind.SPACER and known:
                continue
            else:
                numbers[signal] = len(channels)
                name, title = unique(channel.name, names), unique(channel.title, titles)
                channels.append(replace(channel, name=name, title=title))
            places[numbers[signal]] = index
        known[own] = places
        return places

    return channels, [known.get(own) or places_in(own) for own in files]


def _signals(channels: Sequence[Channel]) -> Iterator[Hashable]:
    """Counts and µV cannot share a trace, so a channel in another unit is another signal."""
    repeats = Counter[Hashable]()
    for each in channels:
        signal = each.title.casefold(), each.kind, each.contact, (each.unit or "").casefold()
        repeats[signal] += 1
        yield signal, repeats[signal]
