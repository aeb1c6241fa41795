import errno
import os
import tracemalloc
from datetime import datetime, timedelta

import edfio
import mne
import numpy as np
import pytest

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.clips import Sharing, range_of
from ictoscope.recording.base import Marker
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.edf.writer import native_suffix, write_clip
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.span import Span
from support.builders import eeg, sine, write_edf
from support.memory_recording import MemoryRecording
from support.report_builders import PATIENT, seizure
from support.strict_reader import pyedflib
from support.windows_rules import make_link

START = datetime(2021, 3, 17, 9, 41, 7)


def source(tmp_path, seconds=60, **options):
    signals = eeg(seconds, electrodes=["Fp1", "F7", "T7"])
    return open_recording(write_edf(tmp_path / "source.edf", signals, **options))


def paused(tmp_path, **options):
    """20 s, a pause of 100 s, and 40 s."""
    return source(tmp_path, stamps=[*range(20), *range(120, 160)], **options)


def assert_same(clip, original, start_s):
    assert clip.start == original.clock_at(start_s)
    assert [(c.label, c.rate_hz, c.unit or "") for c in clip.channels] == [
        (c.label, c.rate_hz, c.unit or "") for c in original.channels
    ]
    for index in range(len(clip.channels)):
        wanted = original.read(index, start_s, start_s + clip.duration_s)
        np.testing.assert_array_equal(clip.read(index, 0, clip.duration_s), wanted)


def test_a_clip_keeps_its_pause_its_samples_and_its_times(tmp_path):
    original = paused(tmp_path, notes=[(5, 0, "before"), (15, 0, "kept"), (125, 60, "long")])
    Sharing(original).write([(tmp_path / "clip.edf", Span(10, 130))])
    clip = open_recording(tmp_path / "clip.edf")
    assert clip.start == START + timedelta(seconds=10)
    assert clip.segments == (Span(0, 10), Span(110, 120))
    assert clip.annotations == (Marker(5, 0, "kept"), Marker(115, 5, "long"))
    assert_same(clip, original, 10)


def test_a_clip_that_begins_in_a_pause_begins_where_recording_resumed(tmp_path):
    original = paused(tmp_path)
    written = write_clip(original, tmp_path / "clip.edf", Span(50, 130))
    assert written.span == Span(120, 130)
    assert_same(open_recording(written.path), original, 120)
    with pytest.raises(IctoscopeError, match="Nothing was recorded"):
        write_clip(original, tmp_path / "none.edf", Span(50, 60))


@pytest.mark.parametrize("suffix", [".edf", ".bdf"])
def test_edfio_mne_and_pyedflib_read_a_clip_as_it_was_built(tmp_path, suffix):
    signal = sine(3, 80, 60)
    path = write_edf(tmp_path / "a.edf", {"Cz": signal}, notes=[(12.5, 2, "Anfall früh")])
    clip = tmp_path / f"clip{suffix}"
    Sharing(open_recording(path)).write([(clip, Span(10, 20))])
    digital, start = np.round(signal * 10)[2560:5120], START + timedelta(seconds=10)

    theirs = (edfio.read_edf if suffix == ".edf" else edfio.read_bdf)(clip)
    np.testing.assert_array_equal(theirs.signals[0].digital, digital)
    assert datetime.combine(theirs.startdate, theirs.starttime) == start
    assert [tuple(note) for note in theirs.annotations] == [(2.5, 2, "Anfall früh")]
    raw = mne.io.read_raw(clip, verbose="error")
    np.testing.assert_allclose(raw.get_data()[0] * 1e7, digital, atol=1e-6)
    assert raw.info["meas_date"].replace(tzinfo=None) == start
    assert list(raw.annotations.onset) == [2.5]
    if pyedflib:
        with pyedflib.EdfReader(str(clip)) as reader:
            np.testing.assert_array_equal(reader.readSignal(0, digital=True), digital)


@pytest.mark.parametrize(("record_s", "begins_s"), [(0.25, 10.25), (20, 10)])
def test_mixed_rates_and_odd_records_are_kept(tmp_path, record_s, begins_s):
    signals = {"Cz": sine(3, 80, 60), "SpO2": sine(0.1, 9, 60, 4)}
    original = open_recording(write_edf(tmp_path / "a.edf", signals, [256, 4], record_s=record_s))
    written = write_clip(original, tmp_path / "clip.edf", Span(10.3, 25))
    assert written.span == Span(begins_s, 25)
    assert_same(open_recording(written.path), original, begins_s)
    theirs = edfio.read_edf(written.path)
    assert [signal.sampling_frequency for signal in theirs.signals] == [256, 4]
    start = datetime.combine(theirs.startdate, theirs.starttime)
    assert start == START + timedelta(seconds=begins_s)


