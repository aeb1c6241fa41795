"""The names of channels and derivations, as marks and models hold them.

A correction changes a channel's title, and with it the name of each derivation that it is part of.
"""

from collections.abc import Callable, Mapping, Sequence

from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import OLD_NAMES, bare, contact_of

Titles = Mapping[str, str]  # by `Channel.name`; one that is left out has its name for a title


def titles_of(channels: Sequence[Channel]) -> dict[str, str]:
    return {channel.name: channel.title for channel in channels if channel.title != channel.name}


def renaming(before: Titles, after: Titles) -> Callable[[str], str]:
    """From a name under the titles `before` to that of the same signal under those `after`."""
    changes = [(before.get(name, name), after.get(name, name)) for name in {**before, **after}]
    whole = {old: new for old, new in changes if old != new}
    electrodes: dict[str, str] = {}
    for old, new in whole.items():
        for was, now in zip(old.split("-"), new.split("-"), strict=False):
            if was.upper() != now.upper() and now.upper() != "REF":
                electrodes.setdefault(was.upper(), now)

    def renamed(name: str) -> str:
        parts = (electrodes.get(part.upper(), part) for part in name.split("-"))
        return whole.get(name) or "-".join(parts)

    return renamed


def is_contact(name: str, channels: Sequence[Channel]) -> bool:
    """Whether a name such as "F3-F4" is, in this recording, that of depth or subdural contacts."""
    if not any(channel.contact for channel in channels):
        return False
    if own := next((channel for channel in channels if channel.title == name), None):
        return own.contact
    first, _, second = name.partition("-")
    places = {c.contact for c in channels if c.electrodes and first in c.electrodes}
    # Where a shaft and a scalp site share a name, only the shaft goes on to the next number.
    one, other = contact_of(first), contact_of(second.partition(" (")[0])
    return places == {True} or (True in places and bool(one and other and one.shaft == other.shaft))


def as_the_file_spells(name: str, channels: Sequence[Channel]) -> str:
    """A canonical name such as "F7-T7", with T3 to T6 where the recording has those."""
    if not OLD_NAMES.keys() & name.split("-") or is_contact(name, channels):
        return name
    scalp = (channel for channel in channels if not channel.contact)
    labels = {part.strip() for c in scalp for part in bare(c.label).upper().split("-")}
    if labels & OLD_NAMES.keys() or not labels & set(OLD_NAMES.values()):
        return name
    return "-".join(OLD_NAMES.get(part, part) for part in name.split("-"))
