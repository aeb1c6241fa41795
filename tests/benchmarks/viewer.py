"""Times one viewer on one file, in a process of its own, and prints JSON.

    python viewer.py ours|peer FILE [start|pages|busy|reopen|analyse|marks|trends] [PAGE_S]

Both viewers are 1920x1080, with a 10 s page of the file's own channels, filtered 1-70 Hz, at
`UV_PER_ROW`. A page turn lasts from the key or the call until the traces have been painted.
Turns are timed as a held key gives them, 30 a second, and then with no pause at all.
"""

import json
import os
import statistics
import sys
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

SIZE_PX = (1920, 1080)
UV_PER_ROW = 150  # about 15 µV/mm, at which these seizures can be read
TURNS = 100
REPEAT_MS = 33


class Paints(QObject):
    def __init__(self, widget):
        super().__init__(widget)
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def until(condition):
    tick = QTimer(interval=50)
    tick.start()
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def age_s():
    """Since this process began, the interpreter's start included."""
    ticks = int(Path("/proc/self/stat").read_text().rpartition(")")[2].split()[19])
    return time.clock_gettime(time.CLOCK_BOOTTIME) - ticks / os.sysconf("SC_CLK_TCK")


def timed_ms(action, count, pause=lambda: None):
    """Up to `count` times, but for no more than 20 s."""
    times = []
    while len(times) < count and sum(times) < 20_000:
        start = time.perf_counter()
        action()
        times.append(1000 * (time.perf_counter() - start))
        pause()
    return times


def spread(times):
    p95 = statistics.quantiles(times, n=20)[-1]
    return {"median_ms": statistics.median(times), "p95_ms": p95, "turns": len(times)}


def held(turn):
    """One turn's time. It then waits for the key's next repeat."""
    (turn_ms,) = timed_ms(turn, 1)
    rest(max(REPEAT_MS - turn_ms, 0) / 1000)
    return turn_ms


def both_paces(turn):
    times = []
    timed_ms(lambda: times.append(held(turn)), TURNS)
    return spread(times) | {"unpaused_ms": statistics.median(timed_ms(turn, TURNS))}


def peer(path, _, page_s):
    import mne

    mne.set_log_level("error")
    mne.viz.set_browser_backend("qt")
    raw = mne.io.read_raw_edf(path)
    scalings = {"eeg": UV_PER_ROW / 2e6}
    browser = raw.plot(
        duration=page_s, n_channels=23, highpass=1, lowpass=70, scalings=scalings, show=False
    )
    paints = Paints(browser.mne.view.viewport())
    browser.resize(*SIZE_PX)
    browser.show()
    until(lambda: paints.count)
    first_page_s = age_s()

    def turn():
        before = paints.count
        browser.hscroll("+full")
        until(lambda: paints.count > before)

    return {"first_page_s": first_page_s, **both_paces(turn)}


class Ours:
    def __init__(self, path, page_s):
        import ictoscope_app.cli.main  # noqa: F401 (its cost is part of starting)
        from ictoscope_app.launch import start

        self.window = start(Path(path))
        self.bench, self.traces = self.window.bench, self.window.reader.traces
        self.bench.preferences.change(page_s=page_s, montage="As recorded", uv_per_mm=15)
        self.window.resize(*SIZE_PX)
        detections, self.recalled = self.bench.detections, 0  # steps that came from the cache
        detections.model_loaded.connect(lambda _: setattr(self, "recalled", detections.scores.done))
        self.paints = Paints(self.traces)
        self.painted_after(lambda: until(lambda: self.bench.display.page))

    def painted_after(self, action):
        seen = {}
        hook = self.bench.display.page_changed.connect(lambda: seen.update(at=self.paints.count))
        action()
        until(lambda: self.paints.count > seen.get("at", 1e9))
        QObject.disconnect(hook)

    def press(self, key):
        from PySide6.QtTest import QTest

        QTest.keyClick(self.traces, key)

    def turn(self):
        if self.bench.viewport.span.end_s >= self.bench.session.recording.duration_s:
            self.painted_after(lambda: self.press(Qt.Key.Key_Home))
        else:
            self.painted_after(lambda: self.press(Qt.Key.Key_Right))

    def settle(self):
        from ictoscope_app.jobs.worker import Worker

        workers = self.window.findChildren(Worker)
        self.window.activateWindow()
        until(lambda: self.window.isActiveWindow() and not any(w.busy for w in workers))
        rest(0.5)
        until(lambda: not any(w.busy for w in workers))


def rest(seconds):
    end = time.perf_counter() + seconds
    timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.start(round(1000 * seconds) + 1)
    until(lambda: time.perf_counter() >= end)


def pages(app):
    app.settle()
    app.bench.viewport.go_to(0)
    rest(0.2)
    return both_paces(app.turn)


