"""Computing the trends of a recording, or of a part of it, in one pass."""

import math
import time
from collections.abc import Collection, Iterator
from itertools import chain

import numpy as np

from ictoscope.analysis.cache import TRENDS, Cache
from ictoscope.analysis.extraction import Extraction
from ictoscope.arrays import Floats
from ictoscope.detectors.streams import with_context
from ictoscope.features import envelope
from ictoscope.findings.hemispheres import mirror_pairs, side_groups
from ictoscope.findings.trends.bins import SERIES, SPECTROGRAM_HZ, Pool, Trends, bins_over
from ictoscope.findings.trends.pulse import ecg_leads, heart_bpm
from ictoscope.findings.trends.seconds import REACH_S, Rows, Seconds, WiderView, magnitudes
from ictoscope.limits import MAX_DURATION_S
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.span import Span

MOST_BINS = 8640  # 10 s each in a day
SETTLED_S = REACH_S + 9  # no second's trends depend on a signal that is further away

_RECIPE = 4  # raise it when the same EEG would give other trends than those in a cache
_PROBES, _PROBE_S = 48, 4  # the pieces that the envelope's component is found from
_DAY_S = 86_400
_KEEP_EVERY_S = 6 * 3600  # of EEG, for a pass that is interrupted
_WHOLE = Span(0, math.inf)


def compute_trends(
    recording: Recording,
    *,
    bad: Collection[str] = (),
    cache: Cache | None = None,
    progress: Progress = ignore_progress,
) -> Trends:
    return TrendScan(recording, bad=bad, cache=cache).run(progress)


def finest_bin_s(span: Span) -> int:
    return max(math.ceil(span.duration_s / MOST_BINS), 1)


def _in_whole_doublings(duration_s: float) -> float:
    """Up to a day, itself; and beyond that the next of 2, 4, 8 and more days.

    Bins and component go by this, so a stay that grows keeps its trends until it passes the next.
    """
    if duration_s <= _DAY_S:
        return duration_s
    return min(_DAY_S * 2.0 ** math.ceil(math.log2(duration_s / _DAY_S)), MAX_DURATION_S)


