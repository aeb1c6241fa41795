"""A recording's channels as they are finally taken, and what the reader is told of that."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.electrodes import Kind, contact_of, electrodes_of, is_scalp
from ictoscope.recording.identification.bids import described, says_intracranial
from ictoscope.recording.identification.corrections import Corrections, load_corrections
from ictoscope.recording.identification.kinds import identify
from ictoscope.recording.identification.spellings import respelt
from ictoscope.wording import listed

_MOST_NAMED = 24


def identified(
    channels: Sequence[Channel], path: Path | None, digest: str
) -> tuple[tuple[Channel, ...], Corrections, list[str]]:
    """The channels, the corrections that are in force, and the warnings."""
    (told, warnings), corrections = described(path, channels), Corrections()
    try:
        corrections = load_corrections(channels, digest) if channels else corrections
    except IctoscopeError as error:
        warnings.append(f"No correction of channels is applied: {error}")
    known = identify(told, corrections.channels, intracranial=says_intracranial(path))
    warnings += [*_corrected(known, corrections), *_guessed(known), *_oddities(known)]
    return known, corrections, warnings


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
