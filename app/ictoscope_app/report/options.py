"""What the reader chooses about a report."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ictoscope.features.wavelets import BANDS, Band
from ictoscope.recording.filters import Filters
from ictoscope.recording.montages.montage import Montage
from ictoscope.reporting.report_facts import Described, Facts
from ictoscope_app.report.letterhead import Letterhead

Pages = Literal["usual", "seizures", "all", "none"]

_USUAL_CANDIDATES = 10


@dataclass(frozen=True, slots=True)
class Options:
    """The window gives its own display settings; the command line has the defaults.

    Attributes:
        texts: The reader's words, by their names in `texts.TITLES`, in place of the workspace's.
        pages: Which events get a page of EEG: a rule, or the events themselves.
        evolution: Whether a seizure also gets a page of its middle, and one of its end.
        montage: None is the file's own order; "default" is what the window would open it in.
        fit: Whether a page of large traces may take a lower sensitivity than `uv_per_mm`.
        bands, overlaid: Those that have a lane, and whether they are marked on the traces too.
    """

    letterhead: Letterhead = field(default_factory=Letterhead)
    rater: str = ""
    anonymous: bool = False
    texts: Mapping[str, str] = field(default_factory=dict)
    pages: Pages | Collection[Described] = "usual"
    montage: Montage | Literal["default"] | None = "default"
    filters: Filters = field(default_factory=Filters)
    uv_per_mm: float = 7
    fit: bool = True
    mm_per_s: float = 30
    bands: Sequence[Band] = BANDS
    overlaid: bool = True
    evolution: bool = False

    def paged(self, facts: Facts) -> list[Described]:
        """The usual pages are every confirmed seizure's, and the strongest unreviewed ones'."""
        if not isinstance(self.pages, str):
            return list(self.pages)
        strongest = sorted(facts.unreviewed, key=lambda each: -(each.mark.confidence or 0))
        return {
            "none": [],
            "seizures": facts.seizures,
            "all": facts.seizures + facts.unreviewed,
            "usual": facts.seizures
            + sorted(strongest[:_USUAL_CANDIDATES], key=lambda each: each.number),
        }[self.pages]
