"""The seizures and the unreviewed candidates, as a table for a spreadsheet."""

import csv
import io
from pathlib import Path

from ictoscope.exchange.spreadsheet_safety import guarded
from ictoscope.files import write_text
from ictoscope.recording.clock import clock_text
from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.reporting.patient_summary import Summary

_COLUMNS = (
    "patient", "recording", "status", "number", "date", "time", "onset_s", "duration_s", "brief",
    "onset_type", "clinical_signs", "channels", "channels_computed", "computed_region",
    "computed_bands", "computed_frequency_hz", "score", "rater", "note", "computed_side",
    "computed_description", "seizure_type", "side", "region",
)  # fmt: skip


def write_events(path: Path, summary: Summary, *, anonymous: bool = False) -> None:
    """A row for each confirmed seizure and for each unreviewed candidate."""
    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_COLUMNS)
    hide = summary.anonymizer.scrubbed if anonymous else str
    for number, facts in enumerate(summary.recordings, start=1):
        recording = facts.recording
        doubt = f" ({SIDES_IN_DOUBT.lower()})" if doubt_about_sides(recording) else ""
        for each in sorted([*facts.seizures, *facts.unreviewed], key=lambda each: each.mark.span):
            mark, onset = each.mark, recording.clock_at(each.mark.start_s)
            day = onset and (
                f"Day {summary.day_number(onset)}" if anonymous else f"{onset:%Y-%m-%d}"
            )
            cells = (
                "" if anonymous else summary.patient,
                f"Recording {number}" if anonymous else recording.name,
                "confirmed" if each.confirmed else "unreviewed",
                each.number,
                day,
                onset and clock_text(recording, mark.start_s),
                round(mark.start_s, 3),
                mark.duration_s and round(mark.duration_s, 3),
                _yes(each.brief),
                str(mark.onset_type),
                str(mark.clinical_signs),
                hide(", ".join(each.channels)),
                _yes(each.channels_computed) if each.channels else "",
                each.description.place + doubt,
                ", ".join(each.description.bands),
                each.description.frequency_hz,
                mark.confidence and round(mark.confidence, 2),
                summary.anonymizer.rater(mark.rater) if anonymous else mark.rater,
                hide(mark.note),
                each.description.side,
                str(each.description),
                hide(mark.seizure_type),
                str(mark.side),
                hide(mark.region),
            )
            writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in cells])
    # Without the mark, Excel takes UTF-8 for the local code page.
    write_text(path, "\ufeff" + table.getvalue())


def _yes(true: bool) -> str:
    return "yes" if true else "no"
