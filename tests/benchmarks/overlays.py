"""How well the band overlays mark real EEG. The figures are in docs/overlays.md.

    python tests/benchmarks/overlays.py COHORT --seizures SOURCE... --calm SOURCE...

COHORT is laid out as for `ictoscope evaluate --split sources`. Its people are dealt into two
halves, and each is marked by discriminants that were fitted to the other. The `--seizures` sources
are only marked, so they may be joined from clips that are fitted to.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.signal import welch

from ictoscope.evaluation.cohort import cohort, source_of
from ictoscope.features.wavelets import BANDS
from ictoscope.findings.bands.finder import STEP_S
from ictoscope.findings.bands.marks import UNMARKED, RowMarker, is_judged
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.montages.derivation import default_montage
from ictoscope.recording.montages.mixing import Mixer
from ictoscope.recording.page import make_rows, usual_swings
from ictoscope.span import Span
from ictoscope_app.cli.console import Batch
from ictoscope_app.cli.options.training import labelled_recordings

# Of the generated rhythms: their frequencies, and their size against the channel's own RMS.
RHYTHMS = [(2, 3.6, 3), (4.4, 7.6, 3), (8.5, 15, 3), (17, 30, 2), (33, 41, 2)]
ONSET_S, END_S, LENGTH_S, FOCUS = 100, 115, 160, 3


class Held(Recording):
    def __init__(self, samples, names, rate_hz):
        channels = [Channel(name, rate_hz, "µV") for name in names]
        super().__init__(path=None, start=None, channels=channels, segments=[Span(0, LENGTH_S)])
        self._samples = samples.astype(np.float32)

    def _read(self, segment, channels, first, stop):
        return self._samples[list(channels), first:stop]

    def _scan_annotations(self, progress):
        return [], []


def rows_of(recording, montage):
    rows = make_rows(recording, montage, 7, usual_swings(recording), further=False)
    return [row for row in rows if is_judged(row)]


def bands_in(recording, rows, span, discriminants):
    return np.concatenate([m.bands for m in RowMarker(recording, rows).marked(span, discriminants)])


def samples_of(recording, rows, span):
    rate_hz = recording.channels[rows[0].derivation.sources[0]].rate_hz
    ends = (round(each * rate_hz) for each in (span.start_s, span.end_s))
    return Mixer(recording, [row.derivation for row in rows]).read(0, rate_hz, *ends), rate_hz


def dominant_band(recording, rows, seizure):
    """By Welch's method and all channels, against the minute that ends 10 s before the seizure."""
    spectra = []
    for span in (seizure, Span(seizure.start_s - 70, seizure.start_s - 10)):
        samples, rate_hz = samples_of(recording, rows, span)
        hz, power = welch(samples, rate_hz, nperseg=round(4 * rate_hz))
        spectra.append(power.sum(axis=0))
    excess = (spectra[0] - spectra[1]) * np.sqrt(hz) * ((hz >= 1.5) & (hz <= 30))
    return next(place for place, band in enumerate(BANDS) if hz[excess.argmax()] < band.high_hz)


def generated(recording, rows, discriminants, random):
    """For each band and channel: marked within 1 s and nearly throughout; another band; delay."""
    samples, rate_hz = samples_of(recording, rows, Span(0, LENGTH_S))
    seconds = samples[:, : round(rate_hz) * ONSET_S].reshape(len(rows), ONSET_S, -1)
    sizes, t = np.median(seconds.std(axis=2), axis=1), np.arange(samples.shape[1]) / rate_hz
    during = (t >= ONSET_S) & (t < END_S)
    for place, (low_hz, high_hz, size) in enumerate(RHYTHMS):
        if (hz := random.uniform(low_hz, high_hz)) > 0.43 * rate_hz:
            continue
        phase = 2 * np.pi * np.cumsum(hz * (1 + 0.02 * np.sin(t))) / rate_hz
        wave = sum(np.cos(k * phase) / k for k in range(1, 5) if k * hz < 0.45 * rate_hz) * during
        focus = random.integers(len(rows) - FOCUS + 1) + np.arange(FOCUS)
        added = np.zeros_like(samples)
        added[focus] = size * sizes[focus, None] * wave / wave[during].std()
        held = Held(samples + added, [row.derivation.name for row in rows], rate_hz)
        bands = bands_in(held, rows_of(held, None), Span(ONSET_S - 5, END_S), discriminants)
        onset = round(5 / STEP_S)
        for own in bands[:, focus].T:
            delay_s = ((own == place).argmax() - onset) * STEP_S
            right = abs(delay_s) <= 1 and (own[onset + 2 : -2] == place).mean() > 0.9
            other = ((own[onset:] != place) & (own[onset:] != UNMARKED)).any()
            elsewhere = (np.delete(bands[onset:], focus, axis=1) == place).mean()
            yield BANDS[place].name, (right, other, elsewhere, delay_s)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cohort", type=Path)
    parser.add_argument("--seizures", nargs="+", required=True)
    parser.add_argument("--calm", nargs="+", required=True)
    given = parser.parse_args()
    folder, random = given.cohort, np.random.default_rng(0)
    everybody = cohort(labelled_recordings(Batch(), [], [folder]), folder, print, depth=1)
    people = sorted({each.patient for each in everybody})
    figures = defaultdict(list)
    for half in (set(people[::2]), set(people[1::2])):
        others = [each for each in everybody if each.patient not in half]
        fitted = fit_discriminants(
            [e for e in others if source_of(e, folder) not in given.seizures]
        )
        for each in (each for each in everybody if each.patient in half):
            recording, source = each.recording, source_of(each, folder)
            if source not in given.seizures + given.calm:
                continue
            rows = rows_of(recording, default_montage(recording.channels))
            for seizure in each.seizures:
                bands = bands_in(recording, rows, seizure, fitted)
                own = (bands == dominant_band(recording, rows, seizure)).any()
                shares = own, (bands != UNMARKED).any(), (bands != UNMARKED).any(axis=1).mean()
                figures[f"{source}: dominant band, any band, share of time"].append(shares)
            if source in given.calm:
                marked = bands_in(recording, rows, Span(0, recording.duration_s), fitted) >= 0
                figures[f"{source}: marked steps, steps"].append((marked.sum(), marked.size))
                if recording.duration_s >= LENGTH_S:
                    for band, result in generated(recording, rows, fitted, random):
                        figures[f"{band}: right, other band, elsewhere, delay"].append(result)
    for name, values in sorted(figures.items()):
        print(f"{name} (mean of {len(values)}):", np.mean(values, axis=0).round(3).tolist())


if __name__ == "__main__":
    main()
