"""The parts of a report that are the reader's own words."""

from ictoscope.review.stored_review import HISTORY, IMPRESSION

BACKGROUND, SLEEP, INTERICTAL, CORRELATION = "background", "sleep", "interictal", "correlation"
# By their names among the workspace's texts, in the order in which a reader writes them.
TITLES = {
    HISTORY: "History",
    BACKGROUND: "Background",
    SLEEP: "Sleep",
    INTERICTAL: "Interictal findings",
    IMPRESSION: "Impression",
    CORRELATION: "Clinical correlation",
}
