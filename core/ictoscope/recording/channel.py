"""A stored channel: what it is, and what its numbers mean."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ictoscope.recording.electrodes import (
    COMMON_REFERENCE,
    OLD_NAMES,
    Kind,
    are_depth_contacts,
    bare,
    electrodes_of,
    is_scalp,
    stated_kind,
)

MICROVOLTS = "µV"
_PREFIXES = {
    "": 1e6, "m": 1e3, "milli": 1e3, "u": 1.0, "micro": 1.0, "mikro": 1.0, "mc": 1.0, "?": 1.0,
    "n": 1e-3, "nano": 1e-3,
}  # fmt: skip
_UNKNOWN_UNITS = ("", "-", "a.u.", "au", "adc", "n/a", "na", "unknown")
_SCALP_STUDY = 8  # electrodes; in such a file a label that names none is an auxiliary input


@dataclass(frozen=True, slots=True)
class Channel:
    """One stored signal. Its samples are in `unit`, which is µV wherever that can be known."""

    label: str
    rate_hz: float
    unit: str | None  # None when the file gives no usable range, and samples are raw counts
    limits: tuple[float, float] | None = None  # the lowest and highest value that can be stored
    resolution: float = 0.0  # the step between two stored values
    kind: Kind = Kind.OTHER
    name: str = ""  # unique in the recording, and spelt one way
    electrodes: tuple[str, str] | None = None  # input 1 and input 2, for EEG

    @property
    def in_microvolts(self) -> bool:
        return self.unit == MICROVOLTS


def microvolts_per(unit: str) -> float | None:
    """The size of a voltage unit in µV, in any letter case; None for any other unit."""
    found = re.fullmatch(r"(.*?)\s*v(?:olts?)?", unit.strip().lower())
    if not found:
        return None
    # Every prefix but micro is ASCII, so this covers the micro sign in any encoding.
    return _PREFIXES.get(found[1]) if found[1].isascii() else 1.0


def identify(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Give each channel its kind, name and electrodes, which depend on the others' labels."""
    pairs = [electrodes_of(channel.label) for channel in channels]
    inputs = {electrode for pair in pairs for electrode in pair}
    depth = are_depth_contacts(inputs)
    scalp_study = not depth and sum(map(is_scalp, inputs)) >= _SCALP_STUDY
    seen: Counter[str] = Counter()
    identified = []
    for number, (channel, pair) in enumerate(zip(channels, pairs, strict=True), start=1):
        kind = stated_kind(channel.label) or _guessed_kind(channel, scalp_study=scalp_study)
        name = bare(channel.label) or f"Channel {number}"
        if kind is Kind.EEG and not depth and is_scalp(pair[0]):
            name = pair[0] if pair[1] == COMMON_REFERENCE else "-".join(pair)
        seen[name] += 1
        if seen[name] > 1:
            name = f"{name} ({seen[name]})"
        # Among depth contacts T3 is not T7, so neither may stand in a montage for the other.
        doubtful = depth and OLD_NAMES.keys() & pair
        electrodes = pair if kind is Kind.EEG and not doubtful else None
        identified.append(replace(channel, kind=kind, name=name, electrodes=electrodes))
    return tuple(identified)


def _guessed_kind(channel: Channel, *, scalp_study: bool) -> Kind:
    may_be_voltage = channel.in_microvolts or (channel.unit or "").lower() in _UNKNOWN_UNITS
    return Kind.EEG if may_be_voltage and not scalp_study else Kind.OTHER
