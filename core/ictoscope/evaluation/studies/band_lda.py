"""The study of `band-lda`: each band's figures, and the statistics behind its features."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ictoscope.arrays import Floats, Integers, Mask
from ictoscope.detectors.learners.lda import Linear
from ictoscope.detectors.published.band_lda import WINDOW_STEPS
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.evaluation.studies import plots
from ictoscope.evaluation.studies.band_lda_episodes import Episode, episodes_in
from ictoscope.evaluation.studies.datasets.chb_mit import read_chb_mit
from ictoscope.evaluation.studies.splits import folds
from ictoscope.evaluation.studies.statistics import LAWS, bayes_factor, goodness_of_fit
from ictoscope.evaluation.studies.study import Study
from ictoscope.features.spectra import known_mean
from ictoscope.features.wavelets import BANDS
from ictoscope.wording import counted

_PUBLISHED = {
    "accuracy": (95.13, 92.69, 96.59, 94.48, 97.00),
    "sensitivity": (97, 99, 99, 97, 99),
    "specificity": (92, 79, 91, 90, 91),
    "latency in s": (4.3, 3.9, 4.1, 4.0, 4.1),
}
_PUBLISHED_T = {"sigma": (6.15, 5.86, 6.47, 7.08, 6.40), "tau": (3.19, 0.17, 0.50, 0.48, 0.91)}
_PUBLISHED_FACTORS = {("tau", "delta"): 98}
_SHORTEST_S, _LONGEST_S = 60, 300
_FEW_SEGMENTS = 12  # whose goodness of fit is found without --full
_NAMES = [band.name for band in BANDS]


class _Windows(NamedTuple):
    rows: Floats  # (windows, bands, 3)
    ictal: Mask
    episodes: Integers
    segments: Integers  # a seizure, or one of its neighbours


def run(study: Study) -> None:
    episodes = _chosen(study)
    windows = _windows(study, episodes)
    series = {"published": list(_PUBLISHED["accuracy"])}
    for name, groups in (
        ("one patient left out", [episode.patient for episode in episodes]),
        ("one recording left out (leaky)", [episode.original for episode in episodes]),
    ):
        if len(set(groups)) > 1:
            figures = _cross_validate(episodes, windows, np.unique(groups, return_inverse=True)[1])
            series[name] = figures["accuracy"].tolist()
            for measure, values in figures.items():
                for band, published, value in zip(_NAMES, _PUBLISHED[measure], values, strict=True):
                    study.add(f"{measure}, {band}, {name}", published, value)
    study.plots["bands"] = plots.compared("band-lda: each band", "accuracy, %", _NAMES, series)
    panels = {
        band: {"no seizure": own[~windows.ictal, :2], "seizure": own[windows.ictal, :2]}
        for band, own in zip(_NAMES, windows.rows.transpose(1, 0, 2), strict=True)
    }
    title, labels = "The generalized Gaussian of each 2 s window", ("sigma, µV", "tau")
    study.plots["sigma-tau"] = plots.scattered(title, panels, labels, columns=3, log_x=True)
    _t_tests(study, windows)
    _fits(study, episodes)


def _chosen(study: Study) -> list[Episode]:
    """Seizures of 1 to 5 minutes, as in the paper, or shorter ones too if those are too few."""
    found: list[Episode] = []
    for labelled in read_chb_mit(study):
        try:
            found += episodes_in(labelled) if labelled.seizures else []
        except ModelError as error:
            study.notes.append(f"Left out: {error}")
    found = [
        episode
        for episode in found
        if episode.seizure_s <= _LONGEST_S
        and episode.extraction.inputs.nyquist_hz >= BANDS[-1].high_hz
    ]
    long = [episode for episode in found if episode.seizure_s >= _SHORTEST_S]
    for episodes, length in ((long, "1 to 5 minutes"), (found, "up to 5 minutes")):
        if len({episode.original for episode in episodes}) > 1:
            patients = counted(len({episode.patient for episode in episodes}), "patient")
            timed = counted(sum(map(_has_lead_in, episodes)), "seizure")
            study.notes += [
                f"{len(episodes)} seizures of {length}, from {patients}, with the EEG beside them."
                " Rates are in percent of windows, as means over the seizures. Latency is from the"
                f" {timed} with EEG before the onset.",
                "The paper leaves out one seizure. That, like leaving out one recording, is leaky"
                " for a general model: the patient stands on both sides.",
            ]
            return episodes
    raise IctoscopeError(
        f"{study.data} lacks what this study needs: two recordings at 128 Hz or more, each with a"
        " seizure of up to 5 minutes and EEG beside it."
    )


def _has_lead_in(episode: Episode) -> bool:
    return episode.edges[1] - episode.edges[0] >= WINDOW_STEPS


def _windows(study: Study, episodes: Sequence[Episode]) -> _Windows:
    parts = [(index, *part) for index, episode in enumerate(episodes) for part in episode.parts]
    rows = [episodes[index].features(steps) for index, steps, _ in study.through(parts, 0, 0.3)]
    rows = [own[~np.isnan(own).any(axis=(1, 2))] for own in rows]
    segments = np.arange(len(parts)).repeat([len(own) for own in rows])
    indices, _, ictal = zip(*parts, strict=True)
    return _Windows(
        np.concatenate(rows), np.array(ictal)[segments], np.array(indices)[segments], segments
    )


def _cross_validate(
    episodes: Sequence[Episode], windows: _Windows, groups: Integers
) -> dict[str, Floats]:
    """Each measure in each band, as a mean over the episodes. Each group is left out in turn."""
    found: dict[str, list[Floats]] = {measure: [] for measure in _PUBLISHED}
    for test in folds(groups[windows.episodes], np.zeros_like(windows.episodes), len(episodes)):
        rows, ictal = windows.rows[~test], windows.ictal[~test]
        if min(ictal.sum(), (~ictal).sum()) < 2:
            raise IctoscopeError("The recordings hold too little usable EEG for this study.")
        ldas = [Linear.fit_lda(rows[:, band], ictal) for band in range(len(BANDS))]
        for index in np.unique(windows.episodes[test]):
            own = windows.episodes == index
            seizure = windows.ictal[own]
            right = 100.0 * (_flagged(ldas, windows.rows[own]) == seizure[:, None])
            found["accuracy"].append(known_mean(right, axis=0))
            found["sensitivity"].append(known_mean(right[seizure], axis=0))
            found["specificity"].append(known_mean(right[~seizure], axis=0))
            if _has_lead_in(episodes[index]):
                found["latency in s"].append(_latencies_s(ldas, episodes[index]))
    return {
        measure: known_mean(np.array(values), axis=0) for measure, values in found.items() if values
    }


def _flagged(ldas: Sequence[Linear], rows: Floats) -> Mask:
    return np.column_stack([lda.probability(rows[:, band]) > 0.5 for band, lda in enumerate(ldas)])


def _latencies_s(ldas: Sequence[Linear], episode: Episode) -> Floats:
    """From the onset to the end of each band's first flagged window; NaN if there is none."""
    _, onset, end, _ = episode.edges
    flagged = _flagged(ldas, episode.features(range(onset - WINDOW_STEPS + 1, end)))
    steps = np.where(flagged.any(axis=0), flagged.argmax(axis=0) + 1, np.nan)
    return steps * episode.extraction.framing.step_s


