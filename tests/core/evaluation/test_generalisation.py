"""`evaluate --split people` and `--split sources`, with a detector whose every score is known."""

import json
from dataclasses import dataclass, field

import numpy as np
import pytest

from ictoscope.analysis.training import Labelled
from ictoscope.detectors import registry
from ictoscope.detectors.model import load_model
from ictoscope.evaluation.overlap import Overlap
from ictoscope.evaluation.validation import Entrant
from ictoscope.plugin import Detector, Framing, ScoreBlock
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import eeg, write_edf, write_labelled

SEIZURE, SECONDS = (100, 130), 200


@dataclass(kw_only=True, eq=False)
class Loudness(Detector):
    """Scores a second's deviation over 1000 µV, plus seed / 10; and 1 for one that it knows."""

    name = "loudness"
    summary = "A leak detector"
    track_kind = "single"

    seed: int = 0
    _seen: set = field(default_factory=set, init=False)

    @property
    def framing(self):
        return Framing(64, 64)

    def extract(self, chunk):
        return chunk.samples[0].reshape(chunk.steps, -1)

    def fit(self, examples):
        self._seen = {row.tobytes() for e in examples for block in e.features() for row in block}
        return self

    def score(self, features, inputs):
        for block in features:
            known = [row.tobytes() in self._seen for row in block]
            scores = np.where(known, 1, block.std(axis=1) / 1000 + self.seed / 10)
            yield ScoreBlock(scores, scores[:, None])

    def state(self):
        return {}

    def restore(self, state):
        pass


def record(path, seed, loud_uv, *, ictal):
    """Noise of a few µV, and from 100 to 130 s a square wave of `loud_uv`."""
    signal = np.random.default_rng(seed).normal(0, 5, SECONDS * 64)
    signal[SEIZURE[0] * 64 : SEIZURE[1] * 64] += loud_uv * np.resize([1, -1], 30 * 64)
    write_labelled(path, SECONDS, [SEIZURE] * ictal, electrodes=["F8"], rate_hz=64)
    write_edf(path, {"F8": signal}, 64)


@pytest.fixture
def hospitals(tmp_path):
    """Six people with two seizures that score 0.83, and six with an artefact that scores 0.43."""
    for number in range(6):
        for night in (1, 2):
            path = tmp_path / "all" / "ward" / f"person{number}" / f"{night}.edf"
            record(path, [number, night], 830, ictal=True)
        record(tmp_path / "all" / "clinic" / f"visitor{number}.edf", [number, 3], 430, ictal=False)
    return tmp_path / "all"


@pytest.fixture
def evaluate(cli, monkeypatch):
    monkeypatch.setattr(registry, "_detector_class", lambda name: Loudness)

    def run(folder, *options, split="sources"):
        return cli("evaluate", folder, "--detector", "loudness", "--split", split, *options)

    return run


@pytest.fixture
def report(evaluate):
    def run(*arguments, **options):
        status, out, messages = evaluate(*arguments, "--json", **options)
        assert status == 0, messages
        return json.loads(out)

    return run


def column(seeds, name):
    return [each[name] for each in seeds]


def test_a_third_of_each_source_is_neither_learnt_from_nor_scored_until_asked(report, hospitals):
    first = report(hospitals, "--leave-out", "clinic")
    aside = first["set_aside"]
    assert [name.split("/")[0] for name in aside] == ["clinic", "clinic", "ward", "ward"]
    assert not {*aside} & {name for t in first["trials"] for name in t["train"] + t["test"]}
    assert "set_aside" not in first["detectors"][0]

    final = report(hospitals, "--set-aside", "--leave-out", "clinic", "--folds", 2, "--seeds", 1)
    assert final["set_aside"] == final["trials"][-1]["test"] == aside
    assert len(final["trials"][-1]["train"]) == 8
    assert final["detectors"][0]["validation"] == {
        "method": "people set aside",
        "trainings": 1,
        "seizures": 4,
        "found": 4,
        "false_alarms_a_day": 0,
        "hours": round((4 * 150 + 2 * 200) / 3600, 2),
    }


def test_each_source_has_its_figures_for_each_seed_and_nobody_is_known(report, hospitals):
    (outcome,) = report(hospitals, "--leave-out", "clinic")["detectors"]
    own = outcome["by_person"]["own_threshold"]
    assert column(own["ward"], "found") == column(own["ward"], "seizures") == [8, 8]
    assert column(own["ward"], "background_flagged_s") == [0, 0]
    assert column(own["clinic"], "false_alarms") == [0, 4]  # 0.43, and 0.53 with the second seed
    assert column(own["clinic"], "false_alarms_a_day") == [0, 86400 / SECONDS]
    assert column(outcome["by_source"]["own_threshold"]["all"], "background_s") == [4 * SECONDS]


def test_a_fold_s_threshold_is_chosen_without_its_own_people(report, hospitals):
    aside = report(hospitals, "--leave-out", "clinic")["set_aside"]
    noisy = next(n for n in range(6) if f"clinic/visitor{n}" not in aside)
    record(hospitals / "clinic" / f"visitor{noisy}.edf", 9, 630, ictal=False)
    found = report(hospitals, "--seeds", 1, "--leave-out", "clinic", "--false-alarms", 0)
    folds = {t["name"]: t["test"] for t in found["trials"] if t["way"] == "by_person"}
    by_person = found["detectors"][0]["by_person"]
    assert {each["trial"]: each["threshold"] for each in by_person["thresholds"]} == {
        name: 0.45 if f"clinic/visitor{noisy}" in people else 0.65 for name, people in folds.items()
    }
    assert column(by_person["chosen_thresholds"]["all"], "false_alarms") == [1]


