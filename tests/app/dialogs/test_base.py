from PySide6.QtCore import QRect
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QDialog

from support.builders import eeg, write_edf


def test_tall_dialogs_keep_their_buttons_on_a_laptops_screen_at_125_percent(
    app, tmp_path, monkeypatch
):
    room = QRect(0, 0, 1093, 566)  # what a task bar leaves of 1366 x 768
    monkeypatch.setattr(QScreen, "availableGeometry", lambda _: room)
    app.open(write_edf(tmp_path / "a.edf", eeg(5, electrodes=["C3", "ECG"])))
    for name in ("keys", "channels", "export_eeg"):
        app.window.menus.actions[name].trigger()
        dialog = app.dialog(QDialog)
        if name == "export_eeg":
            dialog.anonymous.click()
        app.settle()
        assert dialog.height() <= room.height() - 30, name
        assert dialog.frameGeometry().bottom() <= room.bottom(), name
        dialog.reject()
