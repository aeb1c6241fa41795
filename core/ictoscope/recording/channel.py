"""A stored channel: what it is, and what its numbers mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from ictoscope.recording.electrodes import (
    OLD_NAMES,
    SCALP_STUDY,
    Kind,
    bare,
    electrodes_of,
    is_scalp,
    pair_name,
    stated_kind,
)

MICROVOLTS = "µV"
_PREFIXES = {
    "": 1e6, "m": 1e3, "milli": 1e3, "u": 1.0, "micro": 1.0, "mikro": 1.0, "mc": 1.0, "?": 1.0,
    "??": 1.0, "мк": 1.0, "м": 1e3, "n": 1e-3, "nano": 1e-3,
}  # fmt: skip
_UNKNOWN_UNITS = ("", "-", "a.u.", "au", "adc", "n/a", "na", "unknown")


class Basis(StrEnum):
    """How a channel's kind and electrodes are known."""

    LABEL = "label"
    FILE = "file"
    READER = "correction"
    GUESS = "guess"


@dataclass(frozen=True, slots=True)
class Channel:
    """One stored signal. Its samples are in `unit`, which is µV wherever that can be known."""

    label: str
    rate_hz: float
    unit: str | None  # None when the file gives no usable range, and samples are raw counts
    limits: tuple[float, float] | None = None  # the lowest and highest value that can be stored
    resolution: float = 0.0  # the step between two stored values
    kind: Kind = Kind.OTHER
    name: str = ""  # unique, and from the labels alone, so that what is stored can refer to it
    electrodes: tuple[str, str] | None = None  # input 1 and input 2, for EEG
    declared: Kind | None = None  # what the file says that it is, apart from its label
    intracranial: bool = False  # the file says that it is a depth or a subdural contact
    marked_bad: bool = False  # by a side file
    title: str = ""  # unique too, and what it is called now that its electrodes are known
    contact: bool = False  # it is taken for a depth or a subdural contact
    basis: Basis = Basis.LABEL
    doubt: str = ""  # why it is not taken for EEG, although it may be

    @property
    def in_microvolts(self) -> bool:
        return self.unit == MICROVOLTS

    @property
    def may_be_voltage(self) -> bool:
        return self.in_microvolts or (self.unit or "").lower() in _UNKNOWN_UNITS

    @property
    def sort(self) -> str:
        """Its kind in a reader's words."""
        return "intracranial EEG" if self.contact else self.kind


def microvolts_per(unit: str) -> float | None:
    """The size of a voltage unit in µV, in any letter case; None for any other unit."""
    found = re.fullmatch(r"(.*?)\s*(?:v|volts?|в)", unit.strip(" []()").lower())
    if not found:
        return None
    # Any other prefix that is not ASCII is the micro sign, in one encoding or another.
    return _PREFIXES.get(found[1], None if found[1].isascii() else 1.0)


def by_labels(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Each channel's name, and its kind and electrodes at a first reading of the labels.

    Workspaces store these names, and older models score the channels that this reading gives, so
    it must never change. `identification` starts from it, and knows better.
    """
    pairs = input_pairs([channel.label for channel in channels])
    inputs = {electrode for pair in pairs for electrode in pair}
    impossible = inputs & {"A3", "A4", "C7", "C8", "O3", "O4"}
    depth = len(impossible) >= 2 and not inputs & {"Fz", "Cz", "Pz"}
    scalp_study = not depth and sum(map(is_scalp, inputs)) >= SCALP_STUDY
    taken: set[str] = set()
    read = []
    for number, (channel, pair) in enumerate(zip(channels, pairs, strict=True), start=1):
        kind = stated_kind(channel.label)
        kind = kind or (Kind.EEG if channel.may_be_voltage and not scalp_study else Kind.OTHER)
        name = bare(channel.label) or f"Channel {number}"
        word, _, rest = name.partition(" ")
        if word.upper() == kind.upper() and stated_kind(rest) is kind:  # as in "ECG ECG1"
            name = rest.strip()
        if kind is Kind.EEG and not depth and is_scalp(pair[0]):
            name = pair_name(pair)
        name = unique(name, taken)
        doubtful = depth and OLD_NAMES.keys() & pair
        electrodes = pair if kind is Kind.EEG and not doubtful else None
        read.append(
            replace(channel, kind=kind, name=name, title=name, electrodes=electrodes, contact=depth)
        )
    return tuple(read)


def input_pairs(labels: Sequence[str]) -> list[tuple[str, str]]:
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


def unique(name: str, taken: set[str]) -> str:
    """`name`, numbered if it is among `taken`, to which it is added."""
    free, copy = name, 1
    while free in taken:
        copy += 1
        free = f"{name} ({copy})"
    taken.add(free)
    return free
