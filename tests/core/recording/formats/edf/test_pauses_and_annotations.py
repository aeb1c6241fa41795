"""Pauses, annotations and range reads of EDF+, and a file that changes while it is open."""

import os
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictoscope.errors import RecordingError
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.edf import reader
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import sine, write_edf


@pytest.fixture
def path(tmp_path):
    return tmp_path / "night.edf"


def counting(records):
    return {"Cz": np.arange(records * 8) % 3000}


def stamped(path, stamps, **options):
    """A stamp of None is an empty annotation list."""
    lists = [{r: b"%+f\x14\x14\0" % t for r, t in enumerate(stamps) if t is not None}]
    options = {"reserved": "EDF+D"} | options
    return open_recording(write_edf(path, counting(len(stamps)), 8, lists=lists, **options))


def annotated(path, *lists):
    return open_recording(write_edf(path, counting(2), 8, lists=list(lists)))


def test_what_follows_a_pause_keeps_its_true_time(path):
    write_edf(path, counting(4), 8, stamps=[0, 1, 125, 126], notes=[(125.5, 1, "Aura")])
    recording = open_recording(path)
    assert (recording.gaps, recording.duration_s) == ((Span(2, 125),), 127)
    assert recording.clock_at(recording.annotations[0].onset_s) == datetime(
        2021, 3, 17, 9, 43, 12, 500_000
    )
    assert recording.warnings == ("The recording has 1 pause, 2 min 3 s in all.",)
    np.testing.assert_allclose(recording.read(0, 124.75, 125.25), [np.nan, np.nan, 16, 17])


def test_a_file_marked_discontinuous_with_no_pause_has_none(path):
    recording = stamped(path, range(9))
    assert (recording.segments, recording.annotations, recording.warnings) == (
        (Span(0, 9),),
        (),
        (),
    )


def test_a_pause_in_a_file_marked_continuous_is_kept(path):
    assert stamped(path, [0, 1, 60], reserved="EDF+C").gaps == (Span(2, 60),)


def test_a_file_that_cannot_say_where_it_pauses_is_warned_of(path):
    write_edf(path, counting(2), 8, lists=[], reserved="EDF+D")
    assert "but not where" in open_recording(path).warnings[0]


@given(st.lists(st.sampled_from([0, 0, 0, 0.125, 0.3, 1, 3600]), max_size=40))
def test_every_pause_is_found(tmp_path_factory, pauses_s):
    stamps = np.cumsum([0, *(1 + pause_s for pause_s in pauses_s)])
    gaps = stamped(tmp_path_factory.getbasetemp() / "pauses.edf", stamps).gaps
    expected = [(t - p, t) for t, p in zip(stamps[1:], pauses_s, strict=True) if p]
    np.testing.assert_allclose([(gap.start_s, gap.end_s) for gap in gaps], expected, atol=1e-6)


def test_thousands_of_pauses_are_all_kept(path):
    recording = stamped(path, np.arange(3000) * 2)
    assert recording.gaps == tuple(Span(2 * n + 1, 2 * n + 2) for n in range(2999))
    np.testing.assert_allclose(recording.read(0, 200, 201), np.arange(800, 808), rtol=1e-6)


def test_opening_reads_only_a_few_of_the_time_stamps(path, monkeypatch):
    seen, stamp_of = [], reader.stamp_of
    monkeypatch.setattr(reader, "stamp_of", lambda block: seen.append(block) or stamp_of(block))
    assert stamped(path, [*range(7000), *range(7100, 9000)]).gaps == (Span(7000, 7100),)
    assert len(seen) < 40


@pytest.mark.parametrize("tail", [1, 200])
def test_a_pause_is_found_before_records_that_were_never_stamped(path, tail):
    recording = stamped(path, [0, 1, 2, 50, 51, *[None] * tail])
    assert recording.segments == (Span(0, 3), Span(50, 52 + tail))
    assert "no time stamp" in recording.warnings[0]


def test_a_pause_is_placed_exactly_beside_a_long_stretch_with_no_stamps(path):
    assert stamped(path, [0, 1, 2, 50, *[None] * 400, 451]).gaps == (Span(3, 50),)


