"""`--anonymize` and `--preview`, of reports, summaries and clips."""

import base64
import html
import re

import pytest

from ictoscope.recording.formats.opening import open_recording
from support.documents import Page, quiet, rows_of
from support.report_builders import PATIENT, pdf_pages, review, seizure

pytestmark = pytest.mark.usefixtures("qapp")


def test_an_anonymised_report_names_nobody_and_no_date(tmp_path, written):
    path = quiet(tmp_path / "okonkwo.edf", 60, patient=PATIENT, notes=[(19, 0, "Bertha visits")])
    marks = [seizure(20, 15, note="Okonkwo stares")]
    review(path, marks, patient="Maggie", history="Maggie, born 2 Aug 1951, MRN4711")
    pdf, page, table = (
        written("report", path, "--anonymize", name=f"r.{kind}") for kind in ("pdf", "html", "csv")
    )
    figures = [base64.b64decode(each.split(",")[1]).decode() for each in Page(page).addresses]
    drawn = " ".join(re.findall(r">([^<]+)</text>", " ".join(figures)))
    for text in (" ".join(pdf_pages(pdf)), Page(page).text + drawn, table.read_text("utf-8")):
        assert not re.search("(?i)okonkwo|marguerite|maggie|bertha|4711|1951|2021", text)
        assert "[removed] stares" in html.unescape(text)
        assert "09:41:27" in text


def test_a_report_shows_the_free_text_that_goes_out_and_says_that_it_must_be_read(tmp_path, cli):
    path = quiet(tmp_path / "a.edf", 60, patient="0123456 F 02-MAY-1951 Jose_Muller")
    history = "José Müller, born May 2nd, 1951, takes 2.5-10 mg"
    review(path, [seizure(20, 15, note="Pepe (123456) stares")], history=history)
    texts = [
        "History: [removed], born [removed], takes 2.5-10 mg",
        "Seizure 1: Pepe ([removed]) stares",
    ]
    out = tmp_path / "mueller.pdf"
    status, output, messages = cli("report", path, "--anonymize", "--preview", "--out", out)
    assert (status, output.splitlines(), out.exists()) == (0, texts, False)
    assert "never be complete" in messages
    _, _, messages = cli("report", path, "--anonymize", "--out", out)
    for words in (*texts, "never be complete", "“mueller” seems to hold a name"):
        assert words in messages
    assert "[removed], born [removed], takes 2.5-10 mg" in " ".join(pdf_pages(out))
    assert cli("report", path, "--preview", "--out", tmp_path / "r.pdf")[0] == 2


@pytest.mark.parametrize("command", ["report", "summarize"])
def test_a_patient_who_kept_their_own_diary_is_not_named_as_its_rater(command, tmp_path, cli):
    path = quiet(tmp_path / "a.edf", 60, patient="7 F X Jose_Muller")
    review(path, [seizure(20, 15, rater="José Müller"), seizure(45, 11, rater="Dr Lee")])
    cli(command, path, "--anonymize", "--rater", "Muller", "--out", tmp_path / "out.pdf")
    text = " ".join(pdf_pages(tmp_path / "out.pdf"))
    assert "Dr Lee" in text
    assert "ller" not in text.replace("smaller", "")


def test_a_summary_hides_in_each_recording_what_any_of_them_knows(tmp_path, cli):
    named = review(quiet(tmp_path / "a.edf", 30, patient="7 F X Jose_Muller"), patient="P")
    blank = quiet(tmp_path / "b.edf", 40, patient="X X X X", time="12.00.00")
    review(blank, [seizure(5, 12, note="Müller stares, see a.edf")], patient="P")
    out = tmp_path / "s.csv"
    _, _, messages = cli("summarize", named, blank, "--anonymize", "--out", out)
    assert [row["note"] for row in rows_of(out)] == ["[removed] stares, see [removed]"]
    assert "Seizure 1 of recording 2: [removed] stares" in messages


def test_an_export_shows_the_text_of_its_own_range(tmp_path, cli):
    notes = [(5, 0, "Okonkwo calls Bertha"), (50, 0, "later")]
    path, out = quiet(tmp_path / "a.edf", 60, patient=PATIENT, notes=notes), tmp_path / "b.edf"
    command = ("export", path, "--end", 20, "--anonymize", "--keep-text", "--out", out)
    _, output, _ = cli(*command, "--preview")
    assert (output.splitlines(), out.exists()) == (
        ["Channels: Cz", "[removed] calls Bertha"],
        False,
    )
    _, _, messages = cli(*command)
    assert [m.text for m in open_recording(out).annotations] == ["[removed] calls Bertha"]
    assert "never be complete" in messages
    assert "[removed] calls Bertha" in messages