def _t_tests(study: Study, windows: _Windows) -> None:
    from scipy.stats import ttest_ind

    segments, firsts = np.unique(windows.segments, return_index=True)
    means = np.array([windows.rows[windows.segments == each].mean(axis=0) for each in segments])
    seizure, other = means[windows.ictal[firsts]], means[~windows.ictal[firsts]]
    t = np.abs(ttest_ind(seizure, other, equal_var=False).statistic)
    for column, (name, figures) in enumerate(_PUBLISHED_T.items()):
        for band, published, value in zip(_NAMES, figures, t[:, column], strict=True):
            study.add(f"Welch's t for {name}, {band}", published, value)
            factor = bayes_factor(float(value), len(seizure), len(other))
            study.add(
                f"Bayes factor for {name}, {band}", _PUBLISHED_FACTORS.get((name, band)), factor
            )
    study.notes.append(
        f"The t-tests compare the means of {len(seizure)} seizures and {len(other)} neighbours."
        " Bayes factors are JZS, with a prior scale of 0.707; the paper's are above 1,000 for"
        " sigma, and below 1 for tau outside delta."
    )


def _fits(study: Study, episodes: Sequence[Episode]) -> None:
    parts = [(episode, steps) for episode in episodes for steps, _ in episode.parts]
    if not study.full and len(parts) > _FEW_SEGMENTS:
        parts = [
            parts[at] for at in np.random.default_rng(0).permutation(len(parts))[:_FEW_SEGMENTS]
        ]
    bands = (episode.coefficients(steps) for episode, steps in study.through(parts, 0.3, 1))
    fits = [[goodness_of_fit(band) for band in own] for own in bands if own[0].any()]
    if not fits:
        study.notes.append("No channel is usable throughout a segment, so no law was fitted.")
        return
    distances = np.mean(fits, axis=0)
    for index, test in enumerate(("Kolmogorov-Smirnov", "Cramér-von Mises")):
        series = dict(zip(LAWS, distances[..., index].T.tolist(), strict=True))
        for law, values in series.items():
            for band, value in zip(_NAMES, values, strict=True):
                study.add(f"{test} distance, {band}, {law}", None, value)
        name, title = f"fit-{'cvm' if index else 'ks'}", "Goodness of fit: lower is better"
        study.plots[name] = plots.compared(title, f"mean {test} distance", _NAMES, series, log=True)
    study.notes.append(
        f"Goodness of fit is the mean over {len(fits)} segments, each with its channels pooled. The"
        " paper's Kolmogorov-Smirnov distances are 0.001-0.008 for the generalized Gaussian, and"
        " 0.004-0.051 for the other laws."
    )