@pytest.mark.parametrize("wrong_s", [0, 99_999])
@pytest.mark.parametrize("record", range(1, 6))
def test_one_wrong_time_stamp_moves_nothing(path, record, wrong_s):
    stamps = [*range(7), *range(20, 23)]
    stamps[record] = wrong_s
    recording = stamped(path, stamps)
    recording.load_annotations()
    assert recording.segments == (Span(0, 7), Span(20, 23))
    assert any("time stamps disagree" in warning for warning in recording.warnings)


def test_a_pause_after_the_clock_was_set_back_is_still_a_gap(path):
    recording = stamped(path, [*range(4000, 4008), *range(408, 410), *range(430, 436)])
    assert recording.segments == (Span(0, 10), Span(30, 36))
    assert "disagree with their order from 00:00:08" in recording.warnings[-1]


def test_stamps_that_never_advance_give_no_gap_and_a_warning(path):
    recording = stamped(path, [0] * 100)
    assert recording.segments == (Span(0, 100),)
    assert "make no sense" in recording.warnings[0]


@pytest.mark.parametrize(
    "stamps",
    [
        np.round(np.arange(240) / 8, 2),
        np.arange(240) / 8 + np.random.default_rng(0).uniform(0, 0.008, 240),
    ],
    ids=["rounded", "jittered"],
)
def test_imprecise_stamps_make_no_gap_and_hide_none(path, stamps):
    stamps = stamps + 60 * (np.arange(240) >= 100)
    write_edf(path, {"Cz": np.zeros(240 * 32)}, record_s=0.125, stamps=stamps)
    recording = open_recording(path)
    recording.load_annotations()
    assert recording.warnings == ("The recording has 1 pause, 1 min in all.",)


def test_one_lost_sample_is_a_gap(path):
    write_edf(path, {"Cz": np.zeros(1024)}, stamps=[0, 1, 2.004, 3.004])
    assert open_recording(path).gaps == (Span(2, 2.004),)


def test_a_drifting_clock_makes_no_gap_and_is_warned_of(path):
    recording = stamped(path, np.arange(300) * 1.001)
    recording.load_annotations()
    assert not recording.gaps
    assert "clock times after that may be wrong" in recording.warnings[0]


def test_a_start_between_seconds_keeps_its_fraction(path):
    recording = annotated(path, {0: b"+0.375\x14\x14\0+1\x14Cough\x14\0", 1: b"+1.375\x14\x14\0"})
    assert recording.start == datetime(2021, 3, 17, 9, 41, 7, 375_000)
    assert recording.annotations == (Marker(0.625, 0, "Cough"),)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (b"\0+1\x150.5\x14A\x14B\x14", [(1, 0.5, "A"), (1, 0.5, "B")]),
        (b"Start\x14", [(0, 0, "Start")]),
        (b"\0+1,5\x152,25\x14A\x14", [(1.5, 2.25, "A")]),
        (b"\0+5e-01\x151e-05\x14A\x14", [(0.5, 1e-5, "A")]),
        (b"\0+1\x15+2\x14A\x14\0+1\x15-1\x14B\x14", [(1, 2, "A"), (1, 0, "B")]),
        (b"\0-3\x14Before\x14\0+99\x14After\x14", [(-3, 0, "Before"), (99, 0, "After")]),
        (b"\0+1\x14+5\x14", [(1, 0, "+5")]),
        (b"+1.2\x14A\x14+1.5\x153\x14B\x14", [(1.2, 0, "A"), (1.5, 3, "B")]),
        ("\0+1\x14発作 <b>\x14".encode(), [(1, 0, "発作 <b>")]),
        ("\0+1\x14発作".encode()[:-1] + b"\x14", [(1, 0, "発")]),
        ("\0+1\x14réveillé\x14".encode("latin-1"), [(1, 0, "réveillé")]),
    ],
)
def test_annotations_are_read_as_they_were_meant(path, entry, expected):
    recording = annotated(path, {0: b"+0\x14\x14" + entry, 1: b"+1\x14\x14"})
    assert recording.annotations == tuple(Marker(*each) for each in expected)


def test_several_annotation_channels_are_all_read_in_order_of_time(path):
    first = {0: b"+0\x14\x14\0+1.5\x14C\x14", 1: b"+1\x14\x14"}
    recording = annotated(path, first, {1: b"+0.5\x14A\x14"}, {0: b"+1\x14B\x14"})
    assert [note.text for note in recording.annotations] == ["A", "B", "C"]
    assert len(recording.channels) == 1


