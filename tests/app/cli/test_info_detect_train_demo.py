"""The commands `info`, `detect`, `train` and `demo`."""

import csv
import io
import json
import subprocess
import sys

import pytest

from ictoscope.archive import task
from ictoscope.detectors.model import load_model
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.span import Span
from support.builders import ELECTRODES, eeg, sine, write_edf, write_labelled

FEW = ELECTRODES[1:4]
QUICK = ("--model", "band-lda")


@pytest.fixture(autouse=True)
def _in_a_folder_with_no_display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")


def quiet(path):
    return write_edf(path, eeg(8, electrodes=FEW))


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"))


def spans_of(path):
    rows = [(float(row["onset"]), float(row["duration"])) for row in rows_of(path)]
    return [Span(onset_s, onset_s + duration_s) for onset_s, duration_s in rows]


def test_info_gives_a_line_of_json_for_each_file_as_it_was_named(cli, tmp_path):
    signals = {"EEG Cz": sine(1, 100, 2, 4)}
    write_edf(tmp_path / "é.edf", signals, 4, stamps=[0, 5], notes=[(5.5, 0.25, "Aura")])
    status, out, err = cli("info", "--json", "missing.edf", "./é.edf")
    failed, read = map(json.loads, out.splitlines())
    assert (status, err) == (1, "Error: missing.edf was not found.\n")
    assert failed == {"file": "missing.edf", "error": "missing.edf was not found."}
    channel = {"label": "EEG Cz", "kind": "EEG", "rate_hz": 4, "unit": "µV"}
    channel |= {"electrodes": ["Cz", "Ref"], "intracranial": False, "known_from": "label"}
    channel |= {"not_analysed": "sampled below 8 Hz"}
    assert read == {
        "file": "./é.edf",
        "start": "2021-03-17T09:41:07.000000",
        "duration_s": 6,
        "gaps": [[1, 5]],
        "channels": [channel | {"first_uv": [0, 100, 0, -100, 0]}],
        "annotations": [{"onset_s": 5.5, "duration_s": 0.25, "text": "Aura"}],
        "warnings": [
            "The recording has 1 pause, 4 s in all.",
            "Not analysed: Cz (sampled below 8 Hz).",
        ],
    }


def test_info_names_no_patient_and_lets_no_text_steer_the_terminal(cli, tmp_path):
    notes = [(0, 0, "\x1b[2JAura")]
    write_edf(tmp_path / "a.edf", {"Cz": [0] * 99}, 1, notes=notes, stamps=range(0, 198, 2))
    status, out, err = cli("info", "a.edf")
    assert status == 0
    assert "[2JAura" in out
    assert "\x1b" not in out
    assert "Synthetic" not in out
    assert len(out.splitlines()) < 40
    assert err.startswith("Warning: a.edf: The recording has 98 pauses")


def test_a_console_that_lacks_a_letter_still_gets_its_lines(cli, tmp_path, monkeypatch):
    write_edf(tmp_path / "脳波.edf", {"Cz": [0]}, 1)
    console = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")  # or Windows would be given UTF-8
    assert cli("info", "脳波.edf")[0] == 0
    assert console.buffer.getvalue().startswith(b"??.edf")


@pytest.mark.parametrize(
    "call",
    [
        "info",
        "infos a.edf",
        "detect a.edf",
        "detect a.edf --out o --threshold 2",
        "train a.edf --detector magic --out m.ictomodel",
        "train a.edf --detector band-lda --out m.ictomodel --set relative",
        "train a.edf --detector band-lda --out a.edf",
    ],
)
def test_a_wrong_call_exits_with_2_and_writes_nothing(cli, tmp_path, call):
    path = quiet(tmp_path / "a.edf")
    before = path.read_bytes()
    assert cli(*call.split())[:2] == (2, "")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize("arguments", [(), ("a.edf",)])
def test_the_window_with_no_display_is_one_sentence(cli, arguments):
    status, _, err = cli(*arguments)
    assert status == 1
    assert err.startswith("Error: There is no display")


def test_info_imports_neither_qt_nor_the_slow_libraries(tmp_path):
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
    script += "from ictoscope_app.cli.main import main; main()"
    call = [sys.executable, "-c", script, "info", quiet(tmp_path / "a.edf")]
    loaded = subprocess.run(call, capture_output=True, text=True, check=True).stderr.split()
    assert "numpy" in loaded
    assert not {"PySide6", "mne", "sklearn", "scipy.signal", "matplotlib"} & set(loaded)


def test_detect_keeps_folders_and_bids_names_and_goes_on_past_a_bad_file(cli, tmp_path):
    quiet(tmp_path / "in/sub-01/eeg/sub-01_run-1_eeg.edf")
    quiet(tmp_path / "in/night 2.EDF")
    (tmp_path / "in/empty.edf").touch()
    status, out, err = cli("detect", "in", "in/../in/night 2.EDF", "--out", "out", *QUICK)
    assert (status, out.count("_events.tsv")) == (1, 2)
    assert [line for line in err.splitlines() if "Error" in line] == ["Error: empty.edf is empty."]
    for stem in ("sub-01/eeg/sub-01_run-1", "night 2"):
        assert rows_of(tmp_path / f"out/{stem}_events.tsv") == [
            {"onset": "0.00", "duration": "8.00", "eventType": "bckg", "confidence": "n/a"}
            | {"channels": "n/a", "dateTime": "2021-03-17 09:41:07", "recordingDuration": "8.00"}
        ]
        assert "band-lda" in (tmp_path / f"out/{stem}_events.json").read_text()


