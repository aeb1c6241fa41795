"""The channels that are not analysed, each with its reason."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.coverage import SLOWEST_EEG_HZ, Copies
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.wording import listed

_MOST_NAMED = 256


@dataclass(frozen=True, slots=True)
class Omission:
    channel: int
    title: str  # as the file spells it
    reason: str
    may_be_brain: bool  # and so deserves a warning


def omissions(
    channels: Sequence[Channel],
    bad: Collection[str],
    copies: Copies,
    declined: dict[int, str] | None = None,
) -> list[Omission]:
    """In order, without spacers. `declined` says why a model leaves out what it could take."""

    def title(index: int) -> str:
        return as_the_file_spells(channels[index].title, channels)

    found = []
    for index, channel in enumerate(channels):
        if channel.kind is not Kind.EEG:
            reason, brain = channel.doubt or _not_eeg(channel), bool(channel.doubt)
        elif channel.name in bad:
            reason, brain = "marked bad", True
        elif channel.rate_hz < SLOWEST_EEG_HZ:
            reason, brain = f"sampled below {SLOWEST_EEG_HZ} Hz", True
        elif index in copies:
            reason, brain = f"a copy of {title(copies[index])}", False
        else:
            reason, brain = (declined or {}).get(index, ""), True
        if reason and channel.kind is not Kind.SPACER:
            found.append(Omission(index, title(index), reason, brain))
    return found


def by_reason(omitted: Sequence[Omission], most: int = _MOST_NAMED) -> list[str]:
    """Such as "X1 and X2 (marked bad)", with what may be brain first."""
    titles: dict[str, list[str]] = {}
    for each in sorted(omitted, key=lambda each: not each.may_be_brain):
        titles.setdefault(each.reason, []).append(each.title)
    return [f"{listed(names, most)} ({reason})" for reason, names in titles.items()]


def omission_warnings(omitted: Sequence[Omission]) -> list[str]:
    brain = [each for each in omitted if each.may_be_brain]
    return [f"Not analysed: {words}." for words in by_reason(brain)]


def _not_eeg(channel: Channel) -> str:
    return "not EEG, as a guess" if channel.basis is Basis.GUESS else "not EEG"
