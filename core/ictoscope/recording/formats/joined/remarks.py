"""What the reader of a stay is told: of the joining, and of each file."""

from collections.abc import Iterator, Sequence

from ictoscope.recording.base import Part, Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.joined.channels import Places
from ictoscope.recording.formats.joined.obstacles import Consent, Obstacle, Trouble, names_of
from ictoscope.recording.formats.joined.timeline import Overlaps, Timeline
from ictoscope.recording.notices import Notice, Topic
from ictoscope.wording import duration, listed

_MOST_CHANNELS = 24


def of_files(parts: Sequence[Part]) -> list[Notice]:
    """Each once, with the files that it is true of."""
    files: dict[Notice, list[Recording]] = {}
    for part in parts:
        for notice in part.recording.notices:
            files.setdefault(notice, []).append(part.recording)
    notices = []
    for notice, own in files.items():
        where = "Each file: " if notice.topic is not Topic.CHANNELS else ""
        where = where if len(own) == len(parts) else f"{names_of(own)}: "
        notices.append(Notice(notice.topic, where + notice.text))
    return notices


def of_consent(overruled: Sequence[Obstacle], consent: Consent) -> Iterator[Notice]:
    outcomes = {
        Trouble.PATIENTS: "They are taken for one patient's.",
        Trouble.NO_START: "All are put end to end in the order of their names, and times count"
        " from the beginning.",
        Trouble.OVERLAP: "Where two overlap, the earlier one is shown."
        if consent.overlaps is Overlaps.TRIM
        else "Each is put after the one before, so clock times from there on may be wrong.",
    }
    for each in overruled:
        topic = Topic.STRUCTURE if each.trouble is Trouble.PATIENTS else Topic.TIME
        yield Notice(topic, f"Joined by choice, although {each.text}. {outcomes[each.trouble]}")


def of_the_unused(sources: Sequence[Recording], shown: Sequence[Recording]) -> Iterator[Notice]:
    unused = [each for each in sources if each not in shown]
    if repeats := [each for each in unused if each.channels]:
        yield Notice(Topic.TIME, f"Not shown, as other files have that time: {names_of(repeats)}.")
    if texts := [each for each in unused if not each.channels]:
        words = f"Left out, for holding annotations only, which can be imported: {names_of(texts)}."
        yield Notice(Topic.ANNOTATIONS, words)


def of_times(timeline: Timeline) -> Iterator[Notice]:
    if timeline.rounded:
        yield Notice(
            Topic.TIME,
            "The files give their starts only to the second, so no pause is assumed before"
            f" {names_of(timeline.rounded)}.",
        )
    files = [part.recording for part in timeline.parts]
    offsets = {each.utc_offset for each in files}
    if timeline.start and len(offsets - {None}) > 1:
        changed = next(each for each in files if each.utc_offset != files[0].utc_offset)
        outcome = "Times go on by the clock of the first file."
        if None in offsets:
            outcome = "Not all files say so, and the time between them may be wrong."
        yield Notice(
            Topic.TIME, f"The clock's offset from UTC changes at {changed.name}. {outcome}"
        )


def of_channels(
    parts: Sequence[Part], channels: Sequence[Channel], places: Sequence[Places]
) -> Iterator[Notice]:
    absent: dict[tuple[int, ...], list[str]] = {}
    slower: dict[tuple[int, ...], list[str]] = {}
    files = [part.recording for part in parts]
    for index, channel in enumerate(channels):
        rates_hz = [
            file.channels[own[index]].rate_hz if index in own else 0
            for file, own in zip(files, places, strict=True)
        ]
        for found, numbers in (
            (absent, tuple(n for n, hz in enumerate(rates_hz) if not hz)),
            (slower, tuple(n for n, hz in enumerate(rates_hz) if 0 < hz < channel.rate_hz)),
        ):
            if numbers and channel.kind is not Kind.SPACER:
                found.setdefault(numbers, []).append(channel.title)
    for found, words in (
        (absent, "Not recorded in {}, for {}: {}."),
        (slower, "Sampled more slowly in {}, for {}, and resampled there: {}."),
    ):
        for numbers, titles in found.items():
            own = [files[number] for number in numbers]
            time = duration(sum(each.recorded_s for each in own))
            text = words.format(names_of(own), time, listed(titles, _MOST_CHANNELS))
            yield Notice(Topic.CHANNELS, text)
