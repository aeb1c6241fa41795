"""What a report and a summary say, and where their pages break."""

from dataclasses import replace

import pytest

from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.derivation import default_montage
from ictoscope.reporting.model_results import ModelResults
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.stored_review import Review
from ictoscope_app.report.contents import report
from ictoscope_app.report.document import Alert, Document, Figure, Footnote, Paragraph, Table, Tiles
from ictoscope_app.report.letterhead import Letterhead
from ictoscope_app.report.options import Options
from ictoscope_app.report.summary import summary_document
from ictoscope_app.report.writing import write_document
from support.builders import eeg, write_edf
from support.report_builders import PATIENT, pdf_pages, seizure

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def facts(tmp_path):
    def make(*marks, **head):
        path = write_edf(tmp_path / "a.edf", eeg(60, rate_hz=64), 64, **head)
        return Facts(open_recording(path), Review(marks), ModelResults(load_model("band-lda"), 0.5))

    return make


def summarised(facts, kind):
    blocks = summary_document(Summary("", [facts]), Options()).blocks
    return [block for block in blocks if isinstance(block, kind)]


def test_a_summary_names_the_note_that_keeps_it_incomplete(facts):
    notes = [(5, 0, "Patient button"), (55, 0, "Patient button")]
    (alert,) = summarised(facts(seizure(1, 12), notes=notes), Alert)
    assert alert.title == "Review incomplete: 1 event note in the file not yet answered"
    assert alert.text.endswith("in recording 1.")


def test_a_summary_gives_no_time_for_seizures_that_have_no_end(facts):
    untimed = facts(seizure(10, None))
    assert ("Time in seizure", "not known", "no end is marked") in summarised(untimed, Tiles)[
        0
    ].tiles
    ((cells, _),) = summarised(untimed, Table)[-1].rows
    assert cells[3:5] == ("1", "–")


def test_an_anonymised_page_does_not_name_the_patient_in_its_montage(facts, tmp_path):
    named = facts(seizure(20, 12), patient=PATIENT)
    montage = replace(default_montage(named.recording.channels), name="For Okonkwo")
    options = Options(anonymous=True, montage=montage, bands=())
    write_document(report(named, None, options), tmp_path / "r.pdf")
    assert "For [removed] · " in pdf_pages(tmp_path / "r.pdf")[-1]


def test_a_footnote_is_on_the_page_of_its_tables_last_row(tmp_path):
    table = Table([("Onset", 1)], [([row], "") for row in ("first", "last")])
    met = set()
    for height in range(1000, 1100, 15):  # the page breaks after the table, in it, and before it
        above = Figure("", 1, height, lambda painter: None)
        blocks = [above, table, Footnote("legend"), Paragraph("more\n" * 12)]
        write_document(Document("", "", "", Letterhead(), blocks), tmp_path / "r.pdf")
        first, _ = pdf_pages(tmp_path / "r.pdf")
        met.add(tuple(word in first.replace(" ", "") for word in ("first", "last", "legend")))
    assert met == {(True, True, True), (True, False, False), (False, False, False)}
