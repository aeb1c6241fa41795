"""A recording's facts in a clinician's words, with or without what identifies the patient."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from importlib.metadata import version
from statistics import median

from ictoscope.analysis.description.words import Description
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S, clock_text, date_text, origin_s
from ictoscope.reporting.burden import CONTINUOUS_S, HOUR_S, HOURLY_SHARE
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Described, Facts
from ictoscope.reporting.status import BRIEF_S, CONVULSIVE_S
from ictoscope.review.annotation import KINDS, Annotation, ClinicalSigns, OnsetType
from ictoscope.wording import counted, day_text, duration, listed
from ictoscope_app.report.document import Block, Fields, Footnote

COMPUTED = "†"
INCOMPLETE = "Review incomplete"
WITHHELD = "Patient’s details withheld"
LEFT_OUT = "Such marks are not in the figures below until a reader makes them seizures."
OPEN_NOTE = "A button press or a note of a seizure has been neither confirmed nor rejected"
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

    def finding(self, event: Described) -> str:
        """What the reader has set, such as "Focal aware, left temporal, with clinical signs"."""
        mark = event.mark
        parts = [self.seizure_type(mark), self.free(mark.place), _SIGNS.get(mark.clinical_signs)]
        return sentence(", ".join(filter(None, parts)))

    def seizure_type(self, mark: Annotation) -> str:
        onset = "" if mark.onset_type is OnsetType.UNKNOWN else f"{mark.onset_type} onset"
        return self.free(mark.seizure_type) or onset

    def remarks(self, event: Described) -> str:
        paused = any(map(event.mark.span.overlaps, self.facts.recording.gaps))
        words = ["brief (under 10 s)"] * event.brief
        return sentence(", ".join(words + ["includes a pause in the recording"] * paused))

    def kind(self, kind: str) -> str:
        return kind if kind in KINDS else self.free(kind)

    def kinds(self, marks: Iterable[Annotation]) -> str:
        return listed(list(dict.fromkeys(f"“{self.kind(mark.kind)}”" for mark in marks)))

    def finishers(self) -> str:
        """Who has read all of the recording, such as "AB (3 May 2024)"; or empty."""
        review, names = self.facts.review, []
        for rater in review.vouching:
            name = self.rater(rater) or "An unnamed reader"
            if not (time := review.finished.get(rater)):
                name += " (by an imported file)"
            elif not self.anonymous:
                name += f" ({day_text(time.astimezone())})"
            names.append(name)
        return listed(names, 12)


def sentence(words: str) -> str:
    """With a capital, and with the rest as it was written."""
    return words[:1].upper() + words[1:]


def patient_title(recording: Recording, filed: str) -> str:
    """Such as "Anna Berg (4711)". The name that it is `filed` under comes before the header's."""
    identity = recording.identity
    names = [each for each in dict.fromkeys([filed or identity.name, identity.code]) if each]
    if not names:
        return f"Patient not named ({recording.name})"
    return f"{names[0]} ({names[1]})" if names[1:] else names[0]


def length(seconds: float) -> str:
    """Rounding never lifts a figure onto a criterion that it does not meet."""
    for edge_s in (BRIEF_S, CONVULSIVE_S, CONTINUOUS_S, HOURLY_SHARE * HOUR_S):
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


def glance(seizures: Sequence[tuple[Phrases, Described]]) -> list[tuple[str, str]]:
    """Their types and places. A computed place is counted only where the reader has set none."""

    def tally(names: Sequence[str], last: str) -> str:
        counts = Counter(name or last for name in names).most_common()
        counts.sort(key=lambda each: each[0] == last)
        named = [f"{name} ({count:,})" if seizures[1:] else name for name, count in counts]
        return listed(named, 12) if any(names) else ""

    types = [words.seizure_type(each.mark) for words, each in seizures]
    places = [words.free(each.mark.place) for words, each in seizures if each.mark.place]
    unplaced = [each.description for _, each in seizures if not each.mark.place]
    computed = tally([each.place for each in unplaced], Description().place)
    if unplaced and all(each.limit for each in unplaced):
        computed = f"Not determined, since {unplaced[0].limit}"
    return [
        ("Type (reader)", tally(types, "not given")),
        ("Where (reader)", tally(places, "")),
        ("Where (computed)", "the others: " * bool(places and unplaced) + computed),
    ]


def kind_counts(recordings: Iterable[Phrases]) -> str:
    """Such as "spike (1,204) and note (3)"."""
    counts = Counter[str]()
    for words in recordings:
        for kind, marks in words.facts.others.kinds.items():
            counts[words.kind(kind)] += len(marks)
    return listed([f"{kind} ({count:,})" for kind, count in counts.items()], 12)


def misfiled_title(count: int) -> str:
    verb = "names a seizure, but is" if count == 1 else "name a seizure, but are"
    return f"{counted(count, 'mark')} {verb} not counted as one"


def unreviewed_title(unreviewed: int, candidates: int) -> str:
    verb = "has" if unreviewed == 1 else "have"
    share = f"{unreviewed:,} of {counted(candidates, 'candidate')}"
    return f"{INCOMPLETE}: {share} {verb} not been reviewed"


def open_notes_title(count: int) -> str:
    return f"{INCOMPLETE}: {counted(count, 'event note')} in the file not yet answered"


def closing(rater: str) -> list[Block]:
    return [
        Fields([
            ("Reported by", rater or "Not given"),
            ("Date", day_text(date.today())),
            ("Signature", "\n" + "_" * 44),
        ]),
        Footnote(
            f"Made with Ictoscope {version('ictoscope')}, which is a review aid and not a medical"
            " device. Its detectors miss seizures and raise false alarms."
        ),
    ]  # fmt: skip
