"""A recording's facts in a clinician's words, with or without what identifies the patient."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from statistics import median

from ictoscope.analysis.description.words import Description
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S, clock_text, date_text, origin_s
from ictoscope.reporting.burden import CONTINUOUS_S, HOUR_S, HOURLY_SHARE
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import BRIEF_S, Described, Facts
from ictoscope.review.annotation import ClinicalSigns, OnsetType
from ictoscope.wording import counted, duration, listed
from ictoscope_app.report.document import Block, Fields, Paragraph

COMPUTED = "†"
WITHHELD = "Patient’s details withheld"
_SIGNS = {ClinicalSigns.YES: "with clinical signs", ClinicalSigns.NO: "no clinical signs"}


class Phrases:
    def __init__(self, facts: Facts, *, anonymous: bool, within: Summary | None = None) -> None:
        self.facts, self.anonymous = facts, anonymous
        self._anonymizer = (within or Summary("", [facts])).anonymizer if anonymous else None

    def free(self, words: str) -> str:
        """Text that a person or a file wrote."""
        if not self._anonymizer:
            return words
        subject = rf"(?m)^{re.escape(self.facts.recording.name)}(?= [a-z])"
        return self._anonymizer.scrubbed(re.sub(subject, "The recording", words))

    def rater(self, name: str) -> str:
        return self._anonymizer.rater(name) if self._anonymizer else name

    @property
    def patient(self) -> str:
        facts = self.facts
        return WITHHELD if self.anonymous else patient_title(facts.recording, facts.review.patient)

    def day(self, time_s: float) -> str:
        recording = self.facts.recording
        if self.anonymous and recording.start:
            return f"Day {int((origin_s(recording) + time_s + 1e-6) // DAY_S) + 1}"
        return date_text(recording, time_s)

    def moment(self, time_s: float, *, dated: bool = False) -> str:
        """The clock time; with its day wherever the recording has more than one."""
        recording = self.facts.recording
        clock = clock_text(recording, time_s)
        if not recording.start:
            return f"{clock} elapsed"
        several = origin_s(recording) + recording.duration_s > DAY_S
        return f"{self.day(time_s)}, {clock}" if dated or several else clock

    def length(self, event: Described) -> str:
        return length(event.mark.duration_s) if event.mark.duration_s else "end not marked"

    def channels(self, event: Described) -> str:
        names = self.free(", ".join(event.channels[:4]))
        names += f" and {len(event.channels) - 4} more" if event.channels[4:] else ""
        return names + f" {COMPUTED}" * event.channels_computed if names else ""

    def remarks(self, event: Described) -> str:
        """Such as "Focal onset, no clinical signs, brief"."""
        mark, recording = event.mark, self.facts.recording
        words = [
            "" if mark.onset_type is OnsetType.UNKNOWN else f"{mark.onset_type} onset",
            _SIGNS.get(mark.clinical_signs, ""),
            "brief (under 10 s)" if event.brief else "",
            "includes a pause in the recording"
            if any(map(mark.span.overlaps, recording.gaps))
            else "",
        ]
        return ", ".join(filter(None, words)).capitalize()

    def status(self) -> str:
        """Which rule of electrographic status epilepticus the confirmed seizures meet, if any."""
        burden, reasons = self.facts.burden, []
        if burden.longest and burden.status_by_length:
            begins = self.moment(burden.longest.start_s)
            reasons.append(
                f"Seizure was continuous for {length(burden.longest.duration_s)} from {begins}"
                " (the criterion is 10 min)."
            )
        if burden.status_by_share:
            reasons.append(
                f"Seizures took {percent(burden.peak_share)} of the 60 min from"
                f" {self.moment(burden.peak_start_s)} (the criterion is 20 %)."
            )
        return " ".join(reasons)


def patient_title(recording: Recording, filed: str) -> str:
    """Such as "Anna Berg (4711)". The name that it is `filed` under comes before the header's."""
    identity = recording.identity
    names = [each for each in dict.fromkeys([filed or identity.name, identity.code]) if each]
    if not names:
        return f"Patient not named ({recording.name})"
    return f"{names[0]} ({names[1]})" if names[1:] else names[0]


def length(seconds: float) -> str:
    """Rounding never lifts a figure onto a criterion that it does not meet."""
    for edge_s in (BRIEF_S, CONTINUOUS_S, HOURLY_SHARE * HOUR_S):
        if seconds < edge_s - 1e-6 and duration(seconds) == duration(edge_s):
            return f"< {duration(edge_s)}"
    return duration(seconds)


def percent(share: float) -> str:
    rounded = round(100 * share, 1)
    if share and not rounded:
        return "< 0.1 %"
    return f"{'< ' * (rounded == 100 * HOURLY_SHARE and share < HOURLY_SHARE - 1e-9)}{rounded:g} %"


def lengths(durations_s: Sequence[float]) -> str:
    """Such as "22 s to 54 s (median 38 s)"."""
    if not durations_s:
        return ""
    shortest, longest = length(min(durations_s)), length(max(durations_s))
    middle = f" (median {length(median(durations_s))})" if durations_s[2:] else ""
    return shortest if shortest == longest else f"{shortest} to {longest}{middle}"


def places(seizures: Sequence[Described]) -> str:
    """Such as "left temporal (2), bilateral (1) and side unclear (1)"."""
    counts = Counter(each.description.place for each in seizures).most_common()
    counts.sort(key=lambda each: each[0] == Description().place)
    return listed([f"{name} ({count})" if seizures[1:] else name for name, count in counts], 12)


def unreviewed_title(unreviewed: int, candidates: int) -> str:
    verb = "has" if unreviewed == 1 else "have"
    return f"{unreviewed:,} of {counted(candidates, 'candidate')} {verb} not been reviewed"


def closing(rater: str) -> list[Block]:
    today = date.today()
    return [
        Fields([
            ("Reported by", rater or "Not given"),
            ("Date", f"{today.day} {today:%b %Y}"),
            ("Signature", "\n" + "_" * 44),
        ]),
        Paragraph(
            f"Made with Ictoscope {version('ictoscope')}, which is a review aid and not a medical"
            " device. Its detectors miss seizures and raise false alarms.",
            faint=True,
        ),
    ]  # fmt: skip
