import subprocess
import sys

from ictoscope_app.log import log_error, log_path, start_log
from support.builders import eeg, write_edf

FINDER = """
import time
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.launch import start

def give(*names):
    for name in names:
        QApplication.postEvent(QApplication.instance(), QFileOpenEvent(name))

def wait(condition):
    while not condition():
        QTest.qWait(0)
        time.sleep(0.01)  # qWait would keep the interpreter from the workers

window = start(None)
session = window.bench.session
session.replaced.connect(lambda: print(*(path.name for path in session.recording.files)))
give("view", "a.edf")
wait(lambda: session.recording)
(dialog := Dialog(window, "Unsaved")).open()
give("a.edf", "b.edf")
QTest.qWait(250)
print("opening" if session.opener.busy else "waiting")
dialog.reject()
wait(lambda: session.recording.parts[1:])
window.close()
"""


def test_files_from_the_finder_open_together_once_no_dialog_is_open(tmp_path):
    write_edf(tmp_path / "a.edf", eeg(5))
    write_edf(tmp_path / "b.edf", eeg(5, seed=1), time="09.41.12")
    call = [sys.executable, "-c", FINDER, "view"]
    told = subprocess.check_output(call, cwd=tmp_path, text=True, timeout=120)
    assert told.splitlines() == ["a.edf", "waiting", "a.edf b.edf"]


def test_a_full_log_is_set_aside_and_takes_any_error():
    start_log()
    start_log()
    log_path().write_text("x" * 200_001)
    log_error(type("Łµ", (Exception,), {})())
    assert log_path().read_text(encoding="utf-8").count("Łµ") == 1
    assert log_path().with_suffix(".log.1").stat().st_size == 200_001
