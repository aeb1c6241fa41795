"""What people wrote that an anonymised document holds, since scrubbing can never be complete."""

from collections.abc import Collection, Iterator, Mapping
from typing import Literal

from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Facts
from ictoscope.reporting.texts import TITLES
from ictoscope.review.annotation import KINDS
from ictoscope.wording import elapsed

Form = Literal["report", "summary", "table"]


def outgoing_text(
    summary: Summary, forms: Collection[Form], texts: Mapping[str, str] | None = None
) -> list[str]:
    """Each line once, scrubbed and under its title. `texts` are a report's, by name."""
    titled = [(TITLES[name], text) for name, text in (texts or {}).items() if "report" in forms]
    for number, facts in enumerate(summary.recordings, start=1):
        titled += _written(facts, forms, f" of recording {number}" * bool(summary.recordings[1:]))
    hide = summary.anonymizer.scrubbed
    lines = (f"{title}: {hide(text.strip())}" for title, text in titled if text.strip())
    return list(dict.fromkeys(lines))


def _written(facts: Facts, forms: Collection[Form], where: str) -> Iterator[tuple[str, str]]:
    events = facts.seizures + (facts.unreviewed if "table" in forms else [])
    yield from (("Type of seizure", each.mark.seizure_type) for each in events)
    yield from (("Region", each.mark.region) for each in events)
    if {"report", "table"} & set(forms):
        yield from ((f"Seizure {e.number}{where}", e.mark.note) for e in facts.seizures)
        yield from ((f"Candidate C{e.number}{where}", e.mark.note) for e in facts.unreviewed)
    if {"report", "summary"} & set(forms):
        yield from (("Kind of mark", kind) for kind in facts.others.kinds if kind not in KINDS)
    if "report" in forms:
        yield from (("Region", m.region) for marks in facts.others.kinds.values() for m in marks)
        yield from ((f"Mark at {elapsed(m.start_s)}", m.note) for m in facts.others.listed)
