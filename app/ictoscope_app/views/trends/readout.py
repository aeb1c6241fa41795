"""A trend's values at one time, in words."""

from collections.abc import Callable, Iterable

import numpy as np

from ictoscope.findings.trends import SPECTROGRAM_HZ, Trends
from ictoscope.recording.clock import clock_text
from ictoscope.span import Span
from ictoscope.wording import duration
from ictoscope_app.drawing.colour_map import decibels
from ictoscope_app.drawing.scales import figure, signed
from ictoscope_app.state.workbench import Workbench

NO_VALUE = "no value"


def readout(bench: Workbench, name: str, column: Span, trends: Trends | None) -> str:
    """Of any strip but the spectrogram, in a column of pixels. `trends` are as they are drawn."""
    if name == "burden":
        return _burden(bench, column.start_s)
    if name == "score":
        scores = bench.detections.scores
        highest = [each.overall.max() for each in scores.within(column)] if scores else []
        return f"score {max(highest):.2f}" if highest else NO_VALUE
    return (trends and _WORDS[name](_bin_at(trends, column))) or NO_VALUE


def power_readout(trends: Trends, column: Span, group: int, hz: float) -> str:
    row = int(np.abs(SPECTROGRAM_HZ - hz).argmin())
    if np.isnan(power := _bin_at(trends, column).power[0, group, row]):
        return NO_VALUE
    return (
        f"{trends.groups[group]}, {SPECTROGRAM_HZ[row]:g} Hz:"
        f" {figure(power)} {_unit(trends)}²/Hz ({signed(decibels(power).item())} dB)"
    )


def _unit(trends: Trends) -> str:
    return "µV" if trends.in_microvolts else "units"


def _bin_at(trends: Trends, column: Span) -> Trends:
    return trends.pooled(Span(column.start_s, column.start_s), trends.bin_s_for(column.duration_s))


def _by_side(title: str, one: Trends, words: Iterable[str | bool]) -> str:
    """`words` are each group's, or false where it has no value."""
    sides = one.groups if len(one.groups) > 1 else ("",)
    parts = [f"{side} {own}".strip() for side, own in zip(sides, words, strict=True) if own]
    return f"{title} {', '.join(parts)}" if parts else ""


def _rhythmicity(one: Trends) -> str:
    words = (
        f"{figure(size)} {_unit(one)}" if size > 0 else size == 0 and "none"
        for size in one.rhythm[0]
    )
    return _by_side("rhythm", one, words)


def _aeeg(one: Trends) -> str:
    words = (a > 0 and f"{figure(a)} to {figure(b)} {_unit(one)}" for a, b in one.aeeg[0])
    return _by_side("aEEG", one, words)


def _suppression(one: Trends) -> str:
    return _by_side("suppression", one, (v >= 0 and f"{100 * v:.0f} %" for v in one.suppression[0]))


def _asymmetry(one: Trends) -> str:
    if np.isnan(value := one.asymmetry[0]):
        return ""
    side = f", larger on the {'right' if value > 0 else 'left'}" if abs(value) >= 0.005 else ""
    return f"asymmetry {100 * abs(value):.0f} %{side}"


def _heart(one: Trends) -> str:
    return "" if np.isnan(rate := one.heart_bpm[0]) else f"heart rate {rate:.0f}/min"


def _envelope(one: Trends) -> str:
    return "" if np.isnan(value := one.envelope[0]) else f"envelope {figure(value)}"


_WORDS: dict[str, Callable[[Trends], str]] = {
    "rhythmicity": _rhythmicity,
    "aeeg": _aeeg,
    "suppression": _suppression,
    "asymmetry": _asymmetry,
    "heart": _heart,
    "envelope": _envelope,
}


def _burden(bench: Workbench, time_s: float) -> str:
    burden, recording = bench.burden, bench.session.recording
    hour = int(np.searchsorted(burden.edges_s[:-1], time_s, side="right")) - 1
    if not (recording and burden.recorded_s[hour]):
        return "not recorded"
    start, end = (clock_text(recording, t)[:-3] for t in burden.edges_s[hour : hour + 2])
    if not burden.seizure_s[hour]:
        return f"{start} to {end}: no time in confirmed seizures"
    return (
        f"{start} to {end}: {100 * burden.shares[hour]:.1f} % in confirmed seizures,"
        f" {duration(burden.seizure_s[hour])} of {duration(burden.recorded_s[hour])} recorded"
    )
