"""Which files of a folder are recordings, and what is said of those that cannot be read."""

import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.folders import list_folder, neighbour, recordings_in
from ictoscope.recording.formats.opening import open_recording
from support.builders import eeg, write_edf
from support.formats import SIGNALS
from support.windows_rules import make_link


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b"\xd0 stub")


def test_a_folder_gives_its_recordings_but_not_hidden_or_deleted_ones(tmp_path):
    folder = tmp_path / ".study"
    touch(folder, "a.EDF", "b/c.bdf", "._a.edf", ".git/annex/d.edf", "e.edf/notes.txt")
    touch(folder, "$RECYCLE.BIN/S-1-5-21/$R4F2.edf", "b/#recycle/f.edf", "~snapshot/daily/a.EDF")
    assert recordings_in(folder) == [folder / "a.EDF", folder / "b/c.bdf"]


def test_the_next_recording_is_the_next_by_number(tmp_path):
    for number in (2, 9, 10):
        (tmp_path / f"run{number}.edf").touch()
    assert neighbour(tmp_path / "run9.edf", 1).name == "run10.edf"
    with pytest.raises(RecordingError, match="the first recording"):
        neighbour(tmp_path / "run2.edf", -1)


@pytest.mark.parametrize(
    ("name", "maker"),
    [("a.TRC", "Micromed"), ("a.erd", "Natus"), ("a.stc", "Natus"), ("a.e", "Nicolet"),
     ("a.sdy", "Compumedics"), ("a.rda", "Compumedics"), ("a.cdt", "Curry"), ("a.cnt", "CNT")],
)  # fmt: skip
def test_a_format_that_cannot_be_read_is_named_with_the_remedy(tmp_path, name, maker):
    touch(tmp_path, name)
    with pytest.raises(RecordingError, match=rf"^{name} is in the .*{maker}.* as EDF\+"):
        open_recording(tmp_path / name)


def test_an_eeg_file_of_another_recorder_is_not_taken_for_nihon_kohden(tmp_path):
    touch(tmp_path, "a.eeg")
    with pytest.raises(RecordingError, match=r"neither Nihon Kohden nor BrainVision.*EDF\+"):
        open_recording(tmp_path / "a.eeg")
    touch(tmp_path, "a.erd")
    with pytest.raises(RecordingError, match="is in the Natus"):
        open_recording(tmp_path / "a.eeg")


@pytest.mark.parametrize("name", ["a.edf.gz", "a.fif.gz", "a.ZIP"])
def test_a_compressed_file_is_called_so(tmp_path, name):
    touch(tmp_path, name)
    with pytest.raises(RecordingError, match="is compressed; unpack it"):
        open_recording(tmp_path / name)


def test_content_counts_for_more_than_a_suffix(tmp_path):
    (tmp_path / "a.edf").write_bytes(b"* MICROMED  Brain-Quick file *")
    with pytest.raises(RecordingError, match="Micromed"):
        open_recording(tmp_path / "a.edf")
    assert open_recording(write_edf(tmp_path / "a.trc", SIGNALS, 200)).duration_s == 6


def test_each_study_that_is_passed_over_counts_once(tmp_path):
    touch(tmp_path, "a.edf", "b.TRC", "c/c.eeg", "c/c.erd", "c/c_001.erd", "c/c.stc", "c/c.etc")
    touch(tmp_path, "d.cdt", "d.cdt.dpa", "e.mff/signal1.bin", "f.edf.gz", "notes.txt", "iris.data")
    listing = list_folder(tmp_path)
    assert listing.recordings == [tmp_path / "a.edf"]
    assert list(listing.unsupported.values()) == [
        "Micromed", "Natus (XLTEK)", "Curry", "EGI", "compressed",
    ]  # fmt: skip


def test_a_linked_folder_is_not_passed_over_in_silence(tmp_path):
    touch(tmp_path, "elsewhere/a.edf", "ward/b.edf")
    make_link(tmp_path / "ward" / "link", tmp_path / "elsewhere")
    (warning,) = list_folder(tmp_path / "ward").warnings
    assert warning.endswith("link.")


def test_the_layout_that_persyst_leaves_beside_an_edf_is_no_second_recording(tmp_path):
    touch(tmp_path, "a.edf", "a.lay")
    assert recordings_in(tmp_path) == [tmp_path / "a.edf"]


def test_a_folder_run_counts_what_it_passed_over(cli, tmp_path):
    write_edf(tmp_path / "ward" / "monday.edf", eeg(20))
    touch(tmp_path, "ward/tuesday.TRC")
    status, out, told = cli("detect", tmp_path / "ward", "--out", tmp_path / "out")
    assert status == 0
    assert "Passed over 1 recording that Ictoscope cannot read (1 Micromed): tuesday.TRC" in told
    assert out.splitlines()[-1].split() == ["passed", "over", "1"]
