from pathlib import Path

import pytest

from ictoscope_app.dialogs.files import FileChooser


@pytest.mark.parametrize("name", ["a_report", "Lee J.M. 17.03.21_report", "a_report.pdf"])
def test_a_proposed_name_gets_its_suffix_whatever_dots_it_has(qtbot, tmp_path, name):
    chooser = FileChooser(None, "Save", [("PDF", [".pdf"]), ("HTML", [".html"])], tmp_path, name)
    qtbot.addWidget(chooser)
    assert chooser.path == Path(tmp_path, f"{name.removesuffix('.pdf')}.pdf")
