"""A stored channel: what it is, and what its numbers mean."""

import re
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
    "??": 1.0, "мк": 1.0, "м": 1e3, "n": 1e-3, "nano": 1e-3,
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
    declared: Kind | None = None  # what the file says that it is, apart from its label
    intracranial: bool = False  # the file says that it is a depth or a subdural contact

    @property
    def in_microvolts(self) -> bool:
        return self.unit == MICROVOLTS


def microvolts_per(unit: str) -> float | None:
    """The size of a voltage unit in µV, in any letter case; None for any other unit."""
    found = re.fullmatch(r"(.*?)\s*(?:v|volts?|в)", unit.strip(" []()").lower())
    if not found:
        return None
    # Any other prefix that is not ASCII is the micro sign, in one encoding or another.
    return _PREFIXES.get(found[1], None if found[1].isascii() else 1.0)


def identify(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Give each channel its kind, name and electrodes, which depend on the others' labels."""
    pairs = _pairs([channel.label for channel in channels])
    inputs = {electrode for pair in pairs for electrode in pair}
    depth = are_depth_contacts(inputs)
    scalp_study = not depth and sum(map(is_scalp, inputs)) >= _SCALP_STUDY
    taken: set[str] = set()
    identified = []
    for number, (channel, pair) in enumerate(zip(channels, pairs, strict=True), start=1):
        kind = channel.declared or stated_kind(channel.label)
        kind = kind or _guessed_kind(channel, scalp_study=scalp_study)
        name = bare(channel.label) or f"Channel {number}"
        word, _, rest = name.partition(" ")
        if word.upper() == kind.upper() and stated_kind(rest) is kind:  # as in "ECG ECG1"
            name = rest.strip()
        if kind is Kind.EEG and not depth and is_scalp(pair[0]):
            name = pair[0] if pair[1] == COMMON_REFERENCE else "-".join(pair)
        name = _unique(name, taken)
        # Among depth contacts T3 is not T7, so neither may stand in a montage for the other.
        doubtful = depth and OLD_NAMES.keys() & pair
        electrodes = pair if kind is Kind.EEG and not doubtful else None
        identified.append(replace(channel, kind=kind, name=name, electrodes=electrodes))
    return tuple(identified)


def _pairs(labels: Sequence[str]) -> list[tuple[str, str]]:
    pairs = [electrodes_of(label) for label in labels]
    if not any(bare(label).startswith("03") for label in labels):
        return pairs
    # Beside 03, the labels 01 and 02 are numbers, and not O1 and O2 typed with a zero.
    return [
        (bare(label)[:2], pair[1])
        if bare(label).startswith(("01", "02")) and is_scalp(pair[0])
        else pair
        for label, pair in zip(labels, pairs, strict=True)
    ]


def _unique(name: str, taken: set[str]) -> str:
    unique, copy = name, 1
    while unique in taken:
        copy += 1
        unique = f"{name} ({copy})"
    taken.add(unique)
    return unique


def _guessed_kind(channel: Channel, *, scalp_study: bool) -> Kind:
    may_be_voltage = channel.in_microvolts or (channel.unit or "").lower() in _UNKNOWN_UNITS
    return Kind.EEG if may_be_voltage and not scalp_study else Kind.OTHER
