"""`ictoscope report`, read back from its files."""

import base64
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from ictoscope.exchange.spreadsheet_safety import unguarded
from ictoscope.review.annotation import ClinicalSigns, Status
from support.builders import sine, write_edf
from support.documents import Page, quiet, rows_of
from support.report_builders import PATIENT, pdf_drawing, pdf_pages, review, seizure

pytestmark = pytest.mark.usefixtures("qapp")


def test_a_seizure_that_one_rater_marked_twice_counts_once(tmp_path, written):
    marks = [seizure(20, 15), seizure(60, 30), seizure(70, 30), seizure(100, 12)]
    first = pdf_pages(written("report", review(quiet(tmp_path / "a.edf", 200), marks)))[0]
    assert "Confirmed seizures 3 " in first


def test_counts_times_and_burden_hold_across_midnight_and_a_pause(tmp_path, written):
    # From 23:55:00: 200 s, a pause of 10 min, and 400 s.
    stamps = [*range(200), *range(800, 1200)]
    path = quiet(tmp_path / "a.edf", 600, stamps=stamps, time="23.55.00", patient=PATIENT)
    marks = [
        seizure(60, 30),
        seizure(70, 30, rater="CD"),  # the same seizure: 40 s in all
        seizure(905, 8, clinical_signs=ClinicalSigns.NO),
        seizure(1000, 6, clinical_signs=ClinicalSigns.YES),
        seizure(1100, 50, status=Status.REJECTED),
        *(seizure(t, d, status=Status.CANDIDATE) for t, d in ((65, 20), (1100, 50), (150, 20))),
    ]
    pages = pdf_pages(written("report", review(path, marks)))
    first, everything = pages[0], " ".join(pages)
    assert first.startswith("EEG report Review incomplete: 1 of 3 candidates has not been reviewed")
    assert "Confirmed seizures 3 " in first
    assert "Time in seizure 54 s 9 % of recorded time" in first
    assert "Peak hourly burden 1.5 %" in first
    assert "17 Mar 2021, 23:56:00; 18 Mar 2021, 00:10:05; 18 Mar 2021, 00:11:40" in first
    assert "How long 6 s to 40 s (median 8 s)" in first
    assert everything.count("No clinical signs") == everything.count("Brief (under 10 s)") == 2
    assert "1 confirmed, 1 rejected, 1 not yet reviewed" in everything
    assert "Pauses 17 Mar 2021, 23:58:20 for 10 min" in everything
    assert "Reviewed by AB and CD" in everything
    assert "not a medical device" in everything
    assert pages[-3].startswith("Seizure 2: 18 Mar 2021, 00:10:05, 8 s")
    assert "00:10:06" in pages[-3]
    for number, page in enumerate(pages, start=1):
        assert "Marguerite Okonkwo (MRN4711)" in page
        assert f"Page {number} of {len(pages)}" in page


@pytest.mark.parametrize(
    ("seizures", "says", "flagged"),
    [
        ([(10, 600)], "continuous for 10 min from 09:41:17", True),
        ([(10, 599.9)], "Time in seizure < 10 min", False),
        ([(0, 360), (400, 360)], "20 % of the 60 min from 09:41:07", True),
        ([(0, 360), (400, 359.9)], "Peak hourly burden < 20 %", False),
    ],
)
def test_status_epilepticus_is_flagged_from_its_edges_on(
    tmp_path, written, seizures, says, flagged
):
    marks = [*(seizure(*each) for each in seizures), seizure(0, 800, status=Status.CANDIDATE)]
    path = review(quiet(tmp_path / "a.edf", 800), marks)
    first = pdf_pages(written("report", path, "--pages", "none"))[0]
    assert says in first
    assert ("status epilepticus are met" in first) is flagged


# These systems always have a desktop. This is how a remote shell or a service differs there.
UNSEEN = {
    "darwin": "import os; os.environ['SSH_CONNECTION'] = 'any'",
    "win32": """
import ctypes
user = ctypes.WinDLL("user32")
user.CreateWindowStationW.restype = ctypes.c_void_p
station = ctypes.c_void_p(user.CreateWindowStationW(None, 0, 0x37F, None))
assert user.SetProcessWindowStation(station)
""",
}


