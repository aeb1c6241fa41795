import json

import numpy as np
import pytest
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring, SampleScoring

HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"


def events_file(path, events, length=3600, confidence="n/a"):
    rows = [(a, b - a, "sz") for a, b in events] or [(0, length, "bckg")]
    lines = (
        f"{a:.2f}\t{b:.2f}\t{kind}\t{confidence}\tn/a\tn/a\t{length:.2f}\n" for a, b, kind in rows
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(HEADER + "".join(lines))
    return path


@pytest.fixture
def score(cli, tmp_path):
    def run(reference, detections, length=3600):
        status, out, _ = cli(
            "score",
            events_file(tmp_path / "a.tsv", reference, length),
            events_file(tmp_path / "b.tsv", detections, length, "0.80"),
            "--json",
        )
        assert status == 0
        return json.loads(out)

    return run


def test_figures_agree_with_timescoring_on_generated_cases(score):
    random = np.random.default_rng(0)
    for case in range(200):
        length, rate_hz = int(random.integers(600, 7200)), (1, 4)[case % 2]
        sides, masks = [], []
        for _ in range(2):  # unsorted, overlapping, nested, long, at the edges, or none
            starts = random.integers(-50, length * rate_hz, random.integers(0, 9)).clip(0)
            ends = starts + random.choice([3, 40, 900], len(starts)) * random.integers(1, 4)
            pairs = list(zip(starts, ends.clip(0, length * rate_hz), strict=True))
            masks.append(np.zeros(length * rate_hz, bool))
            for first, stop in pairs:
                masks[-1][first:stop] = True
            sides.append([(first / rate_hz, stop / rate_hz) for first, stop in pairs])
        ours = score(*sides, length)
        for level, scoring in (("event", EventScoring), ("sample", SampleScoring)):
            theirs = scoring(*(Annotation(mask, rate_hz) for mask in masks))
            wanted = [theirs.refTrue, theirs.tp, theirs.fp]
            wanted += [theirs.sensitivity, theirs.precision, theirs.f1, theirs.fpRate]
            got = [np.nan if value is None else value for value in ours[level].values()]
            assert got == pytest.approx(wanted, nan_ok=True), (case, level)


def test_latency_runs_from_each_onset_to_its_first_detection(score):
    found = score([(100, 160), (1000, 1700), (3000, 3020)], [(107, 120), (130, 150), (990, 1010)])
    assert found["latencies_s"] == [7, -10]
    assert found["median_latency_s"] == -1.5


def test_folders_are_summed_within_a_patient_and_averaged_over_patients(cli, tmp_path):
    cases = {"sub-1_run-1": True, "sub-1_run-2": True, "sub-1_run-3": True, "sub-2_run-1": False}
    for name, found in cases.items():
        events_file(tmp_path / "ref" / name[:5] / f"{name}_events.tsv", [(100, 130)])
        if found:
            events_file(
                tmp_path / "hyp" / name[:5] / f"{name}_events.tsv", [(105, 130), (900, 910)]
            )
    status, out, messages = cli("score", tmp_path / "ref", tmp_path / "hyp", "--json")
    report = json.loads(out)
    assert status == 0
    assert "counts as no detections" in messages
    assert report["mean"]["event"]["sensitivity"] == 0.5
    assert report["mean"]["event"]["false_alarms_per_24h"] == 12
    assert report["pooled"]["event"]["sensitivity"] == 0.75
    assert "0.750" in cli("score", tmp_path / "ref", tmp_path / "hyp")[1].splitlines()[-1]


def test_files_of_different_recordings_are_refused(cli, tmp_path):
    files = events_file(tmp_path / "a.tsv", [], 3600), events_file(tmp_path / "b.tsv", [], 1800)
    status, out, messages = cli("score", *files)
    assert (status, out) == (1, "")
    assert "both 1800 s and 3600 s" in messages


def test_table_without_a_length_asks_for_the_recording(cli, tmp_path):
    (tmp_path / "a.csv").write_text("start;end\n10;20\n")
    status, _, messages = cli("score", tmp_path / "a.csv", tmp_path / "a.csv")
    assert status == 1
    assert "--recording" in messages
