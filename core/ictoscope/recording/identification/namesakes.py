"""Runs of channels that have the letters of another signal, and may be a shaft all the same."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import bare, contact_of

_DC = "DC"
_SHORTEST, _LEAST_TAKEN = 3, 4
_OFTEN_SEVERAL, _SEVERAL = re.compile(r".*(ECG|EKG|EMG|EOG|MARK|TRIG|\$).*"), 4
_NATUS_OWN = {"TRIG", "OSAT", "PLETH"}
_PADDED = re.compile(r"(?<!\d)0\d")


def shaft_namesakes(
    channels: Sequence[Channel], left_out: Collection[int], contacts: Collection[int]
) -> tuple[set[int], set[int]]:
    """Of the voltages `left_out`, those that are contacts after all, and those that may be."""
    taken, doubted = set[int](), set[int]()
    known = [channels[index] for index in contacts]
    for shaft, run in _runs(channels, left_out):
        own = [channels[index] for index in run]
        if shaft == _DC:
            if _recorders_own(own, known, channels):
                continue
            if len(run) >= _LEAST_TAKEN and _stored_alike(own, known):
                taken.update(run)
                continue
        if len(run) > _SEVERAL or not _OFTEN_SEVERAL.fullmatch(shaft):
            doubted.update(run)
    return taken, doubted


def _runs(channels: Sequence[Channel], among: Collection[int]) -> Iterator[tuple[str, list[int]]]:
    shafts = {i: read.shaft for i in sorted(among) if (read := contact_of(channels[i].label))}
    for shaft, block in groupby(range(len(channels)), key=shafts.get):
        if shaft and len(run := list(block)) >= _SHORTEST:
            yield shaft, run


def _recorders_own(
    run: Sequence[Channel], contacts: Sequence[Channel], channels: Sequence[Channel]
) -> bool:
    """Nihon Kohden writes its DC inputs as DC01, and Natus stores signals of its own with them."""
    if any(_PADDED.search(each.label) for each in run):
        unlike = not any(_PADDED.search(each.label) for each in contacts)
        return unlike or run[0].label.upper().startswith("POL")
    return len(_NATUS_OWN & {bare(each.label).upper() for each in channels}) > 1


def _stored_alike(run: Sequence[Channel], contacts: Sequence[Channel]) -> bool:
    """A recorder's DC inputs have a range of their own, and often a rate or a unit."""
    if any(_PADDED.search(each.label) for each in run):
        return False
    ways = {(each.unit, each.rate_hz, each.limits) for each in contacts}
    return all((each.unit, each.rate_hz, each.limits) in ways for each in run)