def test_24_bit_samples_are_never_squeezed_into_edf(tmp_path):
    original = open_recording(write_edf(tmp_path / "a.bdf", {"Cz": sine(3, 9e4, 5)}, bdf=True))
    with pytest.raises(IctoscopeError, match="write BDF instead"):
        write_clip(original, tmp_path / "clip.edf", Span(0, 5))
    clip = write_clip(original, tmp_path / "clip.bdf", Span(1, 5)).path
    assert_same(open_recording(clip), original, 1)


def test_long_and_dense_annotations_arrive_whole(tmp_path):
    long = "Голова поворачивается влево, 然后 " * 100 + "end"
    marks = [Annotation(3 + n / 1000, kind="note", note=f"spike number {n}") for n in range(3000)]
    marks.append(seizure(2, 4, note=long))
    Sharing(source(tmp_path), marks).write([(tmp_path / "clip.edf", Span(1, 9))])
    wanted = [(1, f"seizure: {long}")]
    wanted += [(round(2 + n / 1000, 3), f"spike number {n}") for n in range(3000)]
    assert [
        (m.onset_s, m.text) for m in open_recording(tmp_path / "clip.edf").annotations
    ] == wanted
    assert [(a.onset, a.text) for a in edfio.read_edf(tmp_path / "clip.edf").annotations] == wanted


def test_an_imported_annotation_is_not_written_twice(tmp_path):
    original = source(tmp_path, notes=[(5, 10, "Seizure"), (20, 0, "eyes open")])
    marks = [seizure(5, 10), Annotation(20, kind="note", note="eyes open")]
    Sharing(original, marks).write([(tmp_path / "copy.edf", Span(0, 60))])
    assert open_recording(tmp_path / "copy.edf").annotations == original.annotations


@pytest.mark.parametrize("keep_text", [False, True])
def test_an_anonymised_export_holds_no_name_code_or_birth_date(tmp_path, keep_text):
    original = source(
        tmp_path,
        patient=PATIENT,
        recording="Startdate 17-MAR-2021 ADM99812 Dr_Lindqvist X",
        fields={
            "transducer": "cap of Okonkwo",
            "prefiltering": "HP:0.1Hz MRN4711",
            "spare": "4711",
        },
        notes=[(5, 0, "MARGUERITE OKONKWO, born 1951-08-02, wakes"), (8, 3, "seizure")],
    )
    marks = [
        seizure(20, 15, note="Mrs Okonkwo (02.08.1951) stares", channels=("F7-T7", "Okonkwo")),
        Annotation(40, kind="Maggie calls"),
    ]
    sharing = Sharing(original, marks, Anonymizer(original, ["Maggie"]), keep_text)
    (clip,) = sharing.write(sharing.seizure_clips(tmp_path / "out"))
    content = clip.path.read_bytes().lower()
    for secret in ("marguerite", "okonkwo", "maggie", "mrn4711", "4711", "02-aug-1951", "1951",
                   "adm99812", "lindqvist", "17-mar-2021", "17.03.21"):  # fmt: skip
        assert secret.encode() not in content
    assert clip.path.name == "eeg_seizure_01.edf"
    shared = open_recording(clip.path)
    assert shared.start.time() == START.time()
    assert 366 <= (START - shared.start).days <= 3653
    texts = [marker.text for marker in shared.annotations]
    if keep_text:
        assert "seizure: Mrs [removed] ([removed]) stares@@F7-T7" in texts
    else:
        assert texts == ["seizure", "seizure@@F7-T7"]
    assert b"hp:0.1hz" in content
    np.testing.assert_array_equal(shared.read(1, 0, 60), original.read(1, 0, 60))


def test_a_name_in_a_label_goes_but_an_electrode_stays(tmp_path):
    signals = dict.fromkeys(["EEG Oz-Ref", "Cz Okonkwo"], sine(3, 50, 5))
    original = open_recording(write_edf(tmp_path / "a.edf", signals, patient="X X X Oz_Okonkwo"))
    clip = write_clip(original, tmp_path / "b.edf", Span(0, 5), anonymizer=Anonymizer(original))
    assert [each.label for each in open_recording(clip.path).channels] == [
        "EEG Oz-Ref",
        "Channel 2",
    ]