def test_a_source_is_left_out_with_all_that_its_people_have_elsewhere(report, hospitals):
    for number in range(3):
        for seed, source in enumerate(("clinic", "clips")):
            record(hospitals / source / f"PN0{number}.edf", [number, 7, seed], 830, ictal=True)
    found = report(hospitals, "--only-train", hospitals / "clips", "--leave-out", "clinic")
    assert all(name.startswith("ward/") for name in found["trials"][-1]["train"])
    assert list(found["detectors"][0]["by_person"]["own_threshold"]) == ["clinic", "ward", "all"]


def test_recordings_that_are_only_scored_teach_nothing(report, hospitals):
    found = report(hospitals, "--only-score", hospitals / "clinic", "--leave-out", "clinic")
    assert {name.split("/")[0] for t in found["trials"] for name in t["train"]} == {"ward"}


def test_a_person_s_seizure_free_files_stay_together(report, hospitals):
    for night in (1, 2):
        path = hospitals / "ward" / "calm" / f"{night}.edf"
        write_edf(path, eeg(30, electrodes=["F8"], rate_hz=64, seed=night), 64)
    found = report(hospitals / "ward", "--seizure-free", path.parent, split="people")
    people = {name for trial in found["trials"] for name in trial["test"]} | {*found["set_aside"]}
    assert people == {"calm", *(f"person{number}" for number in range(6))}


def test_tables_give_the_spread_and_the_errors_are_drawn(evaluate, hospitals, tmp_path):
    options = ["--leave-out", "clinic", "--out", tmp_path / "out", "--detector", "loudness:seed=1"]
    status, out, _ = evaluate(hospitals, *options)
    assert status == 0
    assert "2.0 (0-4)" in out
    assert "add --set-aside" in out
    assert sorted(path.name for path in (tmp_path / "out").glob("*.png")) == [
        "evaluation.png", "false-alarms-1.png", "false-alarms-2.png", "misses-1.png", "misses-2.png"
    ]  # fmt: skip
    detectors = json.loads((tmp_path / "out" / "evaluation.json").read_text())["detectors"]
    assert [(m["onset_s"], m["duration_s"]) for m in detectors[1]["false_alarms"]] == [
        (100, 30)
    ] * 4


def test_a_trial_with_no_seizure_to_learn_from_is_named(evaluate, hospitals):
    status, out, messages = evaluate(hospitals)
    assert status == 1
    assert "No model could be trained for ward" in messages
    assert "With the whole source left out" in out


@pytest.mark.parametrize(
    ("split", "options", "status", "words"),
    [
        ("patient", ["--seeds", 2], 2, "--seeds needs"),
        ("people", ["--leave-out", "ward"], 2, "--leave-out needs"),
        ("people", ["--base", "general"], 2, "no --base"),
        ("sources", ["--leave-out", "wart"], 1, "no source wart"),
        ("sources", ["--only-train", "nowhere"], 1, "is in nowhere"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(
    evaluate, hospitals, split, options, status, words
):
    found, _, messages = evaluate(hospitals, *options, split=split)
    assert found == status
    assert words in " ".join(messages.replace("│", " ").split())


def test_overlap_leaves_out_gaps_and_the_margins_of_seizures(tmp_path):
    stamps = [*range(100), *range(300, 400)]
    path = write_edf(tmp_path / "a.edf", eeg(200, electrodes=["F8"]), stamps=stamps)
    labelled = Labelled(open_recording(path), [Span(5, 40), Span(350, 360)])
    candidates = [Span(0, 15), Span(30, 55), Span(70, 76), Span(365, 369)]
    assert Overlap.of(labelled, candidates) == Overlap(2, 1, 1, 1, 45, 20, 120, 11)


def test_a_model_file_holds_only_its_own_detector_s_figures(evaluate, cli, hospitals, tmp_path):
    evaluate(hospitals, "--leave-out", "clinic", "--folds", 2, "--seeds", 1, "--out", tmp_path)
    assert sorted(path.stem for path in (tmp_path / "models").iterdir()) == [
        "fold-1-seed-0", "fold-2-seed-0", "without-clinic-seed-0"
    ]  # fmt: skip
    figures, out = tmp_path / "evaluation.json", tmp_path / "a.ictomodel"
    call = ("train", hospitals, "--detector", "loudness", "--out", out, "--validation", figures)
    assert cli(*call, "--set", "seed=5")[0] == 0
    assert (load_model(out).validation["seizures"], load_model(out).validation["found"]) == (8, 8)
    figures.write_text(figures.read_text().replace('"loudness"', '"other"'))
    assert "no figures for loudness" in cli(*call)[2]
    figures.write_text("[]")
    assert "not written by evaluate" in cli(*call)[2]


def test_the_settings_of_contrast_reach_the_general_model_that_is_tried():
    entrant = Entrant("it", "contrast", {"model": "forest", "updates": 500}, {"seed": 7})
    assert entrant.general().settings == {"model": "general", "updates": 500, "seed": 7}
