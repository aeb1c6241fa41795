"""The whole job of a team: label a folder blind on two machines, merge, settle, export, train."""

import json

import pytest
from sklearn.metrics import cohen_kappa_score

from ictoscope.detectors.model import load_model
from ictoscope_app.dialogs.team.agreement import AgreementDialog
from ictoscope_app.dialogs.team.folder import FolderDialog
from support.builders import eeg, write_edf
from support.typist import answer, in_menu, press_in, rows_of

LENGTH_S, DETECTOR = 40, "band-lda"
NAMES = [f"sub-{1 + n // 5}_run-{n + 1}" for n in range(10)]
SEIZURES = dict.fromkeys([0, 3, 5, 8], (15, 25))
# The first misses one and takes a calm stretch for another; the second begins one too soon.
READINGS = {
    "AB": {0: (15, 25), 5: (15, 25), 6: (15, 25), 8: (15, 25)},
    "CD": SEIZURES | {8: (5, 25)},
}


def write_folder(folder):
    for number, name in enumerate(NAMES):
        own = [SEIZURES[number]] if number in SEIZURES else []
        signals = eeg(LENGTH_S, own, electrodes=["F7", "T7", "P7"], rate_hz=128, seed=number)
        write_edf(folder / f"{name}.edf", signals, 128, date=f"{number + 1:02}.03.21", lists=[])
    return folder


def label_blind(app, rater, folder):
    """The cursor is in the middle of a 10 s page."""
    app.bench.preferences.change(page_s=10)
    in_menu(app, "R", "t")
    answer(app, rater)
    in_menu(app, "R", "b")
    app.press("Ctrl+D")
    answer(app, folder)
    assert [row[1:] for row in rows_of(app.dialog(FolderDialog).files)] == [["–"]] * 10
    app.press("Return")
    for number, name in enumerate(NAMES):
        app.wait(lambda name=name: app.window.windowTitle().startswith(f"{name}.edf"))
        edges = dict(zip(READINGS[rater].get(number, ()), "SE", strict=False))
        for cursor_s in range(5, LENGTH_S, 10):
            assert app.page.span.start_s + 5 == cursor_s
            app.press(*edges.get(cursor_s, ""), "Right")
        app.press("Ctrl+Return")
    app.wait(lambda: "finished every recording" in app.message)


def test_two_raters_label_a_folder_blind_merge_settle_and_export(
    new_window, cli, tmp_path, monkeypatch
):
    shared, labelled = tmp_path / "cd.ictomarks", tmp_path / "set"
    monkeypatch.setenv("ICTOSCOPE_HOME", str(tmp_path / "home of CD"))
    label_blind(app := new_window(), "CD", write_folder(tmp_path / "copy"))
    in_menu(app, "A", "s")
    answer(app, shared)
    assert "holds 4 marks in 10 recordings, by CD" in app.message
    app.press("Ctrl+Q")

    monkeypatch.setenv("ICTOSCOPE_HOME", str(tmp_path / "home of AB"))
    label_blind(app := new_window(), "AB", folder := write_folder(tmp_path / "study"))
    in_menu(app, "R", "b")
    for news in ("4 marks added and 10 finishes noted", "nothing new"):
        in_menu(app, "A", "m")
        answer(app, shared)
        assert app.message == f"Merged cd.ictomarks: {news}, in 10 recordings."

    app.press("Ctrl+Shift+A")
    app.settle()
    dialog = app.window.findChild(AgreementDialog)
    marked = (
        [t in range(*own.get(n, (0, 0))) for n in range(10) for t in range(LENGTH_S)]
        for own in READINGS.values()
    )
    kappa = cohen_kappa_score(*marked)
    assert rows_of(dialog.pairs)[0][:4] == ["AB and CD", f"{kappa:.2f}", "0.75", "3 of 5"]
    assert [(row[0], *row[2:]) for row in rows_of(dialog.queue)] == [
        ("sub-1_run-4.edf", "not marked by every rater", "CD"),
        ("sub-2_run-7.edf", "not marked by every rater", "AB"),
        ("sub-2_run-9.edf", "onsets differ", "AB, CD"),
    ]
    press_in(app, dialog, "N")  # it is in another file, so this only goes there
    assert (app.bench.session.recording.name, app.page.span.start_s) == ("sub-1_run-4.edf", 12)
    press_in(app, dialog, "N", "Ctrl+Z", "Tab", "Tab", "Y", "Return", "N", "Return", "Y")
    assert dialog.heading.text().startswith("Nothing is left to settle")
    press_in(app, dialog, "Esc")
    in_menu(app, "A", "e")
    answer(app, labelled)
    assert "Exported to set: 10 recordings with 4 seizures; 6 seizure-free." in app.message
    app.press("Ctrl+Q")
    (pooled,) = json.loads(cli("folder", "agreement", folder, "--json")[1])["pooled"]
    assert pooled["kappa"] == pytest.approx(kappa)

    monkeypatch.setenv("ICTOSCOPE_HOME", str(tmp_path / "home of a stranger"))
    for number, name in enumerate(NAMES):
        _, row = (labelled / f"{name}_events.tsv").read_text().splitlines()
        expected = ["15.00", "10.00", "sz"] if number in SEIZURES else ["0.00", "40.00", "bckg"]
        assert row.split("\t")[:3] == expected
    model = tmp_path / "team.ictomodel"
    status, _, messages = cli("train", labelled, "--detector", DETECTOR, "--out", model)
    assert (status, messages) == (0, "")
    facts = load_model(model).trained_on
    assert (facts.recordings, facts.seizures) == (10, 4)
    status, output, messages = cli("evaluate", labelled, "--detector", DETECTOR, "--json")
    assert (status, messages) == (0, "")
    assert [len(fold["test"]) for fold in json.loads(output)["folds"]] == [5, 5]
