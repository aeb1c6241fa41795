"""A page of EEG: which channels, under what label, and at what gain."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind, side
from ictoscope.recording.filters import Filters
from ictoscope.recording.montages.coverage import Copies, all_derivations, find_copies
from ictoscope.recording.montages.derivation import (
    Derivation,
    as_recorded,
    commonest_unit,
    derive,
    suits,
)
from ictoscope.recording.montages.montage import Montage
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.traces import Trace, read_traces
from ictoscope.span import Span, intersection, uncovered

_PROBES, _PROBE_S = 3, 4.0
_USUAL_EEG_UV = 100  # the swing that EEG of unknown unit is drawn as having
_OWN_GAIN_MM = 9  # the most that the usual swing of any other channel takes


@dataclass(frozen=True, slots=True)
class Row:
    derivation: Derivation
    label: str
    side: str | None
    unit: str  # empty where it is unknown
    per_mm: float  # in that unit
    own_gain: bool  # whether the scale bar does not hold for it
    bad: bool

    @property
    def upward(self) -> float:
        """The sign that is drawn upwards: negative, for whatever an EEG amplifier records."""
        return 1.0 if self.derivation.kind is Kind.OTHER else -1.0


@dataclass(frozen=True, slots=True)
class Page:
    span: Span
    rows: Sequence[Row]
    traces: Sequence[Trace]
    filters: Filters
    uv_per_mm: float


def read_page(
    recording: Recording,
    rows: Sequence[Row],
    span: Span,
    filters: Filters,
    uv_per_mm: float,
    columns: int,
) -> Page:
    traces = read_traces(recording, [row.derivation for row in rows], span, filters, columns)
    return Page(span, rows, traces, filters, uv_per_mm)


def usual_swings(recording: Recording) -> dict[int, float]:
    """The usual peak-to-peak size of each channel that the sensitivity cannot scale."""
    unscaled = [
        derivation
        for derivation in as_recorded(recording.channels)
        if derivation.kind is not Kind.EEG
        or not recording.channels[derivation.sources[0]].in_microvolts
    ]
    swings = np.zeros((_PROBES, len(unscaled)))
    for probe, row in enumerate(swings if unscaled else ()):
        segment = recording.segments[probe * len(recording.segments) // _PROBES]
        start_s = segment.start_s + max(segment.duration_s - _PROBE_S, 0) * (probe + 0.5) / _PROBES
        traces = read_traces(recording, unscaled, Span(start_s, start_s + _PROBE_S), Filters(), 64)
        row[:] = [np.ptp(trace.pieces[0].samples) if trace.pieces else 0 for trace in traces]
    usual = np.median(swings, axis=0).tolist()
    for number, each in enumerate(unscaled):
        # Where a channel comes and goes, the probes may have missed it.
        lacking = [a.span for a in recording.absences if each.sources[0] in a.channels]
        if lacking and (own := intersection(uncovered(lacking, math.inf), recording.segments)):
            middle_s = (own[0].start_s + own[0].end_s) / 2
            span = Span(middle_s, middle_s + _PROBE_S)
            (trace,) = read_traces(recording, [each], span, Filters(), 64)
            usual[number] = float(np.ptp(trace.pieces[0].samples)) if trace.pieces else 0.0
    return {each.sources[0]: swing for each, swing in zip(unscaled, usual, strict=True)}


def make_rows(
    recording: Recording,
    montage: Montage | None,
    uv_per_mm: float,
    swings: dict[int, float],
    bad: Collection[str] = (),
    *,
    further: bool | None = None,
    copies: Copies | None = None,
) -> list[Row]:
    """The rows of a montage, with ECG, EOG and EMG below it; or, with None, those of the file.

    Args:
        further: Whether to add the EEG that is analysed beyond the longitudinal montage. By
            default it is added to the standard montages.
        copies: What `find_copies` gives, for a caller that must not read samples.
    """
    channels = recording.channels
    derivations = as_recorded(channels)
    if montage:
        extra = [d for d in derivations if d.kind in (Kind.ECG, Kind.EOG, Kind.EMG)]
        derivations = derive(montage, channels, bad)
        if montage.standard if further is None else further:
            copies = find_copies(recording) if copies is None else copies
            derivations = _with_further(derivations, montage, channels, bad, copies)
        last = max(each.chain for each in derivations)
        derivations += [replace(each, chain=last + 1) for each in extra]

    unit = commonest_unit(channels)
    alike = [
        s for i, s in swings.items() if channels[i].kind is Kind.EEG and channels[i].unit == unit
    ]
    rows = []
    for derivation in derivations:
        sources = [channels[source] for source in derivation.sources]
        is_eeg = derivation.kind is Kind.EEG
        own_gain = bool(sources) and not (is_eeg and sources[0].in_microvolts)
        per_mm = uv_per_mm
        if own_gain:
            swing = swings.get(derivation.sources[0], 0)
            swing = (
                float(np.median(alike)) if is_eeg and unit and sources[0].unit == unit else swing
            )
            swing = swing or _OWN_GAIN_MM * _fallback_per_mm(sources[0].limits)
            per_mm = uv_per_mm * swing / _USUAL_EEG_UV if is_eeg else round_up(swing / _OWN_GAIN_MM)
        name, deep = derivation.name, derivation.contact
        rows.append(
            Row(
                derivation,
                name if deep else as_the_file_spells(name, channels),
                side(name) if is_eeg and not deep else None,
                (sources[0].unit or "") if sources else "",
                per_mm,
                own_gain,
                bad=any(source.name in bad for source in sources),
            )
        )
    return rows


def _with_further(
    shown: list[Derivation],
    montage: Montage,
    channels: Sequence[Channel],
    bad: Collection[str],
    copies: Copies,
) -> list[Derivation]:
    analysed = all_derivations(channels, bad, copies)
    further = [each for each in analysed if each.further]
    if not suits(montage, channels) and any(each.contact for each in further):
        # A depth study would otherwise begin below a page of empty rows.
        shown = [each for each in shown if each.terms]
        core = (each for each in analysed if not each.further)
        drawn = {source for each in shown for source in each.sources}
        further += [
            replace(d, chain=len(channels)) for d in core if not drawn.issuperset(d.sources)
        ]
    names, below = {each.name for each in shown if each.terms}, len(montage.chains)
    added = [replace(d, chain=below + d.chain) for d in further if d.name not in names]
    names = {each.name for each in added}
    return [each for each in shown if each.name not in names] + added


def round_values(near: float) -> Sequence[float]:
    """The values 1, 2, 5, 10, 20 and so on, for two decades around `near`."""
    decade = math.floor(math.log10(near))
    return [float(f"{first}e{e}") for e in range(decade - 1, decade + 2) for first in (1, 2, 5)]


def round_up(value: float) -> float:
    return next(each for each in round_values(value) if each >= value)


def _fallback_per_mm(limits: tuple[float, float] | None) -> float:
    """For a channel that was flat wherever it was probed, such as a trigger."""
    return (limits[1] - limits[0]) / 100 if limits else 1.0
