"""A recording's channels as they are finally taken, and what the reader is told of that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.electrodes import Kind, contact_of, electrodes_of, is_scalp
from ictoscope.recording.identification.bids import described, says_intracranial
from ictoscope.recording.identification.corrections import Correction, Corrections, load_corrections
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.identification.spellings import respelt
from ictoscope.wording import listed

_MOST_NAMED = 24

_Channels = tuple[Channel, ...]
_Changes = tuple[tuple[int, Correction], ...]
_Outcome = tuple[_Channels, tuple[str, ...]]


def identified(
    channels: Sequence[Channel], path: Path | None, digest: str
) -> tuple[tuple[Channel, ...], Corrections, list[str]]:
    """The channels, the corrections that are in force, and the warnings."""
    (told, warnings), corrections = described(path, channels), Corrections()
    try:
        corrections = load_corrections(channels, digest) if channels else corrections
    except IctoscopeError as error:
        warnings.append(f"No correction of channels is applied: {error}")
    changes = tuple(corrections.channels.items())
    known, remarks = _with_ranges(tuple(told), changes, intracranial=says_intracranial(path))
    return known, corrections, [*warnings, *_corrected(known, corrections), *remarks]


@lru_cache(maxsize=16)  # the files of a stay are alike, and there may be hundreds
def _with_ranges(channels: _Channels, changes: _Changes, *, intracranial: bool) -> _Outcome:
    """Some exporters fit each file's ranges to its samples, so only their likeness is passed on."""
    places = {limits: n for n, limits in enumerate(dict.fromkeys(c.limits for c in channels))}
    alike = tuple(replace(c, limits=(0, places[c.limits]), resolution=0) for c in channels)
    known, remarks = _by_labels(alike, changes, intracranial=intracranial)
    pairs = zip(known, channels, strict=True)
    return tuple(replace(a, limits=b.limits, resolution=b.resolution) for a, b in pairs), remarks


@lru_cache(maxsize=16)
def _by_labels(channels: _Channels, changes: _Changes, *, intracranial: bool) -> _Outcome:
    known = identify(channels, dict(changes), intracranial=intracranial)
    return known, (*_guessed(known), *_oddities(known))


def _corrected(channels: Sequence[Channel], corrections: Corrections) -> Iterator[str]:
    changes = []
    for index, correction in corrections.channels.items():
        channel = channels[index]
        what = channel.title if correction.electrode and channel.electrodes else channel.sort
        changes.append(f"{channel.label} is {'not EEG' if channel.kind is Kind.OTHER else what}")
    if changes:
        scope = "this recording" if corrections.only_here else "every file with these labels"
        yield f"Channels are corrected, as was set for {scope}: {listed(changes, _MOST_NAMED)}."


def _guessed(channels: Sequence[Channel]) -> Iterator[str]:
    """Where no label looks like a scalp site, there is nothing that a guess could confuse."""
    if not any(is_scalp(electrodes_of(respelt(channel.label))[0]) for channel in channels):
        return
    guessed = [c for c in channels if c.kind is Kind.EEG and c.basis is Basis.GUESS]
    shafts: dict[str, list[str]] = {}
    for channel in guessed:
        if channel.contact and (contact := contact_of(channel.label)):
            shafts.setdefault(contact.shaft, []).append(contact.name)
    if runs := [f"{names[0]} to {names[-1]}" for names in shafts.values()]:
        yield (
            f"{listed(runs, _MOST_NAMED)} are taken for depth or subdural contacts, with no side"
            " or region. That is a guess from their labels."
        )
    if lone := [channel.title for channel in guessed if not channel.contact]:
        names = listed(lone, _MOST_NAMED)
        yield f"Taken for EEG, as a guess, since the label names no site: {names}."


def _oddities(channels: Sequence[Channel]) -> Iterator[str]:
    eeg = [channel for channel in channels if channel.kind is Kind.EEG]
    unknown = "so the size in µV is unknown."
    if unscaled := [c.title for c in eeg if c.unit is None]:
        yield f"The file gives no usable range for {listed(unscaled)}, {unknown}"
    if unitless := [c.title for c in eeg if c.unit is not None and not c.in_microvolts]:
        yield f"The file gives no voltage unit for {listed(unitless)}, {unknown}"
    if spacers := sum(channel.kind is Kind.SPACER for channel in channels):
        yield f"Spacer channels ({spacers}) hold no signal, and are hidden."
