import json
import shutil
from dataclasses import dataclass, field
from itertools import product
from pathlib import PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import numpy as np
import pytest

from ictoscope.analysis.training import Labelled
from ictoscope.detectors import registry
from ictoscope.detectors.model import Model
from ictoscope.evaluation import validation
from ictoscope.evaluation.splits import inseparable
from ictoscope.plugin import Detector, Framing, ScoreBlock
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.workspace import Workspace
from support.builders import eeg, write_edf, write_labelled

SMALL = {"electrodes": ["C3", "C4"], "rate_hz": 64}


@dataclass(kw_only=True, eq=False)
class Memory(Detector):
    """Learns every second by heart, and raises an alarm only on what it or its base has seen."""

    name = "memory"
    summary = "A leak detector"
    track_kind = "single"
    default_base = "memory"

    general: bool = False
    _seen: set = field(default_factory=set, init=False)

    @property
    def framing(self):
        return Framing(64, 64)

    @property
    def wants_base(self):
        return not self.general

    def start_from(self, base):
        self._seen = set(base._seen)

    def extract(self, chunk):
        return chunk.samples[0].reshape(chunk.steps, -1)

    def fit(self, examples):
        self._seen |= {row.tobytes() for e in examples for block in e.features() for row in block}
        return self

    def score(self, features, inputs):
        for block in features:
            known = np.array([row.tobytes() in self._seen for row in block], float)
            yield ScoreBlock(known, known[:, None])

    def state(self):
        return {}

    def restore(self, state):
        pass


@pytest.fixture
def shipped(monkeypatch):
    """The shipped base of `memory`."""
    real, model = registry._detector_class, Model(Memory(general=True), "memory")
    monkeypatch.setattr(registry, "_detector_class", lambda n: Memory if n == "memory" else real(n))
    monkeypatch.setattr(validation, "load_model", lambda name: model)
    return model.detector


@pytest.fixture
def evaluate(cli):
    def run(folder, *options, detector="band-lda"):
        status, out, messages = cli("evaluate", folder, "--detector", detector, "--json", *options)
        assert status == 0, messages
        return json.loads(out)

    return run


@pytest.fixture
def bids(tmp_path):
    for seed, (subject, run) in enumerate(product("123", (1, 2, 10))):
        name = f"sub-{subject}/ses-1/eeg/sub-{subject}_ses-1_run-{run}_eeg.edf"
        write_labelled(tmp_path / "bids" / name, 200, [(50, 70)], seed=seed, **SMALL)
    return tmp_path / "bids"


def record(path, seed, seizures=((20, 40),), **head):
    write_labelled(path, 200, seizures, seed=seed, **SMALL)
    return write_edf(path, eeg(200, seizures, seed=seed, **SMALL), 64, **head)


def remember(detector, folder):
    for path in folder.rglob("*.edf"):
        detector._seen |= {
            row.tobytes() for row in open_recording(path).read(0, 0, 200).reshape(-1, 64)
        }


@pytest.mark.parametrize(("split", "seizures"), [("patient", 9), ("time", 6)])
def test_no_second_of_a_test_recording_was_trained_on(evaluate, bids, shipped, split, seizures):
    remember(shipped, bids)  # so the shipped base must not be used either
    first = next(bids.rglob("sub-1*.edf"))
    for source in first.parent.glob(first.name.replace("eeg.edf", "*")):  # a misfiled copy
        shutil.copy(source, bids / "sub-3" / source.name.replace("sub-1", "sub-3"))
    (outcome,) = evaluate(bids, "--split", split, detector="memory")["detectors"]
    assert outcome["pooled"]["event"]["reference"] == seizures
    assert outcome["pooled"]["sample"]["found"] == outcome["pooled"]["sample"]["false_alarms"] == 0
    assert not outcome["possibly_leaky"]


def test_base_that_was_not_trained_in_the_folds_is_labelled(evaluate, bids, shipped):
    remember(shipped, bids)
    for folder, options in ((bids, ["--base", "memory"]), (bids / "sub-1", [])):
        (outcome,) = evaluate(folder, *options, detector="memory")["detectors"]
        assert outcome["pooled"]["sample"]["sensitivity"] == 1
        assert outcome["possibly_leaky"]


def test_one_person_under_two_names_is_one_patient(evaluate, tmp_path):
    names = ["chb01/chb01_01", "chb21/chb21_01", "a/x", "b/y", "c/x", "d/y", "e/z"]
    headers = {"a/x": "MRN-77 F X X", "b/y": "MRN-77 F X X"}
    paths = {
        name: record(tmp_path / f"{name}.edf", seed, patient=headers.get(name, "X X X X"))
        for seed, name in enumerate(names)
    }
    with Workspace() as workspace:
        patient = workspace.patients.add("Anna")
        for name in ("c/x", "d/y"):
            workspace.patients.assign(workspace.register(open_recording(paths[name])), patient.id)
    report = evaluate(tmp_path)
    assert {fold["patient"]: fold["test"] for fold in report["folds"]} == {
        "a": ["a/x.edf", "b/y.edf"],
        "c": ["c/x.edf", "d/y.edf"],
        "chb01": ["chb01/chb01_01.edf", "chb21/chb21_01.edf"],
        "e": ["e/z.edf"],
    }
    for fold in report["folds"]:
        assert sorted(fold["train"] + fold["test"]) == sorted(f"{name}.edf" for name in names)


