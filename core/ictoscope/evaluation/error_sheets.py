"""Pictures of a model's false alarms and misses, for somebody to look at."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.evaluation.figure_files import TINT, figure_in
from ictoscope.evaluation.generalisation import Scored
from ictoscope.evaluation.overlap import false_alarms, misses
from ictoscope.evaluation.trials import Member
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.span import Span
from ictoscope.wording import duration

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHOWN, _COLUMNS = 12, 2
_MOST_CHANNELS = 18
_BEFORE_S, _SHOWN_S = 5.0, 30.0
_RATE_HZ = 128


class Mistake(NamedTuple):
    member: Member
    span: Span
    confidence: float | None  # a miss has none

    def as_json(self) -> dict[str, Any]:
        return {
            "source": self.member.source,
            "person": self.member.person,
            "file": self.member.labelled.recording.name,
            "onset_s": self.span.start_s,
            "duration_s": self.span.duration_s,
            "confidence": self.confidence,
        }


def mistakes(scored: Sequence[Scored]) -> dict[str, list[Mistake]]:
    """The first seed's false alarms, the most confident first, and its misses."""
    alarms, missed = [], []
    for each in (each for each in scored if each.seed == scored[0].seed):
        confidence, labelled = {e.span: e.confidence for e in each.events}, each.member.labelled
        alarms += [
            Mistake(each.member, s, confidence[s]) for s in false_alarms(labelled, confidence)
        ]
        missed += [Mistake(each.member, s, None) for s in misses(labelled, [*confidence])]
    return {"false_alarms": sorted(alarms, key=lambda m: -(m.confidence or 0)), "misses": missed}


def plot_mistakes(path: Path, every: Sequence[Mistake], title: str) -> None:
    """The start of up to twelve, from as many sources and people as there are."""
    ranked = sorted(zip(_turns(every), range(len(every)), strict=True))
    shown = [every[index] for _, index in ranked[:_MOST_SHOWN]]
    rows = max(-(-len(shown) // _COLUMNS), 1)
    with figure_in(path, (16, 0.5 + 2.8 * rows), dpi=100) as figure:
        figure.suptitle(f"{title}: {len(shown)} of {len(every)}", parse_math=False)
        for place, mistake in enumerate(shown, 1):
            _draw(figure.add_subplot(rows, _COLUMNS, place), mistake)


def _turns(every: Sequence[Mistake]) -> Iterator[tuple[int, int]]:
    """How many of the same person's come before each, and how many such of the same source's."""
    people, sources = Counter[str](), Counter[tuple[str, int]]()
    for member, _, _ in every:
        turn = people[member.person]
        yield turn, sources[member.source, turn]
        people[member.person] += 1
        sources[member.source, turn] += 1


def _draw(axes: "Axes", mistake: Mistake) -> None:
    from scipy.signal import butter, sosfilt

    (member, span, confidence), labelled = mistake, mistake.member.labelled
    recording = labelled.recording
    said = "" if confidence is None else f", confidence {confidence:.2f}"
    title = f"{member.source}: {recording.name}, {duration(span.duration_s)}{said}"
    axes.set_title(title, loc="left", fontsize=9, parse_math=False)
    if not (segments := recording.segments_in(span)):  # a seizure marked in a pause
        return
    segment = recording.segments[segments[0]]
    start_s = max(span.start_s - _BEFORE_S, segment.start_s)
    first = round((start_s - segment.start_s) * _RATE_HZ)
    stop = first + round(min(_SHOWN_S, segment.end_s - start_s) * _RATE_HZ)
    channels = eeg_channels(recording, labelled.bad)[:_MOST_CHANNELS]
    samples = np.nan_to_num(Mixer(recording, channels).read(segments[0], _RATE_HZ, first, stop))
    waves = sosfilt(butter(1, 1, "high", fs=_RATE_HZ, output="sos"), samples - samples[:, :1])
    spacing = 2.5 * np.percentile(np.abs(waves), 97) or 1
    places = np.arange(len(channels))
    times_s = start_s + np.arange(stop - first) / _RATE_HZ
    axes.plot(times_s, (waves.T / spacing).clip(-2, 2) + places, color="black", linewidth=0.4)
    axes.axvspan(span.start_s, span.end_s, color=TINT, alpha=0.12)
    axes.set(xlim=(start_s, start_s + _SHOWN_S), ylim=(len(channels), -1))
    axes.set_yticks(places, [each.name for each in channels], parse_math=False)
    axes.tick_params(labelsize=7)