@pytest.mark.parametrize("timing", [b"soon", b"+999999999999", b"+1\x15999999999999", b"+1e99"])
def test_an_annotation_with_no_usable_time_is_left_out_and_counted(path, timing):
    recording = annotated(path, {0: b"+0\x14\x14\0%s\x14A\x14" % timing, 1: b"+1\x14\x14B\x14"})
    assert recording.annotations == (Marker(1, 0, "B"),)
    assert recording.warnings == ("1 annotation with no readable time had to be left out.",)


def test_a_file_of_annotations_only_opens(path):
    recording = open_recording(write_edf(path, {}, [], record_s=0, notes=[(30, 60, "N2")]))
    assert (recording.channels, recording.annotations) == ((), (Marker(30, 60, "N2"),))


def test_more_annotations_than_the_limit_are_refused_and_the_samples_still_read(path):
    recording = annotated(path, {0: b"+0\x14\x14" + b"A\x14" * 200_001})
    with pytest.raises(RecordingError, match="limit of 200,000"):
        recording.load_annotations()
    assert recording.read(0, 0, 0.25).tolist() == [0, 1]


@given(
    per_record=st.lists(st.integers(1, 9), min_size=1, max_size=3),
    record_s=st.sampled_from([0.25, 1, 4]),
    pauses=st.lists(st.integers(0, 2), min_size=1, max_size=6),
    bdf=st.booleans(),
    read_bytes=st.sampled_from([1, 100, 1 << 20]),
    shares=st.lists(st.floats(-0.2, 1.2), min_size=2, max_size=6),
)
def test_ranges_join_up_to_the_whole(
    tmp_path_factory, per_record, record_s, pauses, bdf, read_bytes, shares
):
    slots = np.cumsum([0, *np.add(pauses, 1)])
    random = np.random.default_rng(0)
    signals = [(f"S{n}", random.integers(-3000, 3000, n * len(slots))) for n in per_record]
    path, rates_hz = tmp_path_factory.getbasetemp() / "ranges.edf", np.divide(per_record, record_s)
    write_edf(path, signals, rates_hz, record_s=record_s, stamps=slots * record_s, bdf=bdf)
    recording = open_recording(path)
    cuts_s = sorted(np.multiply([-1, *shares, 2], recording.duration_s))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reader, "_READ_BYTES", read_bytes)
        for channel, (count, (_, values)) in enumerate(zip(per_record, signals, strict=True)):
            whole = np.full((3, slots[-1] + 1, count), np.nan)
            whole[1, slots] = values.reshape(-1, count)
            parts = [recording.read(channel, *cuts_s[n : n + 2]) for n in range(len(cuts_s) - 1)]
            np.testing.assert_allclose(np.concatenate(parts), whole.ravel(), atol=1e-3)


@pytest.mark.parametrize(("first", "stop"), [(-3, 5), (6, 12), (-30, 40), (9, 10)])
def test_a_segment_is_mirrored_past_its_ends(path, first, stop):
    mirrored = np.pad(np.arange(8, 16), 40, "reflect")[40 + first : 40 + stop]
    samples = stamped(path, [0, 5, 9]).read_mirrored(1, [0], first, stop)
    np.testing.assert_allclose(samples[0], mirrored, rtol=1e-6)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (os.remove, "cannot be read: no such file"),
        (lambda path: os.truncate(path, 900), "become shorter"),
        (lambda path: os.truncate(path, 0), "become shorter"),
        (lambda path: write_edf(path, counting(9), 8, time="10.00.00"), "been replaced"),
        (lambda path: write_edf(path, counting(9), 8, fields={"unit": "mV"}), "been replaced"),
        (lambda path: write_edf(path, {"Cz": sine(1, 50, 9, 8)}, 8), "been replaced"),
    ],
    ids=["vanishes", "shrinks", "is emptied", "other start", "other unit", "other samples"],
)
def test_a_file_that_changes_while_open_is_never_misread(path, change, cause):
    recording = open_recording(write_edf(path, counting(9), 8))
    change(path)
    with pytest.raises(RecordingError, match=cause):
        recording.read(0, 8, 9)
    with pytest.raises(RecordingError, match=cause):
        recording.load_annotations()


def test_a_file_that_grows_or_comes_back_reads_on(path):
    recording = open_recording(write_edf(path, counting(4), 8, records=-1))
    path.unlink()
    write_edf(path, counting(9), 8)
    np.testing.assert_allclose(recording.read(0, 3.75, 4.25), [30, 31, np.nan, np.nan])