def test_anonymising_keeps_the_seizures_that_only_the_file_marks(tmp_path):
    notes = [(5, 0, "Seizure onset"), (15, 0, "Seizure end"), (18, 0, "Maggie calls")]
    original = source(tmp_path, notes=[*notes, (20, 8, "focal seizure: Maggie stares@@F7-T7")])
    sharing = Sharing(original, anonymizer=Anonymizer(original))
    (copy,) = sharing.write([(tmp_path / "b.edf", Span(0, 30))])
    kept = [(m.onset_s, m.duration_s, m.text) for m in open_recording(copy.path).annotations]
    assert kept == [(5, 10, "seizure"), (20, 8, "focal seizure@@F7-T7")]


@pytest.mark.parametrize("link", [os.link, lambda target, link: make_link(link, target)])
def test_the_source_is_not_replaced_under_any_name(tmp_path, link):
    original = source(tmp_path)
    before = original.path.read_bytes()
    link(original.path, tmp_path / "link.edf")
    for path in (original.path, tmp_path / "link.edf"):
        with pytest.raises(IctoscopeError, match="never replaced"):
            Sharing(original).write([(path, Span(0, 5))])
    assert original.path.read_bytes() == before


def test_no_file_that_the_source_is_read_from_is_replaced(tmp_path):
    (data := tmp_path / "samples.edf").write_text("mine")
    original = MemoryRecording(path=tmp_path / "header.lay", companions=[data])
    with pytest.raises(IctoscopeError, match="part of the recording"):
        Sharing(original).write([(data, Span(0, 5))])
    assert data.read_text() == "mine"


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path):
    def fill(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    original, target = source(tmp_path), tmp_path / "clip.edf"
    target.write_text("old")
    with pytest.raises(IctoscopeError, match="cannot be written: no space left"):
        write_clip(original, target, Span(0, 60), progress=fill)
    assert target.read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["clip.edf", "source.edf"]


def test_a_copy_is_streamed(tmp_path):
    signals = dict.fromkeys(["Cz", "Pz", "Fz", "Oz"], np.resize(sine(3, 50, 1), 256 * 14_400))
    original = open_recording(write_edf(tmp_path / "long.edf", signals))
    markers = [Marker(t, 0, f"at {t}") for t in (0, 2047.5, 2048, 14_399.5)]
    tracemalloc.start()
    write_clip(original, tmp_path / "copy.edf", Span(0, 14_400), markers)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < original.path.stat().st_size / 2
    copy = open_recording(tmp_path / "copy.edf")
    assert list(copy.annotations) == markers
    assert_same(copy, original, 0)


def test_another_format_is_digitised_and_says_so(tmp_path):
    volts = np.vstack([sine(3, 80, 10.5, 250), sine(5, 900, 10.5, 250)]) * 1e-6
    raw = mne.io.RawArray(volts, mne.create_info(["Cz", "Pz"], 250, "eeg"), verbose="error")
    written = write_clip(open_recording(raw), tmp_path / "clip.bdf", Span(0, 10.5))
    clip = open_recording(written.path)
    assert (clip.start, clip.duration_s, clip.channels[0].rate_hz) == (None, 10.5, 250)
    np.testing.assert_allclose(clip.read(1, 0, 10.5), volts[1] * 1e6, atol=2e-4)
    assert "rounded to 24 bits" in written.notices[0]


def test_a_range_is_seconds_or_clock_times_across_midnight(tmp_path):
    recording = source(tmp_path, time="23.59.40")
    assert range_of(recording, "23:59:50", "00:00:10") == Span(10, 30)
    assert range_of(recording, "2.5", "900") == Span(2.5, 60)
    for start, end in (("60", ""), ("-1", ""), ("20", "10"), ("nan", "")):
        with pytest.raises(IctoscopeError):
            range_of(recording, start, end)


def test_every_real_file_is_copied_exactly(real_data, tmp_path):
    copied = 0
    for path in sorted((real_data / "edf").rglob("*.[eEbB][dD][fF]")):
        try:
            original = open_recording(path)
        except IctoscopeError:
            continue
        if original.channels:
            target = tmp_path / f"copy{native_suffix(original)}"
            (written,) = Sharing(original).write([(target, Span(0, original.duration_s))])
            copy = open_recording(target)
            pairs = zip(original.channels, copy.channels, strict=True)
            if any(old != new and old.kind is not Kind.SPACER for old, new in pairs):
                assert "range" in written.notices[0]
            assert_same(copy, original, 0)
            assert copy.segments == original.segments, path.name
            assert sorted(copy.annotations) == sorted(original.annotations), path.name
            copied += 1
    assert copied >= 30