def busy(app):
    """A key held down, at 30 repeats a second, while detection runs; and the same afterwards."""
    app.window.activateWindow()
    until(app.window.isActiveWindow)
    beats = [time.perf_counter()]
    pulse = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
    pulse.start()

    times = []
    while app.bench.detections.worker.busy or len(times) < 2:
        times.append(held(app.turn))
    detected_s = age_s()
    app.settle()
    pulse.stop()
    blocked_ms = 1000 * max(b - a for a, b in pairwise(beats))
    idle = spread([held(app.turn) for _ in range(TURNS)])
    return {"busy": spread(times), "idle": idle, "blocked_ms": blocked_ms, "detected_s": detected_s}


def reopen(app):
    with_first_page = app.bench.detections.complete
    until(lambda: app.bench.detections.complete and not app.bench.detections.worker.busy)
    return {"with_first_page": with_first_page, "overlays_s": age_s()}


def analyse(app):
    """Nobody turns a page until the candidates and the trends are all there."""
    detections, trends, beats = app.bench.detections, app.bench.trends, [time.perf_counter()]
    pulse = QTimer(interval=20)
    pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
    pulse.start()
    until(lambda: detections.scores)
    scores = detections.scores
    result = {"scored_h": (len(scores.overall) - app.recalled) * scores.step_s / 3600}
    until(lambda: detections.events.items or detections.complete)
    result["candidate_s"] = age_s()
    until(lambda: detections.complete and not detections.worker.busy)
    result |= {"detected_s": age_s(), "candidates": len(detections.events.items)}
    until(lambda: trends.complete)
    blocked_ms = 1000 * max((b - a for a, b in pairwise(beats)), default=0)
    return result | {"trends_s": age_s(), "blocked_ms": blocked_ms}


def marks(app):
    """A page turn and an edit with 10 annotations, and with 10,000 spread over the recording."""
    from ictoscope.review.annotation import Annotation
    from ictoscope.review.workspace import Change
    from ictoscope.span import Span

    bench, result = app.bench, {}
    app.settle()
    app.window.reader.panel.setCurrentWidget(app.window.reader.panel.annotations)

    def edit():
        before, start_s = app.paints.count, bench.viewport.start_s + 4
        bench.marking.add(Span(start_s, start_s + 1))
        until(lambda: app.paints.count > before)

    for count in (10, 10_000):
        step_s, rater = bench.session.recording.duration_s / count, bench.annotations.rater
        made = (
            Annotation(n * step_s, 2, ("seizure", "spike")[n % 2], rater=rater)
            for n in range(count)
        )
        bench.annotations.edit("fill", [Change(None, mark) for mark in made])
        bench.viewport.go_to(0)
        app.settle()
        turns = [held(app.turn) for _ in range(TURNS)]
        edits = timed_ms(edit, 40, pause=lambda: (bench.annotations.undo(), app.turn()))
        result[count] = {"turn_ms": statistics.median(turns), "edit_ms": statistics.median(edits)}
        bench.annotations.undo()
    return result


def trends(app):
    """Notches of the wheel with every trend on show, from the whole to a minute and back."""
    from ictoscope_app.views.trends.strips import STRIPS

    bench, panel = app.bench, app.window.reader.trends
    bench.preferences.change(trends=tuple(STRIPS), trend_panel=True)
    until(lambda: panel.plots)
    app.settle()
    plots, detail = panel.plots, bench.trends.detail
    paints, times, waits = Paints(plots.viewport()), [], []

    def notch(x, by):
        before, at = paints.count, QPointF(x, 100)
        button, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        turn, phase = QPoint(0, 120 * by), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, button, keys, phase, False)
        QApplication.sendEvent(plots.viewport(), event)
        until(lambda: paints.count > before)

    # First as fast as a wheel is spun, and then waiting for the detail after each notch.
    for x, patient in ((400, False), (900, False), (1400, True)):
        for by, more in (
            (1, lambda: bench.trends.zoom.span.duration_s > 61),
            (-1, lambda: bench.trends.zoom.zoomed),
        ):
            while more():
                times.append(held(partial(notch, x, by)))
                if patient:
                    waits += timed_ms(lambda: until(lambda: not detail.worker.busy), 1)
            app.settle()
    steps = {"height_px": plots.height(), "most_ms": max(times), "detail_ms": max(waits)}
    return spread(times) | steps | {"turn_ms": pages(app)["median_ms"]}


def ours(path, scenario, page_s):
    app = Ours(path, page_s)
    result = {"first_page_s": age_s()}
    if scenario != "start":
        scenarios = {each.__name__: each for each in (pages, busy, reopen, analyse, marks, trends)}
        result |= scenarios[scenario](app)
    app.window.close()
    return result


if __name__ == "__main__":
    which, file, scenario, page_s = (*sys.argv[1:], *("pages", "10")[len(sys.argv) - 3 :])
    measured = {"ours": ours, "peer": peer}[which](file, scenario, int(page_s))
    print(json.dumps(measured), flush=True)
    os._exit(0)
