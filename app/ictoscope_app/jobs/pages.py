"""Reading a page and drawing it, away from the GUI thread."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass

from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.findings.bands.marks import RowMarker
from ictoscope.recording.base import Recording
from ictoscope.recording.filters import Filters
from ictoscope.recording.page import Row, read_page
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Mark
from ictoscope_app.drawing.surface import DrawnPage, Surface, draw_page


@dataclass(frozen=True, slots=True)
class PageRequest:
    span: Span
    recording: Recording
    duration_s: float  # a page that was read before the recording grew may lack its end
    rows: tuple[Row, ...]
    filters: Filters
    uv_per_mm: float
    surface: Surface
    marker: RowMarker | None  # None where no band is shown
    discriminants: BandDiscriminants | None


class PageOrder:
    """A page that is made once, by whichever worker comes first. Another waits for that one."""

    def __init__(self, request: PageRequest, marks: Sequence[Mark]) -> None:
        self.request, self._marks = request, marks
        self.made: DrawnPage | None = None
        self._lock = threading.Lock()

    def make(self) -> DrawnPage:
        with self._lock:
            if not self.made:
                asked, surface = self.request, self.request.surface
                page = read_page(
                    asked.recording,
                    asked.rows,
                    asked.span,
                    asked.filters,
                    asked.uv_per_mm,
                    surface.columns,
                )
                marker = asked.marker
                marked = marker.marked(asked.span, asked.discriminants) if marker else []
                self.made = draw_page(asked.recording, page, self._marks, marked, surface)
            return self.made