@pytest.mark.parametrize("failure", [MemoryError(), PermissionError(13, "Permission denied", "a")])
def test_a_failure_of_the_machine_on_one_file_does_not_stop_the_others(
    cli, tmp_path, monkeypatch, failure
):
    def open_recording(path, real=task.open_recording):
        if path.name == "a.edf":
            raise failure
        return real(path)

    monkeypatch.setattr(task, "open_recording", open_recording)
    paths = quiet(tmp_path / "a.edf"), quiet(tmp_path / "b.edf")
    assert cli("detect", *paths, "--out", "out", *QUICK)[0] == 1
    assert (tmp_path / "out/b_events.tsv").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["none"], "no recording in none"),
        (["n" * 300], "was not found"),
        (["a.edf", "--model", "magic"], "no model 'magic'"),
        (["a.edf", "a.bdf", *QUICK], "same events file"),
    ],
)
def test_detect_names_what_it_cannot_do(cli, tmp_path, arguments, cause):
    quiet(tmp_path / "a.edf"), quiet(tmp_path / "a.bdf"), (tmp_path / "none").mkdir()
    status, _, err = cli("detect", *arguments, "--out", "out")
    assert status == 1
    assert cause in err


@pytest.mark.parametrize("name", ["a_events.tsv", "a_events.json"])
@pytest.mark.parametrize("edited", [False, True])
def test_detect_overwrites_only_what_it_wrote(cli, tmp_path, name, edited):
    call = ("detect", quiet(tmp_path / "a.edf"), "--out", ".", *QUICK)
    if edited:
        assert [cli(*call)[0], cli(*call)[0]] == [0, 0]
    (tmp_path / name).write_text("{}")
    status, _, err = cli(*call)
    assert (status, (tmp_path / name).read_text()) == (1, "{}")
    assert "so it is kept" in err


def test_progress_shows_on_a_terminal_and_not_in_a_log(cli, tmp_path, monkeypatch):
    call = ("detect", quiet(tmp_path / "[red]a.edf"), "--out", "out", *QUICK)
    assert "%" not in cli(*call)[2].replace(load_model("band-lda").caution, "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _, out, err = cli(*call)
    assert "[red]a.edf" in err
    assert "100%" in err
    assert "\x1b" not in out


def test_a_trained_model_finds_a_seizure_in_another_recording(cli, tmp_path):
    write_labelled(tmp_path / "in/sub-01_eeg.edf", 60, [(20, 40)], electrodes=FEW)
    quiet(tmp_path / "in/unlabelled.edf")
    status, _, err = cli("train", "in", "--detector", "band-lda", "--out", "m/own.ictomodel")
    assert status == 0
    assert "unlabelled.edf is left out" in err
    facts = load_model(tmp_path / "m/own.ictomodel").trained_on
    assert (facts.recordings, facts.seizures, facts.seizure_s) == (1, 1, 20)

    write_edf(tmp_path / "new.edf", eeg(40, [(10, 25)], electrodes=FEW, seed=1))
    assert cli("detect", "new.edf", "--out", ".", "--model", "m/own.ictomodel")[0] == 0
    (found,) = spans_of(tmp_path / "new_events.tsv")
    assert (found.start_s, found.end_s) == pytest.approx((10, 25), abs=2.5)


def test_train_never_learns_from_what_a_detector_wrote(cli, tmp_path):
    write_edf(tmp_path / "a.edf", eeg(60, [(20, 40)], electrodes=FEW))
    cli("detect", "a.edf", "--out", ".", "--threshold", "0.01", *QUICK)
    assert rows_of(tmp_path / "a_events.tsv")[0]["eventType"] == "sz"
    status, _, err = cli("train", "a.edf", "--detector", "band-lda", "--out", "own.ictomodel")
    assert status == 1
    assert "no labelled recording" in err
    assert not (tmp_path / "own.ictomodel").exists()


def test_with_no_display_the_demo_is_written_with_its_seizures_found(cli, tmp_path):
    status, out, _ = cli("demo")
    assert status == 0
    assert "synthetic" in out
    found = spans_of(tmp_path / "ictoscope-demo/synthetic_demo_events.tsv")
    assert all(any(span.overlaps(seizure) for span in found) for seizure in DEMO_SEIZURES)


def test_the_demo_never_replaces_a_real_recording(cli, tmp_path):
    path = write_edf(tmp_path / "synthetic_demo.edf", {"Cz": [0]}, 1, patient="X F X Doe")
    before = path.read_bytes()
    assert (cli("demo", "--out", ".")[0], path.read_bytes()) == (1, before)
