"""Why a recording cannot give what compares electrodes across the head: a map, or a Laplacian."""

from collections import Counter
from collections.abc import Collection, Sequence

from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import SCALP_STUDY
from ictoscope.recording.montages.derivation import commonest_unit, joined_electrodes
from ictoscope.recording.montages.positions import placed
from ictoscope.wording import counted

_LINKS = 2  # channels against one electrode; with more, it is a reference


def obstacle(channels: Sequence[Channel], bad: Collection[str] = ()) -> str:
    """The reason, as the end of a sentence about the file; or "" if there is none."""
    if joined_electrodes(channels, bad):
        return ""
    if joined_electrodes(channels):
        return "without its bad channels, too few electrodes can be compared with each other"
    scalp = [c for c in channels if c.electrodes and not c.contact and placed(c.electrodes)]
    pairs = {c.electrodes for c in scalp if c.electrodes}
    if (count := len(placed({each for pair in pairs for each in pair}))) < SCALP_STUDY:
        if any(channel.contact for channel in channels):
            return "depth and subdural contacts have no standard places on the head"
        few = counted(count, "electrode") if count else "no electrode"
        return f"it has {few} at a standard place on the scalp, and {SCALP_STUDY} are needed"
    if any(channel.unit != commonest_unit(channels) for channel in scalp):
        return "its channels are in different units"
    against = Counter(second for _, second in pairs)
    links = sum(len(placed(pair)) == 2 and against[pair[1]] <= _LINKS for pair in pairs)
    if 2 * links > len(pairs):
        return "its bipolar chains are not joined to each other by any channel"
    return "its channels have different references, which no channel joins"
