"""Why a stretch of EEG stands out: how it differs from the EEG beside it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.words import Description
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.input_channels import Reach
from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.published.band_lda import BandLda, recorded_bands
from ictoscope.errors import IctoscopeError
from ictoscope.features import spectra
from ictoscope.features.wavelets import BANDS
from ictoscope.findings.onset_order import rising_delays_s
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.recording.naming import is_contact
from ictoscope.recording.sides import on_the_scalp
from ictoscope.span import Span, widened
from ictoscope.wording import listed

_SHOWN = slice(1, 61)
INSPECTED_HZ = spectra.HZ[_SHOWN]
MOST_S = 180  # of a longer event, the beginning is inspected
_LEADING = 4  # channels

_STEP_S, _HALF_WINDOW_S = 0.5, 1.0  # those of band-lda
_BEFORE_S, _AFTER_S = 20, 5
_BACKGROUND_S, _LEAST_BACKGROUND_S, _SEARCH_S = 60, 10, 600
_CLEARANCE_S = 5  # an event's edges are uncertain
_PIECE_STEPS = 40
_AMPLITUDE_HZ = (1, 30)


@dataclass(frozen=True, slots=True)
class Inspection:
    """Each time is the middle of a 2 s window. NaN stands for no usable EEG.

    Attributes:
        span: The part of the event that was inspected.
        delays_s: The channels that took part, in order, each with its time after the first.
        by_model: Whether those are the model's, or else the ones whose amplitude doubled.
        leading: The channels behind the spectrogram and `amplitude_ratio`.
        shown: The time that the spectrogram covers.
        power: (times, `INSPECTED_HZ`), in µV²/Hz.
        during, background: (windows, bands, 3): sigma, tau and nu, with all channels pooled.
        background_before: Whether the background precedes the event, as it does where it can.
        description: The same as the queue's and the report's.
    """

    span: Span
    delays_s: dict[str, float]
    by_model: bool
    on_scalp: bool
    channels: tuple[str, ...]
    leading: tuple[str, ...]
    shown: Span
    power: Floats
    during: Floats
    background: Floats
    background_before: bool
    description: Description
    amplitude_ratio: float | None

    @property
    def band_ratios(self) -> Floats:
        """Each band's median amplitude, as a multiple of the background's."""
        return np.sqrt(_median(self.during[..., 2]) / _median(self.background[..., 2]))

    @property
    def summary(self) -> str:
        """Where it begins, its rhythm and its size, in a few short sentences."""
        if np.isnan(self.during).all():
            return "There is no usable EEG here: the channels are flat, clipped or disconnected."
        description = self.description
        sentences = [description.sentence]
        if description.limit:
            sentences.append(f"No side is given, since {description.limit}.")
        if (ratio := self.amplitude_ratio) is None:
            sentences.append("No background nearby to compare it with.")
        elif 0.8 < ratio < 1.25:
            more = [b.name for b, own in zip(BANDS, self.band_ratios, strict=True) if own >= 1.5]
            but = f", but with more {listed(more)}" if more else ""
            sentences.append(f"About as large as the background{but}.")
        else:
            sentences.append(f"Amplitude {float(f'{ratio:.2g}'):g} times the background.")
        return " ".join(sentences)


def inspect_span(
    recording: Recording,
    span: Span,
    *,
    fired: dict[str, float] | None = None,
    channels: Sequence[str] = (),
    avoid: Sequence[Span] = (),
    bad: Collection[str] = (),
    description: Description | None = None,
    progress: Progress = ignore_progress,
) -> Inspection:
    """Compare `span` with the nearest EEG that is outside `avoid`, and never across a gap.

    `fired` is what `firing_delays_s` gives, and `channels` are those that the event itself names.
    A `description` that is at hand is not worked out again.
    """
    # An instant overlaps nothing, so it is given a width.
    touched = span if span.duration_s else widened(span, 1e-3)
    extraction = Extraction(recording, BandLda(relative=True), bad=bad)
    if not {*(fired or ()), *channels} <= {*extraction.inputs.names}:
        extraction = Extraction(recording, BandLda(relative=True), bad=bad, reach=Reach.ALL)
    segment = next((s for s in recording.segments_in(touched) if extraction.steps[s]), None)
    if segment is None:
        raise IctoscopeError("Nothing was recorded at this time.")
    start_s, end_s = recording.segments[segment].start_s, recording.segments[segment].end_s
    onset_s = max(span.start_s, start_s)
    whole, span = span, Span(onset_s, min(span.end_s, end_s, onset_s + MOST_S))

    middle_s = start_s + _STEP_S - _HALF_WINDOW_S  # of the segment's first window
    low, high = ((t - middle_s) / _STEP_S for t in (onset_s - _SEARCH_S, span.end_s + _SEARCH_S))
    steps = np.arange(max(math.floor(low), 0), min(math.ceil(high), extraction.steps[segment]))
    times_s = middle_s + steps * _STEP_S
    during = _within(times_s, span, 0)
    during[abs(times_s - onset_s).argmin()] = True  # an instant has its own window
    shown = during | _within(times_s, Span(onset_s - _BEFORE_S, span.end_s + _AFTER_S), 0)
    background = _background(times_s, touched, avoid)
    wanted = shown | background
    windows = _windows(extraction, segment, steps[wanted], progress)
    during, shown, background, times_s = (a[wanted] for a in (during, shown, background, times_s))

    names = extraction.inputs.names
    rms = spectra.band_rms(windows.power, *_AMPLITUDE_HZ)
    usual = _median(rms[background])
    ratios = rms[during] / np.where(usual > 0, usual, np.nan)
    delays_s = fired or rising_delays_s(ratios, names, _STEP_S)
    leading = [name for name in channels if name in names] or [n for n in delays_s if n in names]
    leading = leading[:_LEADING] or list(names)
    rows = [names.index(name) for name in leading]
    power = spectra.known_mean(windows.power[shown][:, rows, _SHOWN], axis=1)
    power[:, extraction.inputs.nyquist_hz <= INSPECTED_HZ] = np.nan
    ratio = float(spectra.known_mean(_median(ratios[:, rows]), axis=0))
    in_contacts = any(is_contact(name, recording.channels) for name in [*delays_s][:_LEADING])

    return Inspection(
        span=span,
        delays_s=delays_s,
        by_model=bool(fired),
        on_scalp=on_the_scalp(recording) and not in_contacts,
        channels=names,
        leading=tuple(leading),
        shown=Span(times_s[shown][0] - _STEP_S / 2, times_s[shown][-1] + _STEP_S / 2),
        power=power,
        during=windows.fits[during],
        background=windows.fits[background],
        background_before=bool((times_s[background] < onset_s).all()),
        description=description or Describer(recording, bad).describe(whole),
        amplitude_ratio=None if math.isnan(ratio) else ratio,
    )


class _Windows(NamedTuple):
    power: Floats  # (steps, channels, bins)
    fits: Floats  # (steps, bands, 3)


def _windows(extraction: Extraction, segment: int, steps: Integers, progress: Progress) -> _Windows:
    framing, power, fits = extraction.framing, list[Floats](), list[Floats]()
    for run in np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1):
        for first in range(run[0], run[-1] + 1, _PIECE_STEPS):
            progress(sum(map(len, fits)) / len(steps))
            chunk = extraction.chunk(segment, first, min(first + _PIECE_STEPS, int(run[-1]) + 1))
            samples = chunk.samples[:, framing.before + framing.step - spectra.FRAME :]
            power.append(spectra.density(spectra.short_time(samples, framing.step)))
            power[-1][~chunk.usable] = np.nan
            fits.append(extraction.detector.extract(chunk))
    windows = _Windows(np.concatenate(power), np.concatenate(fits))
    windows.fits[:, len(recorded_bands(extraction.inputs)) :] = np.nan
    return windows


def _within(times_s: Floats, span: Span, margin_s: float) -> Mask:
    return (times_s >= span.start_s - margin_s) & (times_s <= span.end_s + margin_s)


def _background(times_s: Floats, span: Span, avoid: Sequence[Span]) -> Mask:
    """The last free minute before `span` or, if there is too little, the first one after it."""
    free = np.ones(len(times_s), bool)
    for taken in (span, *avoid):
        if taken.end_s >= times_s[0] - _CLEARANCE_S and taken.start_s <= times_s[-1] + _CLEARANCE_S:
            free &= ~_within(times_s, taken, _CLEARANCE_S)
    chosen = np.zeros(len(times_s), bool)
    before, after = (
        np.flatnonzero(free & own) for own in (times_s < span.start_s, times_s > span.end_s)
    )
    for nearest_first in (before[::-1], after):
        if len(nearest_first) * _STEP_S >= _LEAST_BACKGROUND_S:
            chosen[nearest_first[: round(_BACKGROUND_S / _STEP_S)]] = True
            break
    return chosen


def _median(values: Floats) -> Floats:
    """Of each column, without its NaN."""
    known = [column[~np.isnan(column)] for column in values.T]
    return np.array([np.median(column) if len(column) else np.nan for column in known])
