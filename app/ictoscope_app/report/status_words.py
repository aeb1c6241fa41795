"""What a report says of status epilepticus. It never rules it out without qualification."""

from collections.abc import Iterator

from ictoscope.span import Span
from ictoscope.wording import counted
from ictoscope_app.report.document import Alert
from ictoscope_app.report.phrases import Phrases, length, percent

ELECTROGRAPHIC = "Criteria for electrographic status epilepticus are met (computed)"
CONVULSIVE = "Criteria for convulsive status epilepticus are met (computed)"
IN_DOUBT = "Status epilepticus cannot be ruled out"


def status_alerts(words: Phrases) -> Iterator[Alert]:
    status = words.facts.status
    if span := status.convulsive:
        types = (e.mark.seizure_type for e in words.facts.seizures if e.mark.touches(span))
        spread = any("focal" in each.lower() for each in types)
        yield Alert(
            CONVULSIVE,
            f"A tonic-clonic seizure lasted {_stretch(words, span)} (the criterion is 5 min)."
            + " That includes its focal beginning, which is not marked apart." * spread,
        )
    if status.electrographic:
        yield Alert(ELECTROGRAPHIC, " ".join(_electrographic(words)))
    if doubts := " ".join(_doubts(words)):
        yield Alert(IN_DOUBT, doubts)


def status_line(words: Phrases) -> str:
    """For a recording with seizures, of which no alert has spoken."""
    facts = words.facts
    if not facts.seizures or any(status_alerts(words)):
        return ""
    if not all(each.mark.duration_s for each in facts.seizures):
        return "Cannot be ruled out, since a seizure has no marked end."
    line = (
        f"The seizures confirmed{' so far' * facts.incomplete} reach neither 10 continuous minutes,"
        " nor 20 % of any 60 minutes, nor 5 minutes marked as tonic-clonic. Status may still be"
        " diagnosed on clinical grounds."
    )
    if facts.status.by_brief_only:
        brief = counted(sum(each.brief for each in facts.seizures), "brief seizure")
        line += f" The hourly burden reaches 20 % only with {brief}, which do not count."
    return line


def _electrographic(words: Phrases) -> Iterator[str]:
    burden = words.facts.status.burden
    if burden.longest and burden.status_by_length:
        stretch = _stretch(words, burden.longest)
        yield f"Seizure was continuous for {stretch} (the criterion is 10 min)."
    if burden.status_by_share:
        but = ", brief ones apart," * any(each.brief for each in words.facts.seizures)
        yield (
            f"Seizures{but} took {percent(burden.peak_share)} of the 60 min from"
            f" {words.moment(burden.peak_start_s)} (the criterion is 20 %)."
        )


def _doubts(words: Phrases) -> Iterator[str]:
    status = words.facts.status
    if status.electrographic or status.convulsive:
        return
    if status.untyped:
        yield (
            f"A seizure lasted {_stretch(words, status.untyped)}. If it was bilateral tonic-clonic,"
            " that is convulsive status (from 5 min); its marked type does not settle this."
        )
    if status.paused:
        yield (
            f"A seizure is marked for {_stretch(words, status.paused)}, but the recording pauses in"
            " it, and a pause ends a continuous stretch."
        )


def _stretch(words: Phrases, span: Span) -> str:
    return f"{length(span.duration_s)} from {words.moment(span.start_s)}"