def test_an_unknown_recording_has_only_unreviewed_candidates_and_needs_no_display(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    script = f"{UNSEEN.get(sys.platform, '')}\nfrom ictoscope_app.cli.main import main; main()"
    subprocess.run(
        [sys.executable, "-c", script, "demo"],
        env={name: value for name, value in os.environ.items() if name not in hidden},
        cwd=tmp_path,
        timeout=200,
        check=True,
    )
    pages = pdf_pages(tmp_path / "ictoscope-demo" / "synthetic_demo_report.pdf")
    assert re.match(r"EEG report Review incomplete: (\d+) of \1 candidates have not", pages[0])
    assert "Confirmed seizures none yet" in pages[0]
    assert "synthetic" in pages[0]
    assert not re.search(r"\b(no|0) seizure", " ".join(pages), re.IGNORECASE)
    assert all("Review incomplete" in page for page in pages)


def test_a_recording_that_cannot_be_analysed_never_reads_as_seizure_free(tmp_path, written):
    path = write_edf(tmp_path / "a.edf", {"ECG": sine(1, 500, 30)})
    first = pdf_pages(written("report", path))[0]
    assert "could not analyse" in first
    assert "No seizure" not in first


@pytest.mark.parametrize(("paper", "size_mm"), [("A4", [297, 210]), ("Letter", [279.4, 215.9])])
def test_100_microvolts_and_a_second_have_their_stated_size(tmp_path, written, paper, size_mm):
    path = write_edf(tmp_path / "a.edf", {"Cz": sine(8, 50, 40)})
    pdf = written(
        "report", review(path, [seizure(20, 15)]), "--paper", paper, "--pages", "seizures"
    )
    assert "7 µV/mm · 30 mm/s" in pdf_pages(pdf)[-1]
    size, paths, images = pdf_drawing(pdf, len(pdf_pages(pdf)) - 1)
    assert size == pytest.approx(size_mm, abs=0.2)
    assert images == 0
    xs, ys = np.transpose(max(paths, key=len))
    # The 1 Hz filter takes 0.6 % off 8 Hz.
    assert np.ptp(ys) == pytest.approx(100 / 7 * 0.994, rel=0.003)
    assert xs[256 * 7] - xs[0] == pytest.approx(7 * 30, abs=0.02)
    assert ys[8] < ys[0]  # positive is down
    assert 8 < xs.min() < xs.max() < size[0] - 8
    strokes = [np.ptp(path, axis=0).tolist() for path in paths if len(path) == 2]
    assert pytest.approx([30, 0], abs=0.01) in strokes
    assert pytest.approx([0, 100 / 7], abs=0.01) in strokes


@pytest.mark.parametrize(
    "words",
    [
        "Zoë Иванова Ελένη",
        "שרה",
        "محمد",
        "山田太郎",
        '<img src="x"><b>a</b> &amp; {{ 7*7 }}',
        '=SUM(A1:A2);"b",@c',
    ],
)
def test_names_and_notes_stay_the_same_text(tmp_path, written, words):
    from ictoscope_app.report.lettering import unprintable

    marks = [seizure(10, 12, note=words), seizure(12, None, kind="note", note=words)]
    path = review(quiet(tmp_path / "a.edf", 30), marks, patient=words, impression=words)
    (row,) = rows_of(written("report", path, name="events.csv"))
    assert unguarded(row["patient"]) == unguarded(row["note"]) == words
    assert not row["note"].startswith("=")

    page = Page(written("report", path, name="report.html"))
    assert page.text.count(words) == 6  # the patient thrice, the impression, two notes
    assert "script" not in page.tags
    assert not re.search(r"url\(|@import", page.text)
    for address in page.addresses:
        kind, content = address.split(",")
        assert kind == "data:image/svg+xml;base64"
        drawing = ElementTree.fromstring(base64.b64decode(content))
        links = [v for node in drawing.iter() for k, v in node.attrib.items() if k.endswith("href")]
        assert all(link.startswith("data:") for link in links)
    assert words[:8] in "".join(text.text for text in drawing.iterfind(".//{*}text"))

    if unprintable(words):
        pytest.skip("this computer has no font for this script")
    assert pdf_pages(written("report", path))[0].count(words) >= 4  # the fifth may be wrapped


def test_a_pause_on_an_html_page_hides_no_trace(tmp_path, written):
    path = quiet(tmp_path / "a.edf", 40, stamps=[*range(20), *range(22, 42)])
    page = Page(written("report", review(path, [seizure(18, 12)]), name="r.html"))
    drawing = ElementTree.fromstring(base64.b64decode(page.addresses[-1].split(",")[1]))
    clips = {f"url(#{c.get('id')})": c[0].get("d") for c in drawing.iterfind(".//{*}clipPath")}
    widths = [
        np.ptp([float(x) for x in re.findall(r"[ML]([-\d.]+),", clips[group.get("clip-path")])])
        for group in drawing.iterfind(".//{*}g[@clip-path]")
        if any(len(each.get("d")) > 500 for each in group.iterfind(".//{*}path"))
    ]
    assert len(widths) >= 1
    assert min(widths) > 0.9 * float(drawing.get("viewBox").split()[2])


def test_a_letter_with_no_font_is_told_of(tmp_path, cli):
    path = review(quiet(tmp_path / "a.edf", 30))
    from ictoscope_app.report.lettering import unprintable

    rare = next(c for c in map(chr, (0x12000, 0x17000, 0x18800, 0x1B170)) if unprintable(c))
    _, _, messages = cli("report", path, "--impression", f"a{rare}b", "--out", tmp_path / "r.pdf")
    assert f"no font for {rare}" in messages
    assert "a\ufffdb" in pdf_pages(tmp_path / "r.pdf")[0]


def test_a_long_impression_runs_on_over_pages_and_loses_no_word(tmp_path, written):
    words = [f"word{number}" for number in range(1500)]
    path = review(quiet(tmp_path / "a.edf", 30), impression=" ".join(words))
    assert re.findall(r"word\d+", " ".join(pdf_pages(written("report", path)))) == words
