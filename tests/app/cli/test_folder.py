import json

import pytest

from ictoscope.exchange.label_sources import find_labels
from ictoscope.exchange.team.label_set import write_label_set
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.workspace import Change, Workspace
from ictoscope.span import Span
from support.builders import eeg, write_edf, write_labelled

FEW = {"electrodes": ["C3", "C4"], "rate_hz": 64}


@pytest.fixture
def study(tmp_path):
    for seed, name in enumerate(["agreed", "begun", "calm", "disputed", "misnamed"]):
        write_edf(tmp_path / "study" / f"{name}.edf", eeg(30, seed=seed, **FEW), 64)
    read(tmp_path / "study/agreed.edf", "AB", Annotation(5, 10), Annotation(20, kind="spindle"))
    read(tmp_path / "study/agreed.edf", "CD", Annotation(6, 10))
    read(tmp_path / "study/begun.edf", "AB", Annotation(1, 5, status=Status.REJECTED), until_s=15)
    read(tmp_path / "study/calm.edf", "AB")
    read(tmp_path / "study/disputed.edf", "AB", Annotation(5, 10))
    read(tmp_path / "study/disputed.edf", "CD")
    read(tmp_path / "study/misnamed.edf", "AB", Annotation(5, 10, "focal seizure"))
    return tmp_path / "study"


def read(path, rater, *marks, until_s=30):
    with Workspace() as workspace:
        key = workspace.register(open_recording(path))
        own = (
            Annotation(m.start_s, m.duration_s, m.kind, rater=rater, status=m.status) for m in marks
        )
        workspace.apply(key, [Change(None, mark) for mark in own], rater)
        workspace.note_reading(key, rater, [Span(0, until_s)], 0)
        workspace.finish(key, rater, finished=until_s == 30)


def test_progress_and_agreement_follow_a_renamed_file_and_go_past_a_broken_one(cli, study):
    (study / "disputed.edf").rename(study / "moved.edf")
    (study / "calm.edf").write_bytes(b"no EEG")
    status, output, messages = cli("folder", "progress", study, "--json")
    assert (status, "calm.edf" in messages) == (1, True)
    found = {each["file"]: each for each in json.loads(output)}
    assert found["begun.edf"]["raters"] == {"AB": {"finished": False, "seen": 0.5, "seizures": 0}}
    assert [name for name, each in found.items() if each["unsettled"]] == ["moved.edf"]
    assert "3 of 4" in cli("folder", "progress", study)[1]
    (study / "agreed (copy).edf").write_bytes((study / "agreed.edf").read_bytes())
    lines = [" ".join(line.split()) for line in cli("folder", "agreement", study)[1].splitlines()]
    # Of 60 s, AB marks 20 and CD 10, 9 of them together: 1 - 12 / ((20 * 50 + 10 * 40) / 60).
    assert lines[1] == "AB and CD 0.49 0.67 1 of 2 1.0 s (most 1.0) 1 min"
    assert lines[-1] == "moved.edf 00:00:05 not marked by every rater (AB)"


def test_export_holds_only_what_is_finished_and_settled_and_says_why(cli, study, tmp_path):
    out = tmp_path / "set"
    status, output, messages = cli("folder", "export", study, "--out", out)
    assert (status, output) == (0, f"{out}: 2 recordings with 1 seizure; 1 seizure-free\n")
    assert messages.splitlines() == [
        "Warning: Left out, since nobody has finished it: begun.edf.",
        "Warning: Left out, since a disagreement is not settled: disputed.edf.",
        "Warning: Left out, since a mark is named like a seizure and is not counted as one:"
        " misnamed.edf.",
        "Warning: Finished by fewer than 2 raters: calm.edf.",
    ]
    seizures = {path.stem: find_labels(open_recording(path)).seizures for path in out.glob("*.edf")}
    assert seizures == {"agreed": [Span(5, 16)], "calm": []}
    assert "spindle" in (out / "agreed_marks.csv").read_text()
    for refused, why in ((out, "is not empty"), (study / "set", "outside")):
        assert why in cli("folder", "export", study, "--out", refused)[2]
    cli("folder", "export", study, "--out", tmp_path / "labels", "--labels-only")
    assert {path.suffix for path in (tmp_path / "labels").iterdir()} == {".tsv", ".csv"}


def test_export_that_is_stopped_leaves_no_half_set(study, tmp_path):
    def stop(share):
        if share > 0.5:
            raise KeyboardInterrupt

    with Workspace() as workspace, pytest.raises(KeyboardInterrupt):
        write_label_set(workspace, study, sorted(study.iterdir()), tmp_path / "set", progress=stop)
    assert not (tmp_path / "set").exists()


def test_training_takes_a_finished_recording_and_says_what_it_assumes_of_the_others(study):
    warnings = []
    with Workspace() as workspace:
        found = {
            path.stem: find_labels(open_recording(path), workspace, warnings.append)
            for path in sorted(study.iterdir())
        }
    assert (found["calm"].seizures, found["misnamed"].unknown) == ([], [Span(5, 15)])
    assert [warning.partition(";")[0] for warning in warnings] == [
        "begun.edf: nobody has finished reading it",
        "disputed.edf: 1 disagreement not settled",
        "misnamed.edf: 1 mark named like a seizure, and not counted as one",
    ]


def test_imported_list_speaks_for_all_of_a_recording_even_once_its_rater_opens_it(cli, tmp_path):
    path = write_labelled(tmp_path / "a.edf", 30, [(20, 25)], **FEW)
    cli("annotations", "import", path, tmp_path / "a_events.tsv", "--rater", "AB")
    read(path, "AB", until_s=1)
    read(path, "CD", Annotation(5, 5))
    (found,) = json.loads(cli("folder", "agreement", tmp_path, "--json")[1])["pooled"]
    assert (found["seconds"], found["only_first"], found["only_second"]) == (30, 1, 1)


def test_merge_names_the_option_that_tells_two_raters_apart(cli, study, tmp_path, monkeypatch):
    shared = tmp_path / "ab.ictomarks"
    assert cli("folder", "share", study, "--out", shared, "--rater", "AB")[1].endswith("by AB\n")
    monkeypatch.setenv("ICTOSCOPE_HOME", str(tmp_path / "elsewhere"))
    read(study / "calm.edf", "AB")
    status, _, messages = cli("folder", "merge", study, shared)
    assert (status, '--name "AB=AB 2"' in messages) == (1, True)
    assert cli("folder", "merge", study, shared, "--name", "AB=EF")[:2] == (
        0, "ab.ictomarks: 5 marks added and 5 finishes noted, in 5 recordings\n"
    )  # fmt: skip