def test_nights_of_one_patient_are_not_taken_for_patients(evaluate, tmp_path):
    for night in (1, 2):
        record(tmp_path / "anna" / f"night{night}" / "a.edf", night)
    report = evaluate(tmp_path / "anna")
    assert (report["split"], list(report["detectors"][0]["patients"])) == ("time", ["anna"])


@pytest.mark.parametrize("pattern", ["x", r"\d*", "(x)?"])
def test_a_pattern_that_finds_no_patient_does_not_make_one_of_each_file(cli, tmp_path, pattern):
    record(tmp_path / "a.edf", 0)
    call = ("evaluate", tmp_path, "--detector", "band-lda", "--patient-pattern", pattern)
    status, _, messages = cli(*call)
    assert (status, "matches nothing in a.edf" in messages) == (1, True)


@pytest.mark.parametrize("detector", ["band-lda:relative", "contrast:base.seed"])
def test_a_setting_without_a_value_is_blamed_on_its_own_option(cli, tmp_path, detector):
    status, _, messages = cli("evaluate", tmp_path, "--detector", detector)
    assert (status, "--detector: A setting is written NAME=VALUE" in messages) == (2, True)


def sides(report):
    return [
        ["".join(name[0] for name in f[side]) for side in ("train", "test")]
        for f in report["folds"]
    ]


def test_going_forward_follows_the_clock_and_not_the_names(evaluate, tmp_path):
    for seed, (name, hour, seizures) in enumerate(
        [("e", 1, []), ("d", 2, [(20, 40)]), ("c", 3, []), ("b", 4, [(20, 40)]), ("a", 5, [])]
    ):
        record(tmp_path / f"{name}.edf", seed, seizures, time=f"{hour:02}.00.00")
    assert sides(evaluate(tmp_path)) == [["ed", "cb"], ["edcb", "a"]]


@pytest.mark.parametrize(
    ("first", "second", "time"),
    [((180, 200), (0, 20), "01.03.22"), ((20, 40), (150, 170), "01.03.00")],
    ids=["a seizure that runs on into the next file", "files that overlap in time"],
)
def test_going_forward_never_splits(evaluate, tmp_path, first, second, time):
    record(tmp_path / "a.edf", 0, [first], time="01.00.00")
    record(tmp_path / "b.edf", 1, [second], time=time)
    record(tmp_path / "c.edf", 2, time="05.00.00")
    assert sides(evaluate(tmp_path)) == [["ab", "c"]]


@pytest.mark.parametrize(
    "options", [(), ("--start", "10", "--anonymize")], ids=["with the same start", "anonymised"]
)
def test_clip_is_not_trained_on_when_its_source_is_scored(cli, evaluate, tmp_path, options):
    record(tmp_path / "a.edf", 0, time="01.00.00")
    source, clip = record(tmp_path / "c.edf", 1, time="05.00.00"), tmp_path / "b.edf"
    assert cli("export", source, "--out", clip, "--end", "100", *options)[0] == 0
    (tmp_path / "b_events.tsv").write_text("onset\tduration\teventType\n20\t10\tsz\n")
    assert sides(evaluate(tmp_path, "--split", "time")) == [["a", "c"]]


def test_files_without_true_times_go_in_the_order_of_their_numbers(evaluate, bids):
    folds = evaluate(bids / "sub-2")["folds"]
    assert [fold["test"][0].split("_")[2] for fold in folds] == ["run-2", "run-10"]


@pytest.mark.parametrize("kind", [PurePosixPath, PureWindowsPath])
def test_names_order_the_files_alike_on_every_system(kind):
    paths = [kind("day/b.edf"), kind("day2/a.edf")]
    own = [Labelled(SimpleNamespace(path=path, start=None), []) for path in reversed(paths)]
    assert [each.recording.path for (each,) in inseparable(own)] == paths


def test_detectors_are_compared_in_tables_json_and_a_plot(cli, bids, tmp_path):
    detectors = "--detector", "band-lda", "--detector", "band-lda:relative=true"
    status, out, _ = cli("evaluate", bids, *detectors, "--out", tmp_path / "out")
    assert status == 0
    rows = [line.split()[:5] for line in out.splitlines() if line.startswith("sub-2")]
    assert rows == [["sub-2", "0.17", "3", "3", "0"]] * 2
    report = json.loads((tmp_path / "out" / "evaluation.json").read_text())
    assert [each["settings"]["relative"] for each in report["detectors"]] == [False, True]
    assert (tmp_path / "out" / "evaluation.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("seizures", "split", "cause"),
    [([], "time", "has a seizure"), ([(20, 40)], "time", "a recording after"),
     ([(20, 40)], "patient", "two or more patients")],
)  # fmt: skip
def test_too_little_data_is_named(cli, tmp_path, seizures, split, cause):
    record(tmp_path / "a.edf", 0, seizures)
    status, _, messages = cli("evaluate", tmp_path, "--detector", "band-lda", "--split", split)
    assert status == 1
    assert cause in messages
