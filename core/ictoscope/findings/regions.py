"""Channels as a reader names them: by side and lobe."""

from collections import Counter
from collections.abc import Sequence

from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import EARS, electrodes_of, is_scalp, side
from ictoscope.recording.naming import is_contact

_LOBES = {
    "F": "frontal",
    "A": "frontal",
    "T": "temporal",
    "C": "central",
    "P": "parietal",
    "O": "occipital",
}
_TEMPORAL = {"F7", "F8", "F9", "F10", "FT7", "FT8", "FT9", "FT10", "P7", "P8", "Sp1", "Sp2"}
_LEADING = 3
_WIDESPREAD = 12  # channels
_LEADING_WIDESPREAD = 5  # where nearly all fire, one side needs a longer lead to be named


def begins_on_contacts(channels: Sequence[str], stored: Sequence[Channel]) -> bool:
    """Whether any of the first channels is intracranial, where a name gives no side or lobe."""
    return any(is_contact(name, stored) for name in channels[:_LEADING_WIDESPREAD])


def region_of(channels: Sequence[str], stored: Sequence[Channel] = ()) -> str:
    """Such as "left temporal", from the first few of channels in order of onset; or nothing.

    It describes where a detector fired first, and is no localisation. `stored` are the recording's
    channels, without which every name is taken to be on the scalp.
    """
    leading = channels[:_LEADING]
    lobes = Counter(
        "temporal" if electrode in _TEMPORAL else _LOBES.get(electrode[0], "")
        for name in leading
        for electrode in electrodes_of(name)
        if is_scalp(electrode) and electrode not in EARS
    )
    if not lobes or begins_on_contacts(channels, stored):
        return ""
    sides = {side(name) for name in leading} - {None}
    early_sides = {side(name) for name in channels[:_LEADING_WIDESPREAD]} - {None}
    if len(early_sides) == 2 and len(channels) >= _WIDESPREAD:
        return "widespread"
    where = "midline" if not sides else "bilateral" if len(sides) == 2 else sides.pop()
    return f"{where} {lobes.most_common(1)[0][0]}".strip()
