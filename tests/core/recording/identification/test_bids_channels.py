"""BIDS: `_channels.tsv`, `_ieeg` names, and the name of the events file."""

from pathlib import Path

import pytest

import ictoscope
from ictoscope.exchange.szcore import events_path
from ictoscope.recording.electrodes import Kind
from support.builders import ELECTRODES, eeg, write_edf

STEM = "sub-01/ses-a/eeg/sub-01_ses-a_task-sz_run-1"


def table(path, *rows, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = ("\t".join(row.split()) for row in ("name type status", *rows))
    path.write_text("\r\n".join(lines), encoding=encoding)


@pytest.fixture
def scalp(tmp_path):
    return write_edf(tmp_path / f"{STEM}_eeg.edf", eeg(20, electrodes=[*ELECTRODES, "X1", "X2"]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_type_and_status_are_read(tmp_path, scalp, encoding):
    rows = "X1 SEEG good", "x2 ecg n/a", "F7 EEG bad"
    table(tmp_path / f"{STEM}_channels.tsv", *rows, encoding=encoding)
    channels = {channel.label: channel for channel in ictoscope.open_recording(scalp).channels}
    assert (channels["X1"].contact, channels["X2"].kind) == (True, Kind.ECG)
    found = ictoscope.detect(scalp)
    assert "X1" in found.scores.track_names
    assert not [name for name in found.scores.track_names if "F7" in name]
    assert found.warnings == ("Not analysed: F7 (marked bad in the BIDS channels file).",)


def test_the_nearest_table_that_applies_is_inherited(tmp_path, scalp):
    def kind():
        return ictoscope.open_recording(scalp).channels[-1].kind

    table(tmp_path / "task-other_channels.tsv", "X2 EOG good")
    table(scalp.with_name("sub-01_ses-a_task-sz_run-2_channels.tsv"), "X2 EOG good")
    assert kind() is Kind.OTHER
    table(tmp_path / "task-sz_channels.tsv", "X2 EMG good")
    assert kind() is Kind.EMG
    table(scalp.with_name("sub-01_ses-a_channels.tsv"), "X2 ECG good")
    assert kind() is Kind.ECG
    table(tmp_path / f"{STEM}_channels.tsv", "X2 EEG good")
    assert kind() is Kind.EEG


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "cannot be read"),
        (b"\0\xff\1", "cannot be read"),
        (b"name\ttype\nQ9\tEEG\n\nF7", "lists Q9, which the recording lacks"),
        (b"name\ttype\nF7\tBRAIN", "types that are not known (BRAIN)"),
    ],
)
def test_an_odd_table_is_mentioned_and_costs_no_channel(tmp_path, scalp, content, words):
    (tmp_path / f"{STEM}_channels.tsv").write_bytes(content)
    recording = ictoscope.open_recording(scalp)
    assert words in " ".join(recording.warnings)
    assert sum(channel.kind is Kind.EEG for channel in recording.channels) == len(ELECTRODES)


def test_an_ieeg_name_settles_a_doubtful_run_and_finds_its_events(tmp_path):
    signals = eeg(120, [(35, 60)], electrodes=["F1", "F2", "F3", "Cz"])
    path = write_edf(tmp_path / "sub-01_task-sz_ieeg.edf", signals)
    (tmp_path / "sub-01_task-sz_events.tsv").write_text(
        "onset\tduration\ttrial_type\n35\t25\tseizure"
    )
    assert [c.contact for c in ictoscope.open_recording(path).channels] == [True] * 3 + [False]
    model = ictoscope.train([path], "contrast")
    assert model.trained_on.seizures == 1
    assert [round(event.onset_s / 5) for event in ictoscope.detect(path, model).events] == [7]


@pytest.mark.parametrize(
    "name", ["x_eeg.edf", "x_ieeg.vhdr", "x_split-01_ieeg.fif", "x_eeg.fif.gz", "x.fif.gz", "x.edf"]
)
def test_the_events_file_drops_what_bids_drops(name):
    assert events_path(Path("in") / name, Path("out")) == Path("out/x_events.tsv")


def test_an_events_file_under_the_earlier_name_stays_in_use(tmp_path):
    recording, earlier = tmp_path / "x_ieeg.edf", tmp_path / "x_ieeg_events.tsv"
    earlier.touch()
    (tmp_path / "x_events.tsv").touch()
    assert events_path(recording) == earlier
    earlier.with_suffix(".json").write_text('{"IctoscopeDetector": {}}')
    assert events_path(recording, tmp_path) == earlier
    assert events_path(recording) == tmp_path / "x_events.tsv"
