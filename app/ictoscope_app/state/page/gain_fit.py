"""Fitting the sensitivity to the page on show, and taking that back."""

from PySide6.QtCore import QObject

from ictoscope.recording.gain import fitting_uv_per_mm
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.preferences import SENSITIVITIES, Preferences
from ictoscope_app.state.session import Session


class GainFit(QObject):
    def __init__(
        self,
        parent: QObject,
        session: Session,
        display: Display,
        preferences: Preferences,
        messages: Messages,
    ) -> None:
        super().__init__(parent)
        self._display, self._preferences, self._messages = display, preferences, messages
        self._wanted = False
        self._before: tuple[object, float] | None = None  # what was fitted, and its sensitivity
        session.leaving.connect(self._forget)
        display.loader.failed.connect(self._forget)
        display.page_changed.connect(self._fit_if_ready)

    def toggle(self) -> None:
        """A page that is on its way is waited for, since that is the one that the reader means."""
        self._wanted = True
        self._fit_if_ready()

    def _forget(self) -> None:
        self._wanted, self._before = False, None

    def _fit_if_ready(self) -> None:
        if not (self._wanted and self._display.settled and (drawn := self._display.drawn)):
            return
        page, surface, now = drawn.page, drawn.surface, self._preferences.now.uv_per_mm
        before, self._before, self._wanted = self._before, None, False
        row_mm = surface.layout(page).row_px / surface.px_per_mm
        fitting = fitting_uv_per_mm(page, row_mm, SENSITIVITIES)
        shown = page.span, page.filters, [row.derivation for row in page.rows]
        if fitting is None:
            self._messages.hint("There is no EEG on this page to fit.")
        elif fitting != now:
            self._before = shown, now
            self._preferences.change(uv_per_mm=fitting)
            self._messages.hint("The traces now fit this page. Press F again to undo that.")
        elif before and before[0] == shown:
            self._preferences.change(uv_per_mm=before[1])
            self._messages.hint("The traces are as large as before.")
        else:
            self._messages.hint("The traces already fit this page.")
