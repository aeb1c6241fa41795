"""What MNE's reader of BrainVision would guess, drop or misread."""

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.formats import SAMPLES, SIGNALS, START, make_raw, said, write_brainvision


@pytest.fixture
def made(tmp_path):
    return lambda **options: write_brainvision(tmp_path / "a.vhdr", SIGNALS, **options)


def edit(path, old, new, encoding="utf-8"):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding=encoding)
    return path


def test_a_file_that_pybv_wrote_is_read(tmp_path):
    make_raw(SIGNALS, notes=[(2.5, "Aura")]).export(tmp_path / "a.vhdr", verbose="error")
    recording = open_recording(tmp_path / "a.vhdr")
    assert (recording.start, recording.warnings) == (START, ())
    assert [(note.onset_s, note.text) for note in recording.annotations] == [(2.5, "Comment/Aura")]
    np.testing.assert_allclose(recording.read(1, 0, 6), SAMPLES[1], atol=1e-3)


def test_a_clock_time_after_a_pause_lands_on_the_samples_of_that_time(made, cli, tmp_path):
    file, table, out = made(pause=(2, 30)), tmp_path / "in.csv", tmp_path / "out.tsv"
    table.write_text("start,duration,kind\n09:41:40,2,seizure\n")
    assert cli("annotations", "import", file, table, "--times", "clock")[0] == 0
    cli("annotations", "export", file, "--out", out)
    assert out.read_text().splitlines()[1].startswith("33.00\t2.00\tsz")
    np.testing.assert_allclose(
        open_recording(file).read(0, 33, 35), SAMPLES[0, 600:1000], atol=0.06
    )


def test_a_restart_with_no_stamp_is_a_join_of_unknown_length(made):
    rows = ["New Segment,,1,1,0,20210317094107000000", "New Segment,,801,1,0"]
    recording = open_recording(made(rows=rows))
    assert recording.segments == (Span(0, 4), Span(4, 6))
    assert "paused or joined 00:00:04" in said(recording)


def test_the_stamp_of_a_restart_is_not_taken_for_the_start(made):
    rows = ["New Segment,,1,1,0,00000000000000000000", "New Segment,,801,1,0,20210317094111000000"]
    recording = open_recording(made(rows=rows))
    assert recording.start == START
    assert "counted back" in said(recording)


@pytest.mark.parametrize(
    ("unit", "step"), [("μV", 0.1), ("uv", 0.1), ("", 0.1), ("mV", 1e-4), ("MV", 1e-4), ("nV", 100)]
)
def test_every_spelling_of_a_voltage_gives_microvolts(made, unit, step):
    recording = open_recording(made(unit=unit, step=step))
    assert (recording.channels[0].kind, recording.channels[0].unit) == (Kind.EEG, "µV")
    np.testing.assert_allclose(recording.read(0, 0, 6), SAMPLES[0], atol=0.06)


def test_an_electrode_with_no_position_is_still_eeg(made):
    file = edit(made(), "[Binary", "[Coordinates]\nCh1=1,-90,-72\nCh2=0,0,0\nCh3=1,0,0\n[Binary")
    recording = open_recording(file)
    assert (recording.channels[1].kind, recording.warnings) == (Kind.EEG, ())
    np.testing.assert_allclose(recording.read(1, 0, 6), SAMPLES[1], atol=0.06)


def test_markers_in_a_windows_code_page_or_past_the_end_are_kept(made):
    file = made(notes=[(1, r"Augen geöffnet\1 wach"), (9, "Late")])
    edit(file.with_suffix(".vmrk"), "Mk3", "Mk9=Comment,No time,,0,0\nMk3", "cp1252")
    recording = open_recording(file)
    assert [note.text for note in recording.annotations] == [
        "Comment/Augen geöffnet, wach",
        "Comment/Late",
    ]
    assert "1 marker with no readable time" in said(recording)
    assert "Western European" in said(recording)


def test_renamed_files_open_with_a_warning(made):
    for each in list(made().parent.iterdir()):
        each.rename(each.with_stem("b"))
    recording = open_recording(each.with_name("b.vhdr"))
    assert recording.start == START
    assert "b.eeg was read in its place" in said(recording)
    made()
    assert "names a.eeg, which was read, and not b.eeg" in said(open_recording(recording.path))


def test_a_missing_companion_is_named(made):
    (file := made()).with_suffix(".vmrk").unlink()
    assert "annotations and any pauses are not known" in said(open_recording(file))
    file.with_suffix(".eeg").unlink()
    with pytest.raises(RecordingError, match=r"^a\.vhdr .* a\.eeg"):
        open_recording(file)


@pytest.mark.parametrize(
    ("line", "reason"),
    [("UseBigEndianOrder=YES", "big-endian"), ("DataType=FREQUENCYDOMAIN", "spectra"),
     ("DataOffset=512", "more than samples")],
)  # fmt: skip
def test_a_layout_that_mne_would_misread_is_refused(made, line, reason):
    with pytest.raises(RecordingError, match=reason):
        open_recording(made(more=line))


def test_a_wrong_count_warns_or_where_it_would_mix_channels_refuses(made):
    assert "counts 2,000 samples, but the file has 1,200" in said(
        open_recording(made(more="DataPoints=2000"))
    )
    with pytest.raises(RecordingError, match="mixed up"):
        open_recording(edit(made(more="DataPoints=2000"), "MULTIPLEXED", "VECTORIZED"))


def test_epochs_are_called_so(made):
    assert "epochs" in said(open_recording(made(more="SegmentationType=MARKERBASED")))


def test_a_comment_that_only_looks_like_the_amplifiers_table_does_no_harm(made):
    file = made()
    comment = "[Comment]\nChannels\n#     Name      Phys. Chn.\n1     Other\n[Comment]\n"
    file.write_text(file.read_text(encoding="utf-8") + comment, encoding="utf-8")
    assert open_recording(file).duration_s == 6
