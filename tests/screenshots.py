"""Pictures of the window and the report on the synthetic demo, for the manual.

QT_QPA_PLATFORM=offscreen python tests/screenshots.py docs/images
"""

import os
import sys
import tempfile
import time
from contextlib import closing, suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pypdfium2
from PySide6.QtWidgets import QApplication

from ictoscope.home import home_folder
from ictoscope.recording.demo import DEMO_SEIZURES
from ictoscope.review.annotation import OnsetType, Side
from ictoscope_app.cli.main import main
from ictoscope_app.demo_file import demo_in
from support.driver import Driver
from support.report_builders import review, seizure
from support.stays import START, between, write_file
from support.video import write_video


class Waiter:
    def wait(self, ms):
        QApplication.processEvents()
        time.sleep(ms / 1000)

    def waitUntil(self, condition, timeout):  # noqa: N802
        for _ in range(timeout // 10):
            if condition():
                return
            QApplication.processEvents()
            time.sleep(0.01)  # QTest.qWait would keep the interpreter from the workers
        raise TimeoutError


def pictures(app):
    """Each name, with the widget to take."""
    app.bench.preferences.change(rater="Reader", uv_per_mm=15)
    app.click(app.window.start_page.buttons[2])
    app.wait(lambda: app.bench.session.recording)
    app.settle()
    app.press("J", "Right")
    yield "demo", app.window

    app.press("T", "I")
    app.wait(lambda: app.reader.trends.plots)
    yield "trends", app.window
    app.press("T", "I")

    app.press("Y", "Y", "Home", "J")
    app.reader.panel.setCurrentWidget(app.reader.panel.annotations)
    app.choose(app.reader.panel.form.type, "focal")
    app.choose(app.reader.panel.form.side, "left")
    app.choose(app.reader.panel.form.region, "temporal")
    app.press("W")
    app.type("Synthetic: evolves from 7 to 3 Hz")
    app.press("Esc", "Up")
    yield "annotating", app.window

    app.press("Ctrl+R", "Ctrl+A")
    app.type("Synthetic demo")
    app.press("Return")
    app.click(app.dialog().go)
    app.wait(lambda: app.dialog().retrained)
    yield "retraining", app.dialog()
    app.press("Esc")
    app.activate()

    demo, folder = app.bench.session.recording, home_folder() / "Synthetic stay"
    signals = {c.label: demo.read(i, 0, demo.duration_s) for i, c in enumerate(demo.channels)}
    for number, (start_s, end_s) in enumerate([(0, 200), (200, 360), (400, 600)], start=1):
        write_file(folder / f"S0042_{number}.edf", between(signals, start_s, end_s), start_s)
    start = START + timedelta(seconds=195)
    write_video(folder / f"S0042_{start:%d-%b-%Y_%Hh%Mm%S}s.avi", start, 12, size=(384, 288))
    app.bench.preferences.change(uv_per_mm=15)
    app.open(folder).press("J")
    app.reader.panel.setCurrentWidget(app.reader.panel.queue)
    app.bench.viewport.show_onset(201)
    app.wait(lambda: app.reader.video.screen_view.frame)
    yield "stay", app.window


def report_pages():
    """Each name, with its picture."""
    focal, bilateral = (seizure(s.start_s, s.duration_s, rater="Reader") for s in DEMO_SEIZURES)
    focal = replace(focal, onset_type=OnsetType.FOCAL, side=Side.LEFT, region="temporal")
    demo, out = demo_in(home_folder()), home_folder() / "report.pdf"
    impression = "Synthetic: one focal and one bilateral seizure."
    review(demo, [focal, bilateral], finished=["Reader"], impression=impression)
    with suppress(SystemExit):
        main(["report", str(demo), "--out", str(out), "--paper", "A4"])
    with closing(pypdfium2.PdfDocument(out)) as pdf:
        for name, page in (("report-first-page", 0), ("report-eeg-page", 2)):
            yield name, pdf[page].render(scale=80 / 72).to_pil()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ICTOSCOPE_HOME"] = home
        application = QApplication([])
        driver = Driver(Waiter())
        for name, widget in pictures(driver):
            driver.settle()
            widget.grab().save(str(Path(sys.argv[1]) / f"{name}.png"))
        driver.window.close()
    with tempfile.TemporaryDirectory() as home:
        os.environ["ICTOSCOPE_HOME"] = home
        for name, picture in report_pages():
            picture.save(Path(sys.argv[1]) / f"{name}.png", optimize=True)