class TrendScan:
    """One pass over the longitudinal montage, or over the file's own EEG channels.

    With the whole's `component`, a `span` has just the values that it has in the whole. Only the
    whole is for the `cache`.
    """

    def __init__(
        self,
        recording: Recording,
        *,
        bad: Collection[str] = (),
        cache: Cache | None = None,
        chunk_s: float | None = None,
        span: Span | None = None,
        bin_s: float | None = None,
        component: Floats | None = None,
    ) -> None:
        self._recording, self._cache, self._component = recording, cache, component
        self._extraction = Extraction(recording, WiderView(), bad=bad, chunk_s=chunk_s)
        names, whole = self._extraction.inputs.names, Span(0, recording.duration_s)
        self._groups, self._pairs = side_groups(recording, names), mirror_pairs(recording, names)
        self._seconds = Seconds(len(names), self._groups, self._pairs)
        self._leads = ecg_leads(recording, bad)
        self._bin_s = bin_s or finest_bin_s(span or Span(0, _in_whole_doublings(whole.end_s)))
        self._bins = bins_over(span or whole, self._bin_s)
        self._pool = Pool(len(self._bins), len(self._groups))
        steps = self._extraction.all_steps
        self._probed = steps if steps <= _DAY_S else round(_in_whole_doublings(steps) / 2)
        self._facts = _RECIPE, self._extraction.derivations, self._leads
        self._earlier: dict[str, Floats] = {}  # the first bins' series, from the cache

    def run(self, progress: Progress = ignore_progress) -> Trends:
        if kept := self.kept():
            return kept
        for share in self._scan(progress):
            progress(share)
        return self._finished()

    def in_stages(self, every_s: float) -> Iterator[Trends]:
        """What there is so far, at once and then at this interval, and at last all of it."""
        shown_at = -math.inf
        for _ in self._scan(ignore_progress):
            if time.monotonic() - shown_at >= every_s:
                yield self._so_far()
                shown_at = time.monotonic()
        yield self._finished()

    def kept(self) -> Trends | None:
        """All of them, if the cache has that. If it has their beginning, the pass goes on there."""
        if not (kept := self._cache and self._cache.recall(TRENDS, self._facts, _WHOLE)):
            return None
        probed, done = kept.arrays.pop("pass").tolist()
        trends = Trends.from_arrays(kept.arrays)
        if (trends.bin_s, probed) != (self._bin_s, self._probed):
            return None
        if done == len(self._bins) and kept.known_s == math.inf:
            return trends
        done = int(max(min(done, (kept.known_s - SETTLED_S) / self._bin_s), 0))
        self._component = trends.component
        self._earlier = {name: getattr(trends, name)[:done] for name in SERIES}
        return None

    def _finished(self) -> Trends:
        trends = self._so_far()
        self._keep(trends, len(self._bins))
        return trends

    def _keep(self, trends: Trends, done: int) -> None:
        if self._cache:
            arrays = trends.arrays() | {"pass": np.array([self._probed, done])}
            self._cache.save(TRENDS, self._facts, arrays, _WHOLE)

    def _so_far(self) -> Trends:
        inputs, series = self._extraction.inputs, self._pool.series()
        for name, earlier in self._earlier.items():
            series[name][: len(earlier)] = earlier
        series["power"][..., inputs.nyquist_hz <= SPECTROGRAM_HZ] = np.nan
        if not inputs.in_microvolts:
            series["suppression"][:] = np.nan
        return Trends(
            start_s=self._bins.start * self._bin_s,
            bin_s=self._bin_s,
            groups=tuple(self._groups),
            paired=bool(self._pairs),
            in_microvolts=inputs.in_microvolts,
            has_ecg=bool(self._leads),
            component=np.empty(0) if self._component is None else self._component,
            **series,
        )

    def _scan(self, progress: Progress) -> Iterator[float]:
        """Yields the share that is done."""
        wanted = self._wanted_seconds()
        total, read, kept = sum(map(len, wanted.values())), 0, 0
        if not total:
            return
        if self._component is None or not self._component.size:
            self._component = np.stack(self._find_component(progress))
        component, end = envelope.Component(*self._component), [self._seconds.unrecorded()]
        for segment, seconds in wanted.items():
            blocks = chain(end, self._read(segment, seconds, component), end)
            padded: Iterator[Rows] = with_context(blocks, before=REACH_S, after=REACH_S)
            for rows in padded:
                times_s = rows["time_s"][REACH_S:-REACH_S]
                self._add(times_s, self._seconds.together(rows))
                read += int(np.isfinite(times_s).sum())
                if self._cache and read - kept >= _KEEP_EVERY_S and np.isfinite(times_s[-1]):
                    self._keep(self._so_far(), int(times_s[-1] // self._bin_s))
                    kept = read
                yield read / total

    def _wanted_seconds(self) -> dict[int, range]:
        """Of each segment: those in the bins, and their neighbours."""
        first_bin = self._bins.start + len(self._earlier.get("envelope", ()))
        span, wanted = Span(first_bin * self._bin_s, self._bins.stop * self._bin_s), {}
        for segment in self._recording.segments_in(span):
            start_s = self._recording.segments[segment].start_s
            first = max(math.floor(span.start_s - start_s) - REACH_S, 0)
            stop = min(math.ceil(span.end_s - start_s) + REACH_S, self._extraction.steps[segment])
            wanted[segment] = range(first, stop)
        return wanted

    def _find_component(self, progress: Progress) -> envelope.Component:
        """From pieces all over the recording, or most of it, so that it needs no second pass."""
        steps = self._extraction.steps
        firsts, pieces = np.cumsum([0, *steps]), []
        count = min(_PROBES, math.ceil(self._probed / _PROBE_S))
        for step in (np.arange(count) * self._probed // count).tolist():
            progress(0)
            segment = int(np.searchsorted(firsts, step, side="right")) - 1
            first = step - int(firsts[segment])
            chunk = self._extraction.chunk(segment, first, min(first + _PROBE_S, steps[segment]))
            pieces.append(magnitudes(chunk))
        return envelope.first_component(np.concatenate(pieces))

    def _read(self, segment: int, seconds: range, component: envelope.Component) -> Iterator[Rows]:
        """Add the heart rate, which is read apart, and yield what each second shows alone."""
        first = seconds.start
        for chunk in self._extraction.chunks(segment, seconds.start, seconds.stop):
            start_s = self._recording.segments[segment].start_s + first
            rows = self._seconds.alone(chunk, start_s, component)
            if self._leads:
                own = range(first, first + chunk.steps)
                rates = heart_bpm(self._recording, self._leads, segment, own)
                self._add(rows["time_s"], {"heart_bpm": rates})
            first += chunk.steps
            yield rows

    def _add(self, times_s: Floats, series: dict[str, Floats]) -> None:
        bins = np.floor(times_s / self._bin_s) - self._bins.start
        own = (bins >= 0) & (bins < len(self._bins))
        self._pool.add(bins[own].astype(int), {name: each[own] for name, each in series.items()})
