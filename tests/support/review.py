"""For tests of the review in the window."""

from PySide6.QtCore import QPoint

from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.workspace import Change, Workspace


def store(app, *marks):
    """As if they had been there before the file was opened."""
    assert app.bench.annotations.edit("store", [Change(None, mark) for mark in marks])
    app.bench.annotations.history.clear()


def candidate(start_s, end_s):
    """One that was imported from a detector."""
    return Annotation(
        start_s, end_s - start_s, channels=("F7-T7",), status=Status.CANDIDATE, model="other"
    )


def rows(app):
    """Each row of the queue, as its look, start and end."""
    queue = app.bench.queue
    return [
        (queue.look(at).name.lower(), round(row.span.start_s, 1), round(row.span.end_s, 1))
        for at, row in enumerate(queue.rows.items)
    ]


def spans(app):
    """The start and end of each mark that is on disk."""
    return [(round(mark.start_s, 1), round(mark.end_s, 1)) for mark in app.marks]


def hint(app):
    return app.window.status.readout.text()


def add_elsewhere(app, *marks):
    """As another window would."""
    with Workspace() as other:
        other.apply(app.bench.session.key, [Change(None, mark) for mark in marks], "someone")
    app.wait(lambda: all(mark in app.bench.annotations.everyones for mark in marks))


def row_words(app):
    model = app.reader.panel.queue.list.model()
    return [model.data(model.index(row)) for row in range(model.rowCount())]


def tick(app, button):
    """A radio button or a check box takes clicks only on its own words."""
    app.click(button, QPoint(8, button.height() // 2))


def enter(app, box, words):
    box.setFocus()
    app.press("Ctrl+A")
    app.type(words)
    app.press("Return")
