"""pyqtgraph is imported by a worker."""

import subprocess
import sys

from support.builders import eeg, write_edf

FIRST_PLOTS = """
import sys, threading, time
from pathlib import Path
from PySide6.QtTest import QTest
from ictoscope_app.launch import start

class Spy:
    def find_spec(self, name, *_):
        if name == "pyqtgraph":
            print(threading.current_thread() is threading.main_thread())

def until(condition):
    while not condition():
        QTest.qWait(0)
        time.sleep(0.005)  # qWait would keep the interpreter from the workers

sys.meta_path.insert(0, Spy())
window = start(Path(sys.argv[1]))
until(lambda: window.bench.display.page and window.isActiveWindow())
QTest.keyClicks(window.reader.traces, "tpi")
until(lambda: window.reader.trends.plots and window.reader.panel.inspector.figures)
window.close()
"""


def test_the_first_plots_do_not_hold_up_the_window(tmp_path):
    file = write_edf(tmp_path / "a.edf", eeg(20, electrodes=["F7", "T7", "P7"]))
    command = [sys.executable, "-c", FIRST_PLOTS, file]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    assert done.stdout.split() == ["False"]
